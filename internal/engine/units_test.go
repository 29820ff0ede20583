package engine_test

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A witness is the built-in solver, and keeps the first problem that it is given and its result.
type witness struct {
	problem *solver.NLP
	result  solver.Result
}

func (w *witness) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	r, err := ipm.Solver{}.Solve(ctx, p, opts)
	if w.problem == nil {
		w.problem, w.result = p, r
	}
	return r, err
}

// At the optimum x = (200, 100), and the objective is 200² + 300².
func TestOnlyTheSolverSeesANominalUnit(t *testing.T) {
	for nominal, units := range map[string][2]float64{"1": {1, 1}, "[1024, 0.125]": {1024, 0.125}, "[1000, 60]": {1024, 64}} {
		var w witness
		_, r := solveText(t, &w, "x = variable(2, nominal="+nominal+", lower=-50, start=[30, 40]); "+
			"minimize sum_squares(x - 400); subject to sum(x) <= 300; subject to x[1] <= 100")
		require.Equal(t, solver.Solved, r.Status, r.Message)
		assert.Equal(t, []float64{30 / units[0], 40 / units[1]}, w.problem.Start, nominal)
		assert.Equal(t, []float64{-50 / units[0], -50 / units[1]}, w.problem.Lower, nominal)
		assert.Equal(t, []float64{math.Inf(1), 100 / units[1]}, w.problem.Upper, nominal)
		assert.InEpsilonSlice(t, []float64{200 / units[0], 100 / units[1]}, w.result.X, 1e-5, nominal)

		assert.InEpsilonSlice(t, []float64{200, 100}, r.Variables[0].Value.Values(), 1e-6, nominal)
		assert.InEpsilonSlice(t, []float64{200, 100}, r.State.X, 1e-6, nominal)
		assert.InEpsilon(t, 130_000, r.Objective, 1e-6, nominal)
		assert.InEpsilonSlice(t, []float64{-400, -200}, []float64{r.Duals[0].At(0), r.Duals[1].At(0)}, 1e-5, nominal)
	}
}

// Each model is written in z = x / s, with its rows times r and its objective times c.
var inAnyUnits = map[string]struct{ attributes, start, statements string }{
	"linear": {"lower=0", "[1, 1, 1]", "maximize c * ([3, 5, 4] @ z); subject to r * ([2, 3, 1] @ z) <= r * 8; " +
		"subject to ([1, 2, 5] @ z) / r <= 10 / r; subject to [3, 2, 4] @ z <= 15"},
	"quadratic": {"", "[1, -1, 2]", "minimize c * sum_squares(z - [1, 2, 3]); subject to r * sum(z) == r * 2"},
	"products": {"lower=s, upper=5 * s", "[2, 4, 3]", "minimize c * (z[0] * sum(z) + z[2]); " +
		"subject to r * z[0] * z[1] * z[2] >= r * 25; subject to sum_squares(z) / r == 40 / r"},
	"valley":      {"", "[-1.2, 1, 1]", "minimize c * (100 * sum_squares(z[1:] - z[:2] ** 2) + sum_squares(1 - z[:2]))"},
	"logarithms":  {"", "[1, 2, 3]", "maximize c * ([1, 2, 3] @ log(z)); subject to r * sum(z) <= r * 7"},
	"exponential": {"", "[1, 1, 1]", "t = linspace(0, 4, 9); minimize c * sum_squares(z[0] * exp(-z[1] * t) + z[2] - 3 * exp(-0.7 * t) - 0.5)"},
	"norms":       {"", "[1, 1, 1]", "minimize c * (norm2(z - [1, 2, 3]) + 0.3 * norm1(z)); subject to r * sum(z) == r * 2"},
	"quotients":   {"lower=0", "[1, 1, 1]", "minimize c * sum([1, 4, 9] / z); subject to r * sum(z) <= r * 3"},
}

func TestAChangeOfUnitsChangesNoIteration(t *testing.T) {
	for name, m := range inAnyUnits {
		for kind, start := range map[string]string{"without starts": "", "with starts": "start=s * " + m.start} {
			t.Run(name+" "+kind, func(t *testing.T) {
				arguments := strings.Join(strings.FieldsFunc("3;"+m.attributes+";"+start, func(c rune) bool { return c == ';' }), ", ")
				var want *engine.Result
				// No s is 1, since log(x / 1) needs no auxiliary variable, and so is another smooth problem.
				for _, e := range [][5]int{{1, 1, 1, 0, 0}, {10, 10, 10, 0, 0}, {1, 1, 1, 20, 0}, {1, 1, 1, 0, -30}, {-20, 7, 30, -13, 25}, {27, -30, -9, 30, -11}} {
					_, got := solveText(t, ipm.Solver{}, fmt.Sprintf("s = 2 ** [%d, %d, %d]; r = 2 ** %d; c = 2 ** %d; x = variable(%s); z = x / s; %s",
						e[0], e[1], e[2], e[3], e[4], arguments, m.statements))
					require.Equal(t, solver.Solved, got.Status, "%v: %s", e, got.Message)
					if want == nil {
						want = got
					}
					assert.Equal(t, want.Iterations, got.Iterations, "%v", e)
					assert.InDelta(t, want.Objective, math.Ldexp(got.Objective, -e[4]), 1e-9, "%v", e)
				}
			})
		}
	}
}

func TestAWarmStartIsAsAccurateAsAColdOneAndQuicker(t *testing.T) {
	load := func(day int) *engine.Program {
		m, err := lang.LoadFile("testdata/rebalance.nlpx", lang.Options{Set: []lang.Setting{{Name: "day", Value: strconv.Itoa(day)}}})
		require.NoError(t, err)
		program, err := engine.Compile(m)
		require.NoError(t, err)
		return program
	}
	solve := func(program *engine.Program, opts engine.Options) *engine.Result {
		opts.Solver = ipm.Solver{}
		r, err := program.Solve(t.Context(), opts)
		require.NoError(t, err)
		require.Equal(t, solver.Solved, r.Status, r.Message)
		return r
	}
	first, warmTotal, coldTotal := solve(load(0), engine.Options{}), 0, 0
	for day := 1; day <= 20; day++ {
		program := load(day)
		require.True(t, program.Fits(first.State))
		cold := solve(program, engine.Options{})
		start := map[*graph.Variable]*graph.Array{cold.Variables[0].Variable: first.Variables[0].Value}
		warm := solve(program, engine.Options{Start: start, State: first.State})
		assert.InEpsilon(t, cold.Objective, warm.Objective, 1e-5, "day %d", day)
		if day == 2 {
			assert.InEpsilon(t, 1.44811e-05, warm.Objective, 1e-5, "Clarabel's optimum")
		}
		warmTotal, coldTotal = warmTotal+warm.Iterations, coldTotal+cold.Iterations
	}
	assert.Less(t, warmTotal, coldTotal)
}
