package ipm_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Each square root has a variable for its argument, whose row has terms of 1e14.
func TestHugeRowsDoNotHoldTheStepBack(t *testing.T) {
	r := solve(t, "S = 1e6 * [[15, 7, 20], [18, 2, 18], [17, 14, 13], [19, -6, 17], [5, 10, 23], [24, 9, -4]]; x = variable(3); offset = variable(); "+
		"def ranges(p) = sqrt(sum((S - p) ** 2, axis=1)); minimize sum_squares(ranges(x) + offset - ranges([4e6, 1e6, 4.8e6]) - 3e4)")
	require.Equal(t, solver.Solved, r.Status)
	assert.InDeltaSlice(t, []float64{4e6, 1e6, 4.8e6}, r.Variables[0].Value.Values(), 1e-2)
}

func TestAHugeVariableIsFoundInItsOwnUnits(t *testing.T) {
	for model, want := range map[string]float64{
		"E = variable(start=1e11); minimize 1e-6 * sum_squares([2.1e8, 4.2e8] / E - [1e-3, 2e-3])": 2.1e11,
		"f = variable(lower=1e9, upper=1e10); maximize 1e-6 / (1 + ((f - 2.4e9) / 5e8) ** 2)":      2.4e9,
	} {
		r := solve(t, model)
		require.Equal(t, solver.Solved, r.Status, model)
		assert.InEpsilon(t, want, r.Variables[0].Value.At(0), 1e-5, model)
	}
}

func TestDualsComeBackFromOtherUnits(t *testing.T) {
	r := solve(t, "f = variable(lower=1e9); maximize 1e-6 / (1 + ((f - 2.4e9) / 5e8) ** 2); subject to f <= 1.9e9")
	require.Equal(t, solver.Solved, r.Status)
	assert.InEpsilon(t, 1.9e9, r.Variables[0].Value.At(0), 1e-6)
	assert.InEpsilon(t, 1e-6/2/5e8, r.Duals[0].At(0), 1e-4)
}

// Each model has the given value for the first entry of its first variable.
func TestASmallObjectiveDoesNotLoosenTheAnswer(t *testing.T) {
	for model, want := range map[string]float64{
		"c = variable(2, lower=0); maximize -sum([8, 1] / c ** 2); subject to sum(c) <= 3e5":    2e5,
		"c = variable(2, lower=0); maximize 1e-6 * [1, 2] @ log(c); subject to sum(c) <= 3e9":   1e9,
		"s = variable(lower=0); minimize 0.2 * (log(s) + 8.1e9 / (2 * s ** 2))":                 90000,
		"s = variable(lower=0); minimize 1e-4 * (log(s) + 8.1e7 / (2 * s ** 2))":                9000,
		"w = variable(3, lower=0); minimize 1e-18 * [1, 2, 2] @ w ** 2; subject to sum(w) == 1": 0.5,
		"L = variable(bounds=[1e-5, 1e-3]); w = variable(bounds=[1e-6, 1e-4]); minimize w * L; " +
			"subject to 8e4 * w ** 3 / L ** 3 <= 0.1": 1e-6 * math.Cbrt(8e5),
		"K = variable(lower=0, start=1e-6); V = variable(lower=0, start=1e-8); S = 10 ** linspace(-7, -4, 12); " +
			"minimize sum_squares(V * S / (K + S) - 3e-8 * S / (5e-6 + S))": 5e-6,
	} {
		r := solve(t, model)
		require.Equal(t, solver.Solved, r.Status, model)
		assert.InEpsilon(t, want, r.Variables[0].Value.At(0), 1e-4, model)
	}
}

func TestASmallStartIsNotLost(t *testing.T) {
	for model, want := range map[string]float64{
		"k = variable(lower=0, start=1e-10); t = [1e9, 5e9, 2e10]; minimize sum_squares(exp(-k * t) - exp(-1.5e-10 * t))": 1.5e-10,
		"r = variable(start=4e-10); minimize 6.6e-21 * ((3.4e-10 / r) ** 12 - (3.4e-10 / r) ** 6)":                        3.4e-10 * math.Pow(2, 1.0/6),
	} {
		r := solve(t, model)
		require.Equal(t, solver.Solved, r.Status, model)
		assert.InEpsilon(t, want, r.Variables[0].Value.At(0), 1e-4, model)
	}
}

func TestALimitNeverLeavesARoughAnswer(t *testing.T) {
	for model, want := range map[string]float64{
		"c = variable(2, lower=0); maximize -sum([8, 1] / c ** 2); subject to sum(c) <= 3e5": 2e5,
		"x = variable(2, lower=0); subject to x[0] * x[1] == 1e-14; subject to x[0] == x[1]": 1e-7,
	} {
		p := compile(t, model)
		for limit := range solve(t, model).Iterations {
			r, err := p.Solve(t.Context(), engine.Options{Solver: ipm.Solver{}, Options: solver.Options{MaxIterations: limit + 1}})
			require.NoError(t, err)
			if r.Status == solver.Limit {
				r, err = p.Solve(t.Context(), engine.Options{Solver: ipm.Solver{}, State: r.State})
				require.NoError(t, err)
			}
			require.True(t, r.Status.OK(), "%s, limit %d", model, limit+1)
			assert.InEpsilon(t, want, r.Variables[0].Value.At(0), 1e-2, "%s, limit %d", model, limit+1)
		}
	}
}

func TestARunawayInOtherUnitsIsNoAnswer(t *testing.T) {
	assert.Equal(t, solver.Unbounded, solve(t, "x = variable(lower=1); maximize 1e-9 * log(x)").Status)
	for _, statements := range []string{"y = variable(); maximize 1e-6 * y; subject to y <= log(x)", "minimize 1 / log(1 + x)"} {
		assert.Contains(t, []solver.Status{solver.Failed, solver.Limit}, solve(t, "x = variable(lower=1); "+statements).Status, statements)
	}
}

func TestAWarmSolveInSmallUnitsIsAccurateToo(t *testing.T) {
	const fit = "K = variable(lower=0, start=1e-6); V = variable(lower=0, start=1e-8); S = 10 ** linspace(-7, -4, 12); " +
		"minimize sum_squares(V * S / (K + S) - 3e-8 * S / (%g + S))"
	const budget = "c = variable(2, lower=0); maximize -sum([8, 1] / c ** 2); subject to sum(c) <= 1.5 * %g"
	for model, answers := range map[string][]float64{fit: {5e-6, 6e-6, 7e-6, 7.1e-6}, budget: {2e4, 2e5, 6e5, 2e6, 6e6}} {
		var state *engine.State
		for _, want := range answers {
			r, err := compile(t, fmt.Sprintf(model, want)).Solve(t.Context(), engine.Options{Solver: ipm.Solver{}, State: state})
			require.NoError(t, err)
			require.Equal(t, solver.Solved, r.Status, model)
			assert.InEpsilon(t, want, r.Variables[0].Value.At(0), 1e-4, model)
			state = r.State
		}
	}
}

// The first barrier drives the rate constant to where the fitted curve is flat at zero.
func TestAPlateauThatIsWorseThanAnIterateIsLeft(t *testing.T) {
	r := solve(t, "E = variable(lower=0, start=7e4); A = variable(lower=0, start=1e11); T = linspace(300, 400, 10); "+
		"minimize sum_squares(A * exp(-E / (8.314 * T)) - 2e11 * exp(-8e4 / (8.314 * T)))")
	require.Equal(t, solver.Solved, r.Status)
	assert.InEpsilon(t, 8e4, r.Variables[0].Value.At(0), 1e-5)
}

func TestASmallRowIsMetInItsOwnUnits(t *testing.T) {
	for statements, want := range map[string]float64{
		// Water, a weak acid in it, and a salt that hardly dissolves.
		"subject to x[0] * x[1] == 1e-14; subject to x[0] == x[1]":                                           1e-7,
		"subject to x[0] * x[1] == 1e-14; subject to x[0] * (x[0] - x[1]) == 6.2e-10 * (1e-3 - x[0] + x[1])": 7.9342e-7,
		"subject to x[0] ** 3 * x[1] ** 2 == 2e-29; subject to 2 * x[0] == 3 * x[1]":                         3 * math.Pow(2e-29/108, 0.2),
		// A beam, a box and a variance in SI units.
		"minimize x[0] * x[1]; subject to x[1] * x[0] ** 3 / 12 >= 2e-10; subject to x[0] <= 3 * x[1]": math.Pow(72e-10, 0.25),
		"maximize x[0] ** 2 * x[1]; subject to 2 * x[0] ** 2 + 4 * x[0] * x[1] <= 6e-6":                1e-3,
		"maximize x[0] + 2 * x[1]; subject to 1e-10 * x[0] ** 2 + 2e-10 * x[1] ** 2 <= 3e-10":          1,
		"maximize x[0] + 2 * x[1]; subject to x[0] + x[1] <= 5e-9; subject to x[1] <= 3e-9":            2e-9,
	} {
		r := solve(t, "x = variable(2, lower=0); "+statements)
		require.Equal(t, solver.Solved, r.Status, statements)
		assert.InEpsilon(t, want, r.Variables[0].Value.At(0), 2e-5, statements)
	}
}

func TestBoundsThatStandForNoneSetNoUnit(t *testing.T) {
	for model, want := range map[string]float64{
		"x = variable(30, lower=0, upper=1e20); minimize sum_squares(x) + x[0]; subject to sum(x) == 3": 9.0 / 29,
		"x = variable(3, bounds=[1e-12, 1e10]); minimize sum(x) + sum(1 / x)":                           6,
		"x = variable(start=4e-11); minimize (x - 1) ** 2 + abs(x)":                                     0.75,
	} {
		requireOptimum(t, want, 1e-7, solve(t, model))
	}
}
