package ipm_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

const (
	hs071 = "x = variable(4, lower=1, upper=5, start=[1, 5, 5, 1]); minimize x[0] * x[3] * sum(x[:3]) + x[2]; " +
		"subject to prod(x) >= 25; subject to sum_squares(x) == 40"
	rosenbrock = "x = variable(2, start=[-1.2, 1]); minimize 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2"
)

var known = map[string]struct {
	model   string
	optimum float64
}{
	"Hock and Schittkowski 71": {hs071, 17.0140173},
	"Rosenbrock":               {rosenbrock, 0},
	"linear":                   {"x = variable(2, lower=0); maximize 3 * x[0] + 2 * x[1]; subject to sum(x) <= 4; subject to x[0] + 3 * x[1] <= 6", 12},
	"entropy":                  {"x = variable(8); maximize sum(entr(x)); subject to sum(x) == 1", 2.0794415417},
	"the Maratos effect": {
		"x = variable(2, start=[0.8, 0.6]); minimize 2 * (sum_squares(x) - 1) - x[0]; subject to sum_squares(x) == 1", -1,
	},
	"no interior":        {"x = variable(3, lower=0); minimize sum_squares(x - 1); subject to x[0] + x[1] <= 0", 2},
	"fixed variables":    {"x = variable(3, lower=[1, 0, 2], upper=[1, 9, 2]); minimize sum_squares(x - 3); subject to prod(x) <= 4", 6},
	"all fixed":          {"x = variable(2, lower=1, upper=1); minimize sum(exp(x - 1)); subject to x[0] * x[1] <= 1", 2},
	"a singular Hessian": {"x = variable(3); minimize (sum(x) - 1) ** 2", 0},
}

func TestKnownOptimaWithEveryStrategy(t *testing.T) {
	for name, c := range known {
		for _, option := range []string{"mu_strategy=adaptive", "mu_strategy=monotone", "scaling=none", "hessian=limited-memory"} {
			t.Run(name+"/"+option, func(t *testing.T) {
				requireOptimum(t, c.optimum, 1e-6, solve(t, c.model, option, "retry=no"))
			})
		}
	}
}

// A planted point, with multipliers that make it stationary, is the optimum of a convex problem.
func TestRandomConvexProblemsWithRedundantRows(t *testing.T) {
	for seed := range 60 {
		n, equalities := 4+seed%17, 1+seed%3
		model := fmt.Sprintf("n = %d; E = normal(0, 1, (%d, n), seed=%d); G = normal(0, 1, (n, n), seed=%d); "+
			"best = normal(0, 1, n, seed=%d); active = range(n) %% 2; "+
			"pull = -(E.T @ ones(len(E)) + G.T @ active + exp(best)); x = variable(n); "+
			"minimize %g * (sum(exp(x) - exp(best)) + pull @ (x - best)); subject to G @ x <= G @ best + 1 - active; "+
			"R = vstack(E, normal(0, 1, (%d, len(E)), seed=%d) @ E); subject to R @ x == R @ best; report miss = norm(x - best)",
			n, equalities, seed, seed+100, seed+200, []float64{1, 1e4, 1e-2}[seed%3], 1+seed%11, seed+300)
		r := solve(t, model, "retry=no")
		require.Equal(t, solver.Solved, r.Status, "seed %d: %s", seed, r.Message)
		assert.Less(t, r.Reports[0].At(0), 1e-4, "seed %d", seed)
	}
}

func TestASteepStartDoesNotLoosenTheAnswer(t *testing.T) {
	r := solve(t, "x = variable(20); minimize sum((x - 1000 * range(20)) ** 4); report miss = norm_inf(x - 1000 * range(20))")
	require.Equal(t, solver.Solved, r.Status)
	assert.Less(t, r.Reports[0].At(0), 1e-4*19000, "a quartic is flat, so the point has a quarter of the objective's digits")
	r = solve(t, "x = variable(2, start=1e4); minimize sum(x); subject to 1e3 * sum(x ** 4) == 2e3")
	requireOptimum(t, -2, 1e-8, r)
	assert.Less(t, r.Violation, 1e-6)
}

func TestStationaryPointsAreLeft(t *testing.T) {
	for model, want := range map[string]float64{
		"x = variable(5); minimize sum((x ** 2 - 1) ** 2)":                                               0,
		"x = variable(2, lower=-1, upper=1); minimize x[0] * x[1]":                                       -1,
		"x = variable(2, start=[0, 1]); minimize x[1]; subject to sum_squares(x) == 1":                   -1,
		"x = variable(3); minimize sum([3, 1, 2] * x ** 2); subject to sum_squares(x) == 1":              1,
		"u = variable(3); v = variable(2); minimize sum_squares(outer(u, v) - [[1, 2], [2, 4], [3, 6]])": 0,
	} {
		t.Run(model, func(t *testing.T) { requireOptimum(t, want, 1e-6, solve(t, model, "retry=no")) })
	}
	requireOptimum(t, 1, 0, solve(t, "x = variable(); minimize (x ** 2 - 1) ** 2", "escape=no"))
}

func TestInflectionsArePassed(t *testing.T) {
	for model, want := range map[string]float64{
		"x = variable(); minimize x ** 3 + x ** 4":                                     -27.0 / 256,
		"x = variable(start=2); minimize x ** 3 + x ** 4":                              -27.0 / 256,
		"x = variable(2); minimize x[0] ** 3 + x[0] ** 4 + (x[1] - 1) ** 2":            -27.0 / 256,
		"x = variable(2); minimize x[0] ** 3 + x[1] ** 4; subject to x[0] + x[1] == 0": -27.0 / 256,
		"x = variable(lower=-1, upper=1); minimize x ** 5":                             -1,
	} {
		t.Run(model, func(t *testing.T) { requireOptimum(t, want, 1e-6, solve(t, model, "retry=no")) })
	}
	assert.Equal(t, solver.Unbounded, solve(t, "x = variable(); minimize x ** 3").Status)
}

func TestANetworkLearnsFromAllZeros(t *testing.T) {
	r := solve(t, "X = uniform(-1, 1, (100, 2), seed=1); y = sin(3 * X[:, 0]) * X[:, 1]; "+
		"W = variable((2, 6)); b = variable(6); v = variable(6); c = variable(); error = sum_squares(tanh(X @ W + b) @ v + c - y); "+
		"minimize error + 0.01 * (sum_squares(W) + sum_squares(v)); report unexplained = error / sum_squares(y - mean(y))")
	require.Equal(t, solver.Solved, r.Status, r.Message)
	assert.Less(t, r.Reports[0].At(0), 0.05)
}

func TestOptimaWithoutMultipliers(t *testing.T) {
	for model, want := range map[string]float64{
		"x = variable(lower=0); minimize sqrt(x) + (x + 3) ** 2":                                 9,
		"x = variable(); minimize sqrt(abs(x - 1)) + 0.1 * x ** 2":                               0.1,
		"x = variable(3); minimize sum(abs(x) ** 0.3); subject to [1, 2, 8] @ x == 8":            1,
		"x = variable(2, start=[1, 1]); minimize x[0]; subject to sum_squares(x - [0, 2]) <= 0":  0,
		"x = variable(2, lower=0, start=0.5); maximize x[0]; subject to x[1] <= (1 - x[0]) ** 3": 1,
	} {
		t.Run(model, func(t *testing.T) {
			r := solve(t, model)
			require.True(t, r.Status.OK(), r.Message)
			assert.InDelta(t, want, r.Objective, 1e-3)
		})
	}
}

func TestSparseRecoveryBySquareRoots(t *testing.T) {
	for seed := range 4 {
		r := solve(t, fmt.Sprintf("A = normal(0, 1, (30, 50), seed=%d); planted = hstack(normal(0, 5, 9, seed=%d), zeros(41)); "+
			"x = variable(50); minimize sum(sqrt(abs(x))); subject to A @ x == A @ planted; report miss = norm(x - planted)", seed, seed+10))
		require.Equal(t, solver.Solved, r.Status, "seed %d: %s", seed, r.Message)
		assert.Less(t, r.Reports[0].At(0), 1e-6, "seed %d", seed)
	}
}

func TestEndingsWithoutAnAnswer(t *testing.T) {
	for model, want := range map[string]solver.Status{
		"x = variable(2); minimize x[0]; subject to sum_squares(x) <= 1; subject to sum(x) >= 3": solver.Infeasible,
		"x = variable(2); subject to sum(x) == 1; subject to 2 * sum(x) == 3":                    solver.Infeasible,
		"x = variable(); minimize x; subject to x ** 2 == -1":                                    solver.Infeasible,
		"x = variable(2, lower=0, upper=1); subject to sum(x) >= 2.001":                          solver.Infeasible,
		"x = variable(2, lower=1, upper=1); subject to x[0] * x[1] == 2":                         solver.Infeasible,
		"x = variable(); minimize x":                                                             solver.Unbounded,
		"x = variable(2, lower=0); maximize sum(x); subject to x[0] - x[1] == 1":                 solver.Unbounded,
		"x = variable(); minimize -x ** 2":                                                       solver.Unbounded,
		"x = variable(start=1e6); minimize exp(x)":                                               solver.Failed,
	} {
		r := solve(t, model)
		assert.Equal(t, want, r.Status, "%s: %s", model, r.Message)
		assert.NotEmpty(t, r.Message)
	}
}

func TestAFailureIsRetried(t *testing.T) {
	// At the start the constraint and all its derivatives up to the second are flat.
	const flat = "x = variable(); minimize x ** 2; subject to x ** 4 >= 1"
	assert.Equal(t, solver.Infeasible, solve(t, flat, "retry=no").Status)
	requireOptimum(t, 1, 1e-6, solve(t, flat))

	// From Wächter and Biegler, Math. Program. 88 (2000). No Newton step gets
	// past x = -1, where the sum of the violations has a local minimum too.
	requireOptimum(t, 1, 1e-6, solve(t, "x = variable(start=-2); s = variable(2, lower=0, start=[3, 1]); minimize x; "+
		"subject to x ** 2 - s[0] == 1; subject to x - s[1] == 0.5"))
}

func TestLimitsAndCancellation(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	withNLP(t, rosenbrock, func(p *solver.NLP) {
		r, err := ipm.Solver{}.Solve(t.Context(), p, solver.Options{MaxIterations: 3})
		require.NoError(t, err)
		assert.Equal(t, solver.Limit, r.Status)
		assert.Equal(t, 3, r.Iterations)
		assert.NotEqual(t, p.Start, r.X)

		r, err = ipm.Solver{}.Solve(t.Context(), p, solver.Options{TimeLimit: time.Nanosecond})
		require.NoError(t, err)
		assert.Equal(t, solver.Limit, r.Status)

		r, err = ipm.Solver{}.Solve(cancelled, p, solver.Options{})
		require.NoError(t, err)
		assert.Equal(t, solver.Interrupted, r.Status)
		assert.Equal(t, p.Start, r.X)
	})
}

func TestBadOptions(t *testing.T) {
	for option, want := range map[string]string{
		"tolerance=1": `no option "tolerance"; did you mean tol?`, "tol=0": "a positive number",
		"hessian=bfgs": "exact or limited-memory", "max_iter=1.5": "a whole number",
	} {
		name, value, _ := strings.Cut(option, "=")
		_, err := ipm.Solver{}.Solve(t.Context(), nil, solver.Options{Native: map[string]string{name: value}})
		require.ErrorIs(t, err, solver.ErrOption)
		assert.ErrorContains(t, err, want)
	}
}

func TestAWarmStartHalvesTheIterations(t *testing.T) {
	const control = "x = variable(41); u = variable(40, lower=-1, upper=1); minimize sum_squares(x) + 0.1 * sum_squares(u); " +
		"subject to x[0] == %g; subject to x[1:] == x[:-1] + 0.1 * (u + 0.5 * sin(x[:-1])); subject to diff(u) <= 0.3"
	var last solver.Result
	var cold, warm int
	for k := range 6 {
		withNLP(t, fmt.Sprintf(control, 2-0.02*float64(k)), func(p *solver.NLP) {
			fresh, err := ipm.Solver{}.Solve(t.Context(), p, solver.Options{})
			require.NoError(t, err)
			if k > 0 {
				q := *p
				q.Start, q.Warm = last.X, &last
				r, err := ipm.Solver{}.Solve(t.Context(), &q, solver.Options{})
				require.NoError(t, err)
				require.Equal(t, solver.Solved, r.Status)
				assert.InDeltaSlice(t, fresh.X, r.X, 1e-4)
				cold, warm = cold+fresh.Iterations, warm+r.Iterations
			}
			last = fresh
		})
	}
	assert.LessOrEqual(t, 2*warm, cold)
}

func TestConcurrentSolvesGiveTheSameBits(t *testing.T) {
	program, results := compile(t, hs071), make([][]float64, 8)
	var solves sync.WaitGroup
	for i := range results {
		solves.Go(func() {
			if r, err := program.Solve(t.Context(), engine.Options{Solver: ipm.Solver{}}); assert.NoError(t, err) {
				results[i] = append(r.Variables[0].Value.Values(), float64(r.Iterations))
			}
		})
	}
	solves.Wait()
	assert.Len(t, slices.CompactFunc(results, slices.Equal), 1)
}
