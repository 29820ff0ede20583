package ipm_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// The last row holds every variable with a positive reduced cost on its bound.
func TestLinearProgramsWithoutAnInterior(t *testing.T) {
	for seed := range 40 {
		r := solve(t, fmt.Sprintf("n = %d; A = normal(0, 1, (%d, n), seed=%d); best = pos(normal(-0.7, 1, n, seed=%d)); "+
			"reduced = pos(normal(0, 1, n, seed=%d)) * (1 - minimum(1, 1e9 * best)); x = variable(n, lower=0); "+
			"minimize (A.T @ ones(len(A)) + reduced) @ (x - best) + 1; subject to A @ x == A @ best; subject to reduced @ x == 0",
			10+seed, 4+seed/2, seed, seed+50, seed+70), "retry=no")
		assert.Equal(t, solver.Solved, r.Status, "seed %d: %s", seed, r.Message)
		assert.InDelta(t, 1, r.Objective, 1e-6, "seed %d", seed)
	}
}

func TestHugeAndTinyNumbersHaveTheirOptima(t *testing.T) {
	for model, want := range map[string]float64{
		"x = variable(upper=1e25); maximize x":                                             1e25,
		"x = variable(lower=0, upper=60, start=1); maximize exp(x)":                        1.1420073898e26,
		"x = variable(start=1e21); minimize (x - 1) ** 2":                                  0,
		"x = variable(2); minimize sum_squares(x - 2); subject to 1e-10 * sum(x) <= 1e-10": 4.5,
		"x = variable(lower=0); minimize 1e-10 * x; subject to log(1 + 1e-10 * x) >= 1":    1.718281828,
	} {
		t.Run(model, func(t *testing.T) { requireOptimum(t, want, 1e-5, solve(t, model)) })
	}
}

func TestVerdictsAreNotMistaken(t *testing.T) {
	for model, want := range map[string]solver.Status{
		"x = variable(2); minimize x[0]; subject to x[1] ** 2 <= -1":                                           solver.Infeasible,
		"x = variable(2); minimize sum(x); subject to sum_squares(x) <= 1; subject to 1e-10 * sum(x) >= 3e-10": solver.Infeasible,
		"x = variable(2); maximize x[0]; subject to x[1] >= x[0] ** 2":                                         solver.Unbounded,
		"x = variable(2, lower=0); minimize x[0] - 1e-10 * x[1]":                                               solver.Unbounded,
		"x = variable(); maximize sqrt(x)":                                                                     solver.Unbounded,
	} {
		r := solve(t, model)
		assert.Equal(t, want, r.Status, "%s: %s", model, r.Message)
	}
	assert.Contains(t, solve(t, "x = variable(); maximize log(log(x))").Message, "no feasible ray was found")
}

func TestACurvedSetOfMinimaIsNotFollowed(t *testing.T) {
	random, iterations := rand.New(rand.NewPCG(3, 3)), 0
	for range 12 {
		// The factors can trade their scales, and the barrier prefers a far end of that trade.
		model := fmt.Sprintf("x = variable((20, 3), lower=0, upper=1, start=%s); y = variable((3, 10), lower=0, start=%s); "+
			"minimize sum_squares(x @ y - %s)", matrix(random, 20, 3, 1), matrix(random, 3, 10, 1), matrix(random, 20, 10, 1))
		r := solve(t, model)
		require.Equal(t, solver.Solved, r.Status, model)
		iterations += r.Iterations
	}
	assert.Less(t, iterations, 12*40)
}

// matrix writes out random entries between 0 and most.
func matrix(random *rand.Rand, rows, cols int, most float64) string {
	entries := make([][]float64, rows)
	for i := range entries {
		for range cols {
			entries[i] = append(entries[i], most*random.Float64())
		}
	}
	return strings.ReplaceAll(fmt.Sprint(entries), " ", ", ")
}

func TestAFeasibleStartKeepsItsBasin(t *testing.T) {
	// The other corner is a local minimum of -3.
	requireOptimum(t, -5, 1e-7, solve(t, "v = variable(2, lower=-1, upper=1, start=[-1, 1]); minimize sum_squares(v) + 6 * v[0] * v[1] + v[0]"))
}

func TestContradictoryRowsAreFoundWhileTheObjectiveFalls(t *testing.T) {
	r := solve(t, "x = variable(4); minimize x[0]; subject to sum(x) <= -1; subject to sum(x) >= 0")
	assert.Equal(t, solver.Infeasible, r.Status, r.Message)
}
