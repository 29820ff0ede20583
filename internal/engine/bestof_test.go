package engine_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// The two minima are 9.69 and 10.29, which is 60 tolerances apart.
func TestALooseToleranceKeepsDistinctOptimaApart(t *testing.T) {
	program := compileText(t, "x = variable(lower=-3, upper=3); minimize 10 + (x ** 2 - 1) ** 2 + 0.3 * x")
	r, err := program.Solve(t.Context(), engine.Options{Solver: ipm.Solver{}, BestOf: 12, Options: solver.Options{Tolerance: 1e-3}})
	require.NoError(t, err)
	assert.Len(t, r.Optima, 2)
}
