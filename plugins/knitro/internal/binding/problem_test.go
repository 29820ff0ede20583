//go:build unix

package binding

import (
	"math"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// The optimum of mixed, around which it is built.
var (
	wantX      = []float64{1, 2, 3, 4}
	wantY      = []float64{0.5, 0.25, -1.5, 0}
	wantZLower = []float64{2, 0, 0, 0}
	wantZUpper = []float64{0, 0, 0, 0}
)

// mixed interleaves linear rows, which have constants, with nonlinear ones:
//
//	minimize ‖x − target‖²/2 + x₀x₃/4  subject to  x₀ ≥ 1,
//	2x₁ − x₂ + 5 ≤ 6,  x₁² + x₃² ≤ 20,  x₀ + 3x₂ − 7 = 3,  x₁x₂ ≥ 5.
func mixed() (*solver.NLP, *oracles) {
	inf, o := math.Inf(1), &oracles{}
	return &solver.NLP{
		Lower: []float64{1, -inf, -inf, -inf}, Upper: []float64{inf, inf, 10, inf}, Start: []float64{2, 1.5, 2.5, 3},
		RowLower: []float64{-inf, -inf, 3, 5}, RowUpper: []float64{6, 20, 3, inf},
		Linear:   []bool{true, false, true, false},
		Jacobian: solver.Pattern{Rows: []int32{0, 0, 1, 1, 2, 2, 3, 3}, Cols: []int32{2, 1, 3, 1, 0, 2, 1, 2}},
		Hessian:  solver.Pattern{Rows: []int32{0, 1, 2, 2, 3, 3}, Cols: []int32{0, 1, 2, 1, 3, 0}},
		Oracles:  o,
	}, o
}

// target makes ∇f + JᵀY − ZLower vanish at the optimum.
var target = []float64{1 + 1 - 1.5 - 2, 2 + 2*0.5 + 4*0.25, 3 - 0.5 - 3*1.5, 4 + 0.25 + 8*0.25}

type oracles struct {
	// meddle, if set, may change what an oracle has computed, or fail it.
	meddle func(oracle string, dst, x []float64) error
}

func (o *oracles) put(oracle string, dst, x []float64, values ...float64) error {
	copy(dst, values)
	if o.meddle == nil {
		return nil
	}
	return o.meddle(oracle, dst, x)
}

func (o *oracles) Objective(x []float64) (float64, error) {
	f := x[0] * x[3] / 4
	for j, v := range x {
		f += (v - target[j]) * (v - target[j]) / 2
	}
	return f, o.put("objective", nil, x)
}

func (o *oracles) Gradient(dst, x []float64) error {
	return o.put("gradient", dst, x, x[0]-target[0]+x[3]/4, x[1]-target[1], x[2]-target[2], x[3]-target[3]+x[0]/4)
}

func (o *oracles) Constraints(dst, x []float64) error {
	return o.put("constraints", dst, x, 2*x[1]-x[2]+5, x[1]*x[1]+x[3]*x[3], x[0]+3*x[2]-7, x[1]*x[2])
}

func (o *oracles) Jacobian(dst, x []float64) error {
	return o.put("jacobian", dst, x, -1, 2, 2*x[3], 2*x[1], 1, 3, x[2], x[1])
}

func (o *oracles) Hessian(dst, x []float64, s float64, y []float64) error {
	return o.put("hessian", dst, x, s, s+2*y[1], s, y[3], s+2*y[1], s/4)
}
