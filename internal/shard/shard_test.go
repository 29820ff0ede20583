package shard_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/shard"
)

func TestParse(t *testing.T) {
	s, err := shard.Parse("03/10")
	require.NoError(t, err)
	assert.Equal(t, shard.Shard{Index: 3, Count: 10}, s)
	assert.Equal(t, "3/10", s.String())
	for _, text := range []string{"", "3", "/4", "1/", "-1/4", "0/0", "1/2/3", "0.5/2", "a/b", "0/2147483648"} {
		_, err := shard.Parse(text)
		assert.ErrorContains(t, err, "give I/N", text)
	}
	_, err = shard.Parse("4/4")
	assert.ErrorContains(t, err, "the last of 4 is 3/4")
}

func TestEachPieceIsInOneShard(t *testing.T) {
	for total := range 9 {
		assert.Equal(t, total, shard.Shard{}.Size(total))
		assert.True(t, shard.Shard{}.Has(total))
		for count := 1; count < 12; count++ {
			seen := map[int]bool{}
			for index := range count {
				s := shard.Shard{Index: index, Count: count}
				for i := range s.Size(total) {
					k := s.Piece(i)
					assert.True(t, k < total && !seen[k] && s.Has(k))
					assert.Equal(t, count == 1, s.Has(k+1))
					seen[k] = true
				}
			}
			assert.Len(t, seen, total)
		}
	}
}

func TestMissing(t *testing.T) {
	assert.Empty(t, shard.Missing([]int{1, 0, 1}, 2))
	gaps := shard.Missing([]int{7, 1, 3}, 9)
	assert.Equal(t, "0,2,4-6,8", gaps.String())
	assert.Equal(t, 6, gaps.Len())
	assert.Equal(t, "1-2147483646", shard.Missing([]int{0}, math.MaxInt32).String())
}

func TestFingerprintIsOfContents(t *testing.T) {
	of := func(contents ...string) string {
		var paths []string
		for _, content := range contents {
			paths = append(paths, filepath.Join(t.TempDir(), "f"))
			require.NoError(t, os.WriteFile(paths[len(paths)-1], []byte(content), 0o600))
		}
		fingerprint, err := shard.FingerprintFiles(paths...)
		require.NoError(t, err)
		return fingerprint
	}
	assert.Equal(t, of("ab", "c"), of("ab", "c"))
	assert.NotEqual(t, of("ab", "c"), of("a", "bc"))
	assert.NotEqual(t, of("ab", "c"), of("c", "ab"))
	_, err := shard.FingerprintFiles(os.DevNull)
	assert.ErrorContains(t, err, "save it as a plain file")
}
