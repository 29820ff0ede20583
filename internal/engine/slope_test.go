package engine_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// stubborn calls a point solved, with multipliers of zero.
type stubborn struct {
	x            []float64
	pricesBounds bool
}

func (s stubborn) Solve(_ context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
	r := solver.Result{Status: solver.Solved, X: s.x, Y: make([]float64, len(p.RowLower))}
	if s.pricesBounds {
		r.ZLower, r.ZUpper = make([]float64, len(s.x)), make([]float64, len(s.x))
	}
	return r, nil
}

func TestAStopOnASlopeIsNotSolved(t *testing.T) {
	for _, c := range []struct {
		statements string
		x          []float64
		want       solver.Status
	}{
		{"minimize sum_squares(x - 1)", []float64{5, 1}, solver.Failed},
		{"maximize sum(sin(x))", []float64{0, 0}, solver.Failed},
		{"minimize sum(x); subject to x >= 0", []float64{0, 1}, solver.Failed},
		{"minimize sum(x); subject to sum_squares(x) == 1", []float64{0, -1}, solver.Failed},
		{"minimize sum_squares(x - 1)", []float64{1, 1}, solver.Solved},
		{"minimize sum(x); subject to x >= 0", []float64{0, 0}, solver.Solved},
		// The point is right, and only the multiplier is wrong.
		{"minimize x[1]; subject to sum_squares(x) == 1", []float64{0, -1}, solver.Solved},
		// The slope is steep, but ends at once.
		{"minimize 1e12 * sum_squares(x - 1)", []float64{1 + 1e-10, 1}, solver.Solved},
		// A better optimum elsewhere does not count.
		{"minimize sum(3 * x ** 4 + 4 * x ** 3 - 12 * x ** 2)", []float64{1, 1}, solver.Solved},
	} {
		for _, pricesBounds := range []bool{false, true} {
			r := solveUnscaled(t, stubborn{c.x, pricesBounds}, "x = variable(2); "+c.statements)
			assert.Equal(t, c.want, r.Status, "%s at %v: %s", c.statements, c.x, r.Message)
			if c.want == solver.Failed {
				assert.Contains(t, r.Message, "not shown to be optimal")
				assert.False(t, r.Global)
			}
		}
	}
}

func TestALocalOptimumFarOutIsNotOutrunByAnother(t *testing.T) {
	x := 1e9 * (2*math.Pi - math.Acos(0.01))
	r := solveUnscaled(t, stubborn{x: []float64{x}}, "x = variable(bounds=[1e9, 1e11]); minimize sin(x / 1e9) - x / 1e11")
	assert.Equal(t, solver.Solved, r.Status, r.Message)
}
