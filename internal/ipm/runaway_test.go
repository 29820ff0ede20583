package ipm_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// withRay is a linear program that is feasible at p, and falls for ever along d.
const withRay = "d = uniform(0, 1, 60, seed=%d); p = uniform(0, 100, 60); B = normal(0, 1, (15, 60)); A = B - outer(B @ d, d) / (d @ d); " +
	"x = variable(60, lower=0); minimize (normal(0, 1, 60) - 1) @ x; subject to A @ x == A @ p"

func TestUnboundedLinearProgramsDoNotCrawlToTheLimit(t *testing.T) {
	for seed := range 8 {
		r := solve(t, fmt.Sprintf(withRay, seed))
		assert.Equal(t, solver.Unbounded, r.Status, "seed %d", seed)
		assert.Less(t, r.Iterations, 600, "seed %d", seed)
	}
}

func TestARayThatEndsFarOutIsNotUnbounded(t *testing.T) {
	for seed, end := range []string{"sum(x) <= 1e14", "x <= 1e15", "sum_squares(x) <= 1e30"} {
		r := solve(t, fmt.Sprintf(withRay, seed)+"; subject to "+end, "max_iter=300")
		assert.NotEqual(t, solver.Unbounded, r.Status, end)
	}
}

func TestARayDoesNotHideContradictoryRows(t *testing.T) {
	for seed := range 8 {
		r := solve(t, fmt.Sprintf(withRay, seed)+"; subject to (A[0] + A[1]) @ x >= (A[0] + A[1]) @ p + 1")
		assert.Equal(t, solver.Infeasible, r.Status, "seed %d", seed)
	}
}

func TestRoundingFarOutDoesNotPassForAMinimum(t *testing.T) {
	for seed := range 8 {
		r := solve(t, fmt.Sprintf("x = variable(40, lower=0); minimize sum_squares(normal(0, 1, (8, 40), seed=%d) @ x) + (normal(0, 1, 40) - 1) @ x", seed))
		assert.Equal(t, solver.Unbounded, r.Status, "seed %d", seed)
	}
}
