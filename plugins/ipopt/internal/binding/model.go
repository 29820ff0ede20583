package binding

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A model is a problem recast so that Ipopt accepts it.
//
// Ipopt refuses more equalities than free variables, though they may well be
// consistent, and with equally many 3.11 takes any feasible point for the
// answer, though they may be redundant. So the model has spare variables, just
// enough to outnumber the equalities. Each adds t²/2 to the objective and is in
// no row, so it starts and stays at zero.
//
// Ipopt also refuses rows with an empty Jacobian, which gets one zero entry.
type model struct {
	solver.NLP
	original *solver.NLP
	n        int // the number of original variables
}

func newModel(p *solver.NLP) *model {
	n := len(p.Start)
	m := &model{NLP: *p, original: p, n: n}
	spare := spareVariables(p)
	m.Start = slices.Concat(p.Start, make([]float64, spare))
	m.Lower = slices.Concat(p.Lower, slices.Repeat([]float64{math.Inf(-1)}, spare))
	m.Upper = slices.Concat(p.Upper, slices.Repeat([]float64{math.Inf(1)}, spare))
	m.Hessian = solver.Pattern{Rows: slices.Clip(p.Hessian.Rows), Cols: slices.Clip(p.Hessian.Cols)}
	for j := n; j < n+spare; j++ {
		m.Hessian.Rows = append(m.Hessian.Rows, int32(j))
		m.Hessian.Cols = append(m.Hessian.Cols, int32(j))
	}
	if len(p.RowLower) > 0 && p.Jacobian.Len() == 0 {
		m.Jacobian = solver.Pattern{Rows: []int32{0}, Cols: []int32{0}}
	}
	return m
}

func spareVariables(p *solver.NLP) int {
	free := len(p.Start) - countEqual(p.Lower, p.Upper)
	return max(0, countEqual(p.RowLower, p.RowUpper)-free+1)
}

func countEqual(lower, upper []float64) int {
	count := 0
	for i := range lower {
		if lower[i] == upper[i] {
			count++
		}
	}
	return count
}

func (m *model) objective(dst, x []float64) (err error) {
	dst[0], err = m.Oracles.Objective(x[:m.n])
	for _, t := range x[m.n:] {
		dst[0] += t * t / 2
	}
	return err
}

func (m *model) gradient(dst, x []float64) error {
	copy(dst[m.n:], x[m.n:])
	return m.Oracles.Gradient(dst[:m.n], x[:m.n])
}

func (m *model) constraints(dst, x []float64) error {
	return m.Oracles.Constraints(dst, x[:m.n])
}

func (m *model) jacobian(dst, x []float64) error {
	k := m.original.Jacobian.Len()
	clear(dst[k:])
	return m.Oracles.Jacobian(dst[:k], x[:m.n])
}

func (m *model) hessian(dst, x []float64, sigma float64, y []float64) error {
	k := m.original.Hessian.Len()
	for i := k; i < len(dst); i++ {
		dst[i] = sigma
	}
	return m.Oracles.Hessian(dst[:k], x[:m.n], sigma, y)
}

// restore turns a result of the model into one of the original problem.
func (m *model) restore(res solver.Result) solver.Result {
	res.X = res.X[:m.n]
	if res.ZLower != nil {
		res.ZLower, res.ZUpper = res.ZLower[:m.n], res.ZUpper[:m.n]
		// Ipopt before 3.14 leaves these at zero.
		kkt.PriceFixed(m.original, res)
	}
	return res
}
