package solver_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// descent takes steps of a fixed length down the gradient, and keeps to the bounds.
type descent struct{}

func (descent) Solve(ctx context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
	if len(p.RowLower) > 0 {
		return solver.Result{}, fmt.Errorf("%w: descent takes only bounds", solver.ErrUnsupported)
	}
	x, gradient := slices.Clone(p.Start), make([]float64, len(p.Start))
	for range 1000 {
		if ctx.Err() != nil {
			return solver.Result{Status: solver.Interrupted, X: x}, nil
		}
		if err := p.Oracles.Gradient(gradient, x); err != nil {
			return solver.Result{X: x}, err
		}
		moved := 0.0
		for i, old := range x {
			x[i] = min(max(old-0.1*gradient[i], p.Lower[i]), p.Upper[i])
			moved = max(moved, math.Abs(x[i]-old))
		}
		if moved < 1e-10 {
			return solver.Result{Status: solver.Solved, X: x}, nil
		}
	}
	return solver.Result{Status: solver.Limit, X: x}, nil
}

func Example() {
	x := nlpx.VectorVar(2, nlpx.Lower(0))
	problem := nlpx.Minimize(nlpx.SumSquares(x.Sub([]float64{3, -1})))
	res, err := problem.Solve(context.Background(), nlpx.WithCustomSolver(descent{}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.3f\n", res.Status, res.Value(x))
	// Output: solved at [3.000 0.000]
}
