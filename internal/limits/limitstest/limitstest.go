// Package limitstest lets a test reach a limit with a small input.
package limitstest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/limits"
)

// ForFuzzing keeps every input quick.
const ForFuzzing = "steps=1e5,entries=2e4,scalars=2e5,derivatives=2e5,recursion=500,nesting=100,file=1e6"

// Set applies settings such as "entries=100" until the test ends. The test must not be parallel.
func Set(t testing.TB, settings string) {
	t.Helper()
	t.Cleanup(limits.Keep())
	require.NoError(t, limits.Set(settings))
}
