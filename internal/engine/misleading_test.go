package engine_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Each model has numbers that suggest the wrong units, and an optimum in closed form.
func TestMisleadingNumbersDoNotChangeTheAnswer(t *testing.T) {
	for name, c := range map[string]struct {
		model   string
		optimum float64
	}{
		"bounds that stand for none": {"x = variable(2, bounds=[-1e9, 1e9]); maximize sum(x); subject to sum_squares(x) <= 2", 2},
		"one such bound":             {"x = variable(bounds=[-1e20, 1e20]); maximize x; subject to 2 * x <= 2", 1},
		"a box whose middle is far":  {"x = variable(2, bounds=[1e-3, 1e15]); minimize sum(x); subject to x[0] * x[1] >= 1", 2},
		"a far start":                {"x = variable(2, start=1e12); maximize sum(x); subject to sum_squares(x) <= 2", 2},
		"one large square":           {"x = variable(); y = variable(); minimize (x - 1e8) ** 2 + cosh(y - 3)", 1},
		"a large square and a cost":  {"x = variable(2, lower=0); minimize (sum(x) - 1e8) ** 2 + 1e-6 * (x[0] + 2 * x[1])", 100},
		"a large weight":             {"x = variable(); y = variable(lower=0); minimize 1e20 * (x - 3) ** 2 + y + 4 / y", 4},
		"an objective that falls far": {
			"c = variable(2, lower=0, start=1); minimize sum([1, 32] * c ** -4); subject to sum(c) <= 3e6", 3e-24,
		},
		"a diode": { // v + 1e-11·(exp(v/0.02585) - 1) = 5
			"v = variable(); i = variable(); minimize v; subject to i == 1e-14 * (exp(v / 0.02585) - 1); subject to 5 == v + 1e3 * i", 0.69254,
		},
		"starts far too small": { // v[1] = 1e4/60, and u = ±1e8·v[1]/60
			"u = variable(2, start=1e-9); v = variable(3, start=1e-9); p = variable(3, start=1e-9); minimize sum_squares(u); " +
				"subject to diff(p) == 60 * v[:-1]; subject to 1e8 * diff(v) == 60 * u; " +
				"subject to p[0] == 0; subject to v[0] == 0; subject to v[-1] == 0; subject to p[-1] == 1e4", 2e24 / (3600 * 3600),
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, r := solveText(t, ipm.Solver{}, c.model)
			require.Equal(t, solver.Solved, r.Status, r.Message)
			assert.InEpsilon(t, c.optimum, r.Objective, 1e-4)
		})
	}
}

func TestMisleadingNumbersHideNoConflict(t *testing.T) {
	for name, model := range map[string]string{
		"a far start": "x = variable(2, start=1e9); minimize sum(x); subject to sum_squares(x) <= 1; subject to sum(x) >= 2",
		"wide bounds": "x = variable(2, bounds=[-1e9, 1e9]); minimize x[0] + 2 * x[1]; subject to sum(x) >= 2; subject to sum(x) <= 1",
		"timestamps":  "a = variable(lower=1.7e9); b = variable(upper=1.7e9 + 30); minimize b; subject to b >= a + 60",
	} {
		_, r := solveText(t, ipm.Solver{}, model)
		assert.Equal(t, solver.Infeasible, r.Status, "%s: %s", name, r.Message)
	}
}
