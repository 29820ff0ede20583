package engine_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// compileText takes a model with ";" between its lines.
func compileText(t *testing.T, model string) *engine.Program {
	t.Helper()
	m, err := lang.Load("m.nlpx", []byte(strings.ReplaceAll(model, "; ", "\n")), lang.Options{Atoms: atoms.Standard()})
	require.NoError(t, err, model)
	program, err := engine.Compile(m)
	require.NoError(t, err, model)
	return program
}

func solveText(t *testing.T, s solver.Solver, model string) (engine.Summary, *engine.Result) {
	t.Helper()
	program := compileText(t, model)
	result, err := program.Solve(t.Context(), engine.Options{Solver: s})
	require.NoError(t, err, model)
	return program.Summary(), result
}

// solveUnscaled is for a solver whose point is in the model's own units.
func solveUnscaled(t *testing.T, s solver.Solver, model string) *engine.Result {
	t.Helper()
	opts := engine.Options{Solver: s, Options: solver.Options{Native: map[string]string{"scaling": "none"}}}
	result, err := compileText(t, model).Solve(t.Context(), opts)
	require.NoError(t, err, model)
	return result
}

// Each optimum is at a corner, where the duals are the gradient of the objective.
func TestBoundsThatGiveASignKeepTheirWholeDual(t *testing.T) {
	ipopt := testenv.Ipopt(t)
	const below, above = "x >= [1, 2]; subject to sum(x) <= 4", "x <= [1, 2]; subject to x >= 0"
	norm3 := math.Cbrt(9)
	slope3 := 2 * (3 - norm3) / (norm3 * norm3)
	for _, c := range []struct {
		objective, constraints string
		want                   []float64
	}{
		{"square(min(x)) - 10 * sum(x)", below, []float64{-8, -10}},
		{"square(min(x)) - [10, 30] @ x", "x >= 0; subject to sum(x) <= 4", []float64{-10, -30}},
		{"square(min(min([3, 1] * x), 5)) - 20 * sum(x)", below, []float64{-20, -16}},
		{"square(sum_smallest(x, 1.5)) - 20 * sum(x)", below, []float64{-16, -18}},
		{"square(5 - sum(huber(x, 1.5))) + 50 * sum(x)", above, []float64{49, 48.5}},
		{"square(3 - norm(x, 3)) + 20 * sum(x)", above, []float64{20 - slope3, 20 - 4*slope3}},
	} {
		_, r := solveText(t, ipopt, "x = variable(2); maximize "+c.objective+"; subject to "+c.constraints)
		require.Equal(t, solver.Solved, r.Status, c.objective)
		assert.InDeltaSlice(t, c.want, []float64{r.Duals[0].At(0), r.Duals[0].At(1)}, 1e-5, c.objective)
	}
}

func TestStatusFarFromTheOrigin(t *testing.T) {
	ipopt := testenv.Ipopt(t)
	for statements, want := range map[string]solver.Status{
		"maximize log(x)":                                                          solver.Unbounded,
		"minimize -sqrt(-x)":                                                       solver.Unbounded,
		"maximize log(x); subject to x <= 1e7":                                     solver.Solved,
		"maximize x; subject to log(x) <= 15":                                      solver.Solved,
		"minimize (x - 1e8) ** 2":                                                  solver.Solved,
		"y = variable(); maximize y; subject to y ** 2 <= x":                       solver.Unbounded,
		"y = variable(); maximize y; subject to y <= log(x)":                       solver.Failed,
		"y = variable(); maximize y; subject to y ** 2 <= x; subject to x <= 1e10": solver.Solved,
		"minimize x": solver.Unbounded,
		"minimize x; subject to sqrt(max(x, -5)) <= 2": solver.Failed, // only its relaxation is unbounded
	} {
		_, r := solveText(t, ipopt, "x = variable(); "+statements)
		assert.Equal(t, want, r.Status, "%s: %s", statements, r.Message)
	}
}

func TestLongSumsKeepTheHessianSparse(t *testing.T) {
	ipopt := testenv.Ipopt(t)
	const n = 1200.0
	for statements, want := range map[string]float64{
		"minimize square(sum(x) - 1) + sum_squares(x)":                                    1 / (n + 1),
		"minimize sum_squares(x - mean(x) - 1) + sum_squares(x)":                          n,
		"minimize sum(x) * sum(x - 2) / 1200 + sum_squares(x)":                            -n / 2,
		"minimize log_sum_exp(x) + sum_squares(x)":                                        math.Log(n) - 1/(4*n),
		"maximize geo_mean(x); subject to sum(x) <= 2400":                                 2,
		"minimize 1 / (1 - mean(x)); subject to 2 <= x <= 3":                              -1,
		"y = variable(bounds=[0, 1]); minimize 1 / (y - mean(x)); subject to 2 <= x <= 3": -1,
	} {
		summary, r := solveText(t, ipopt, "x = variable(1200); "+statements)
		assert.Less(t, summary.HessianNonzeros, int(12*n), statements)
		assert.Equal(t, solver.Solved, r.Status, statements)
		assert.InDelta(t, want, r.Objective, 1e-4, statements)
	}
}

// From the default start, Ipopt drives the stand-in for the minimum to where exp is flat.
func TestAStrayStandInIsPutBack(t *testing.T) {
	_, r := solveText(t, testenv.Ipopt(t), "x = variable(upper=-0.5); y = variable(bounds=[-1, 0]); "+
		"maximize exp(min(power_pos(y - 0.7 * x, 2), x - y)) - 3 * x + 3 * y; subject to x >= -2")
	require.Equal(t, solver.Solved, r.Status)
	assert.InDelta(t, math.Exp(-2)-3, r.Duals[0].At(0), 1e-6)
}

// lost answers with its start, except that the last variable is far out.
type lost struct{ solver.Solver }

func (lost) Solve(_ context.Context, nlp *solver.NLP, _ solver.Options) (solver.Result, error) {
	x := slices.Clone(nlp.Start)
	x[len(x)-1] = 50
	return solver.Result{Status: solver.Solved, X: x}, nil
}

func TestAStandInThatKeepsStrayingIsNoAnswer(t *testing.T) {
	r := solveUnscaled(t, lost{}, "x = variable(); minimize tanh(abs(x - 1))")
	assert.Equal(t, solver.Failed, r.Status)
	assert.Contains(t, r.Message, "flat in a nonsmooth atom")
}

// The slope at the start is 1e10, and the minimum lies on both lower bounds.
func TestASteepStartDoesNotLoosenTheAnswer(t *testing.T) {
	_, r := solveText(t, testenv.Ipopt(t), "x = variable(bounds=[-1, 2]); y = variable(bounds=[0, 3]); "+
		"minimize cosh(square(exp(y))) + 0.3 * x - 2 * y")
	require.Equal(t, solver.Solved, r.Status)
	assert.InDelta(t, math.Cosh(1)-0.3, r.Objective, 1e-6)
}
