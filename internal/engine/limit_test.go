package engine_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestANativeIterationLimitCoversAllRounds(t *testing.T) {
	native := map[string]string{"max_iter": "60"}
	program := compileText(t, "x = variable(start=1); minimize x; subject to 1 / x >= -5")
	r, err := program.Solve(t.Context(), engine.Options{Solver: ipm.Solver{}, Options: solver.Options{Native: native}})
	require.NoError(t, err)
	assert.LessOrEqual(t, r.Iterations, 60)
	assert.Equal(t, "60", native["max_iter"], "the caller's options are not changed")
}
