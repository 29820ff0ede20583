package solvers

import (
	"context"
	"errors"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// probe has some of the solvers judge their native options on a trivial
// problem. A misspelt one would otherwise lie hidden until that solver was needed.
func (c Choice) probe(ctx context.Context, some []candidate, all map[string]string) error {
	for _, next := range some {
		native := c.native(next.name, all)
		if next.missing != nil || len(native) == 0 {
			continue
		}
		p := &solver.NLP{
			Lower: []float64{-1}, Upper: []float64{1}, Start: []float64{0},
			Hessian: solver.Pattern{Rows: []int32{0}, Cols: []int32{0}}, Oracles: parabola{},
		}
		if _, err := next.solver.Solve(ctx, p, solver.Options{MaxIterations: 1, Native: native}); errors.Is(err, solver.ErrOption) {
			return c.explain(turn{name: next.name, err: err}, all)
		}
	}
	return nil
}

// parabola is x²/2, without rows.
type parabola struct{}

func (parabola) Objective(x []float64) (float64, error) { return x[0] * x[0] / 2, nil }
func (parabola) Constraints(_, _ []float64) error       { return nil }
func (parabola) Jacobian(_, _ []float64) error          { return nil }

func (parabola) Gradient(dst, x []float64) error {
	dst[0] = x[0]
	return nil
}

func (parabola) Hessian(dst, _ []float64, sigma float64, _ []float64) error {
	dst[0] = sigma
	return nil
}
