package dynlib

import (
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const env = "NLPX_TEST_LIBRARY"

func TestOpenAndBind(t *testing.T) {
	lib, err := Open(env, []string{"libnlpx-absent.so", "libm.so.6"})
	require.NoError(t, err)
	var hypot func(a, b float64) float64
	require.NoError(t, lib.Bind(&hypot, "hypot"))
	assert.Equal(t, 5.0, hypot(3, 4))
	assert.FileExists(t, lib.File("hypot"))
	assert.EqualError(t, lib.Bind(&hypot, "absent"), "libm.so.6 has no function absent")
}

func TestOpenSaysWhatIsWrong(t *testing.T) {
	broken := filepath.Join(t.TempDir(), "libbroken.so")
	absent := []string{"libnlpx-absent.so", broken}
	_, err := Open(env, absent)
	assert.EqualError(t, err, "not found (tried libnlpx-absent.so, "+broken+")")

	require.NoError(t, os.WriteFile(broken, []byte("text"), 0o600))
	_, err = Open(env, absent)
	assert.ErrorContains(t, err, broken+" does not load")

	t.Setenv(env, broken)
	_, err = Open(env, []string{"libm.so.6"})
	assert.ErrorContains(t, err, env+"="+broken+" does not load", "a chosen library has no fallback")
}

func TestCaptureNests(t *testing.T) {
	lib, err := Open(env, []string{"libc.so.6"})
	require.NoError(t, err)
	var puts func(string) int32
	require.NoError(t, lib.Bind(&puts, "puts"))
	var inner string
	outer := Capture(func() {
		puts("a")
		inner = Capture(func() { puts("b") })
		puts("c")
	})
	assert.Equal(t, "a\nc\n", outer)
	assert.Equal(t, "b\n", inner)
}

// Goroutines that outnumber the processors change threads between a failure and the question for its reason.
func TestTheReasonSurvivesConcurrentLoads(t *testing.T) {
	var all sync.WaitGroup
	for range 16 {
		all.Go(func() {
			for range 300 {
				if _, err := Open(env, []string{"libnlpx-absent.so"}); !assert.ErrorIs(t, err, errNotFound) {
					return
				}
			}
		})
	}
	all.Wait()
}
