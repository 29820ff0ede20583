package engine_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Only the first pole is removable. A trial of each would take minutes.
func TestManyTruePolesOfOneFormAreNotAllTried(t *testing.T) {
	program := compileText(t, "c = 1 - 0.5 * minimum(linspace(0, 1e5, 10000), 1); x = variable(10000, start=1); minimize sum((exp(x) - c) / x + (x - 1) ** 2)")
	began := time.Now()
	_, err := program.Solve(t.Context(), engine.Options{Solver: ipm.Solver{}, Options: solver.Options{MaxIterations: 1}})
	require.NoError(t, err)
	assert.Less(t, time.Since(began), 20*time.Second)
}

func TestMoreRemovablePolesThanTrialsAreCrossed(t *testing.T) {
	checkOptima(t, 1e-5, map[string]optimum{"log means": {
		logMean + "a = variable(600, lower=1, start=20); minimize sum_squares(L(a, 10) - L(4, 10))", slices.Repeat([]float64{4}, 600),
	}})
}
