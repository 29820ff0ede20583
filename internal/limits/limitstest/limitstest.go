// Package limitstest lets a test reach a limit with a small input.
package limitstest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/limits"
)

// Set applies settings such as "entries=100" until the test ends. The test must not be parallel.
func Set(t testing.TB, settings string) {
	t.Helper()
	undo, err := limits.Set(settings)
	require.NoError(t, err)
	t.Cleanup(undo)
}
