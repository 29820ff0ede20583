package ipm

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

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

func TestAnOptimumOfZeroIsNotMagnified(t *testing.T) {
	for _, model := range []string{
		"x = variable(lower=0, start=1); minimize x + x ** 2",
		"x = variable(2, start=[-1.2, 1]); minimize 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2",
		"p = variable(3); maximize sum(entr(p)); subject to sum(p) == 1; subject to [1, 2, 3] @ p == 3",
		"B = normal(0, 1, (24, 4), seed=1); x = variable(4, start=1.1); minimize norm1((B @ x) ** 2 - (B @ ones(4)) ** 2)",
		// The minima form a circle, along which the last steps slide.
		"R, I = uniform(0, 1, (192, 64), seed=1), uniform(0, 1, (192, 64), seed=2); def power(v) = (hstack(R, I) @ v) ** 2 + (hstack(-I, R) @ v) ** 2; " +
			"x = variable(128, start=uniform(0, 1, 128, seed=5)); minimize norm1(power(x) - power(uniform(0, 1, 128, seed=3)))",
	} {
		assert.Equal(t, solve(t, model, "retry=no").Iterations, solve(t, model).Iterations, model)
	}
}

func TestALimitThatCutsTheMagnifyingShortIsReported(t *testing.T) {
	for model, want := range map[string]float64{
		"c = variable(2, lower=0); maximize -sum([8, 1] / c ** 2); subject to sum(c) <= 3e5": 2e5,
		"x = variable(2, lower=0); subject to x[0] * x[1] == 1e-14; subject to x[0] == x[1]": 1e-7,
	} {
		p := compile(t, model)
		for limit := range solve(t, model).Iterations {
			r, err := p.Solve(t.Context(), engine.Options{Solver: Solver{}, Options: solver.Options{MaxIterations: limit + 1}})
			require.NoError(t, err)
			if r.Status == solver.Limit {
				r, err = p.Solve(t.Context(), engine.Options{Solver: Solver{}, State: r.State})
				require.NoError(t, err)
			}
			require.True(t, r.Status.OK(), "%s, limit %d", model, limit+1)
			assert.InEpsilon(t, want, r.Variables[0].Value.At(0), 1e-2, "%s, limit %d", model, limit+1)
		}
	}
}

func TestARunawayInOtherUnitsIsNoAnswer(t *testing.T) {
	for _, statements := range []string{
		"maximize 1e-9 * log(x)",
		"y = variable(); maximize 1e-6 * y; subject to y <= log(x)",
		"minimize 1 / log(1 + x)",
	} {
		assert.Equal(t, solver.Failed, solve(t, "x = variable(lower=1); "+statements).Status, statements)
	}
}

func TestAControllerAtItsSetPointIsNotMagnified(t *testing.T) {
	p := compile(t, "p = variable(11); u = variable(10, bounds=[-1, 1]); minimize sum(abs(p)) + 0.1 * sum(abs(u)); "+
		"subject to p[0] == 0; subject to p[1:] == p[:-1] + 0.2 * (u - sin(p[:-1]))")
	plain := solver.Options{Native: map[string]string{"retry": "no"}}
	last, err := p.Solve(t.Context(), engine.Options{Solver: Solver{}, Options: plain})
	require.NoError(t, err)
	for range 3 {
		want, err := p.Solve(t.Context(), engine.Options{Solver: Solver{}, State: last.State, Options: plain})
		require.NoError(t, err)
		last, err = p.Solve(t.Context(), engine.Options{Solver: Solver{}, State: last.State})
		require.NoError(t, err)
		require.Equal(t, solver.Solved, last.Status)
		assert.Equal(t, want.Iterations, last.Iterations)
	}
}

func TestAWarmSolveInSmallUnitsIsMagnifiedToo(t *testing.T) {
	const fit = "K = variable(lower=0, start=1e-6); V = variable(lower=0, start=1e-8); S = 10 ** linspace(-7, -4, 12); " +
		"minimize sum_squares(V * S / (K + S) - 3e-8 * S / (%g + S))"
	const budget = "c = variable(2, lower=0); maximize -sum([8, 1] / c ** 2); subject to sum(c) <= 1.5 * %g"
	for model, answers := range map[string][]float64{fit: {5e-6, 6e-6, 7e-6, 7.1e-6}, budget: {2e4, 2e5, 6e5, 2e6, 6e6}} {
		var state *engine.State
		for _, want := range answers {
			r, err := compile(t, fmt.Sprintf(model, want)).Solve(t.Context(), engine.Options{Solver: Solver{}, State: state})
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
