// Package autodiff compiles a smooth problem to exact, sparse oracles for
// values, the gradient, the Jacobian and the Lagrangian's Hessian.
package autodiff

import (
	"github.com/nlpx-go/nlpx/internal/stages"
	"github.com/nlpx-go/nlpx/pkg/canon"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Compile returns a problem as a [solver.Solver] takes it. Only the first call
// for a problem does symbolic work. Each returns oracles of its own, so call it
// once for each goroutine.
//
// It fails for a problem that has no variables, or is past the limit on derivatives.
func Compile(problem *canon.Problem) (*solver.NLP, error) {
	smooth, err := stages.Open(problem)
	if err != nil {
		return nil, err
	}
	return smooth.NLP()
}
