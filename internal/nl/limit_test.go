package nl

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/limits/limitstest"
)

func TestLimitsRefuseAFile(t *testing.T) {
	const terms = 20_000
	long := objective("o54 20000" + strings.Repeat(" v0", terms))
	for _, setting := range []string{"file=100", "scalars=1", "memory=100", "memory=1e6"} {
		t.Run(setting, func(t *testing.T) {
			for _, data := range long.encodings() {
				path := filepath.Join(t.TempDir(), "m.nl")
				require.NoError(t, os.WriteFile(path, data, 0o600))
				t.Run("within", func(t *testing.T) {
					_, err := Load(path, canon.Check)
					require.NoError(t, err)
				})
				t.Run("past", func(t *testing.T) {
					limitstest.Set(t, setting)
					_, err := Load(path, canon.Check)
					name, _, _ := strings.Cut(setting, "=")
					require.ErrorContains(t, err, "--limit "+name+"=")
					assert.True(t, strings.HasPrefix(err.Error(), path), err)
				})
			}
		})
	}
}
