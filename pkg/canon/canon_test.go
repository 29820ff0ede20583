package canon_test

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/pkg/autodiff"
	"github.com/nlpx-go/nlpx/pkg/canon"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

func load(t *testing.T, text string) *graph.Model {
	t.Helper()
	model, err := lang.Load("model.nlpx", []byte(text), lang.Options{})
	require.NoError(t, err)
	return model
}

func TestTheStagesSolveAModel(t *testing.T) {
	for statements, want := range map[string]struct{ x, objective, dual float64 }{
		"minimize abs(x - 3)\nsubject to x <= 1":       {1, 2, -1},
		"minimize square(x)\nsubject to 2 * x >= 4":    {2, 4, 2},
		"maximize x\nsubject to square(x) <= 4":        {2, 2, 0.25},
		"maximize -abs(x - 3)\nsubject to exp(x) <= 1": {0, -3, 1},
	} {
		model := load(t, "x = variable()\n"+statements)
		problem, err := canon.Rewrite(model)
		require.NoError(t, err)
		nlp, err := autodiff.Compile(problem)
		require.NoError(t, err)
		result, err := ipm.Solver{}.Solve(t.Context(), nlp, solver.Options{})
		require.NoError(t, err)
		point, err := problem.Recover(result.X, result.Y)
		require.NoError(t, err)

		got := []float64{point.Values[model.Declared[0].Variable()].At(0), point.Objective, point.Duals[0].At(0), point.Violation}
		assert.InDeltaSlice(t, []float64{want.x, want.objective, want.dual, 0}, got, 1e-6, statements)
	}
}

func TestMisuseIsAnError(t *testing.T) {
	_, err := canon.Rewrite(nil)
	require.ErrorContains(t, err, "the model is nil")
	_, err = canon.Rewrite(load(t, "x = variable()\nminimize x\nsubject to x >= 2\nsubject to x <= 1"))
	require.ErrorContains(t, err, "no point is feasible")
	_, err = autodiff.Compile(nil)
	require.ErrorContains(t, err, "make it with canon.Rewrite")
	require.ErrorContains(t, new(canon.Problem).WriteSmooth(io.Discard), "make it with canon.Rewrite")

	problem, err := canon.Rewrite(load(t, "x = variable()\nminimize abs(x)"))
	require.NoError(t, err)
	var text strings.Builder
	require.NoError(t, problem.WriteSmooth(&text))
	assert.Contains(t, text.String(), "_t0")
	_, err = problem.Recover([]float64{1}, nil)
	require.ErrorContains(t, err, "the point has 1 entries, but the smooth problem has 2 variables")
	_, err = problem.Recover([]float64{1, 1}, []float64{1})
	require.ErrorContains(t, err, "has 2 rows")
}

func TestAModelWithoutVariablesNeedsNoSolver(t *testing.T) {
	problem, err := canon.Rewrite(&graph.Model{Objective: graph.Number(7)})
	require.NoError(t, err)
	_, err = autodiff.Compile(problem)
	require.ErrorContains(t, err, "no variables")
	point, err := problem.Recover(nil, nil)
	require.NoError(t, err)
	assert.InDelta(t, 7, point.Objective, 0)
}
