package limits

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSetAppliesAllOrNothing(t *testing.T) {
	restore := Keep()
	require.NoError(t, Set(" entries = 1e3, steps=7,"))
	for settings, want := range map[string]string{
		"steps=9,entrys=1": "did you mean entries?",
		"colour=1":         "the limits are file, ",
		"steps":            "takes a whole number",
		"steps=0":          "takes a whole number",
		"steps=1.5":        "takes a whole number",
		"steps=NaN":        "takes a whole number",
		"nesting=1e9":      "from 1 to 20000",
	} {
		require.ErrorContains(t, Set(settings), want)
	}
	assert.Equal(t, []int{1000, 7}, []int{Entries.Max(), Steps.Max()})
	restore()
	assert.Equal(t, Steps.Default, Steps.Max())
}

func TestARefusalOffersASettingThatIsEnough(t *testing.T) {
	t.Cleanup(Keep())
	require.NoError(t, Set("entries=10"))
	assert.Nil(t, Entries.Check(10, "it", "shrink it"))
	_, setting, _ := strings.Cut(Entries.Check(5000, "it", "shrink it").Fix, Variable+"=")
	require.NoError(t, Set(setting))
	assert.Nil(t, Entries.Check(5000, "it", "shrink it"))
	assert.Contains(t, Entries.Check(1e12, "it", "shrink it").Fix, "cannot be raised above 1e9")
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestReadAll(t *testing.T) {
	t.Cleanup(Keep())
	require.NoError(t, Set("file=5"))
	read := func(content string) ([]byte, error) {
		path := filepath.Join(t.TempDir(), "f")
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		f, err := os.Open(path)
		require.NoError(t, err)
		defer func() { _ = f.Close() }()
		return ReadAll(f, "f")
	}
	content, err := read("12345")
	require.NoError(t, err)
	assert.Equal(t, "12345", string(content))
	_, err = read("123456")
	require.ErrorContains(t, err, "f needs 6 bytes")
	_, err = ReadAll(endless{}, "the stream")
	require.ErrorContains(t, err, "--limit file=")
}

func TestDefaultsFollowACap(t *testing.T) {
	assert.Equal(t, int(20e6), fitted(20e6, 200, uncapped))
	assert.Equal(t, int(8e6), fitted(20e6, 200, 1610e6))
	assert.Equal(t, int(1e6), fitted(20e6, 200, 1e6))
}

func TestTheGuardSpeaksBeforeTheHeapIsFull(t *testing.T) {
	refusals := make(chan *Refusal, 1)
	defer guard(100e6, func(r *Refusal) { refusals <- r })()
	kept := [][]byte{make([]byte, 50e6)}
	assert.Never(t, func() bool { return len(refusals) > 0 }, 50*time.Millisecond, time.Millisecond)
	kept = append(kept, make([]byte, 40e6))
	assert.Contains(t, (<-refusals).Cause, "more than the 80 MB")
	runtime.KeepAlive(kept)
}

func TestEveryLimitIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../docs/limits.md")
	require.NoError(t, err)
	for _, l := range All {
		byDefault := text(l.Default)
		if room < uncapped {
			byDefault = cmp.Or(map[*Limit]string{Memory: "8e9", Scalars: "20e6", Derivatives: "50e6", Factor: "200e6"}[l], byDefault)
		}
		assert.Contains(t, string(page), "| `"+l.Name+"` | "+byDefault+" | "+text(l.Most)+" |")
	}
}
