package ipm

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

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
	assert.Contains(t, solve(t, "x = variable(); maximize log(log(x))").Message, "still improves further out")
}
