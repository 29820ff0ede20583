package binding

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A model is a problem recast so that COPT keeps to its bounds.
//
// COPT widens every inequality by a margin that cannot be turned off, and the
// functions need not exist out there. So the model's ranges are narrower by
// that margin.
type model struct {
	*solver.NLP
	feasTol float64
}

// margin is how far COPT 8.0 moves a bound, as its iterates show.
func (m *model) margin(bound float64) float64 {
	return min(m.feasTol, 1e-8*max(1, math.Abs(bound)))
}

func (m *model) narrowed(lower, upper float64) (float64, float64) {
	if l, u := lower+m.margin(lower), upper-m.margin(upper); l < u {
		return l, u
	}
	return lower, upper
}

// vectors returns the start, the variables' bounds and the rows', end to end.
func (m *model) vectors() []float64 {
	const push = 1e-2 // COPT would ask for derivatives on the bounds
	n, rows := len(m.Start), len(m.RowLower)
	start, lower, upper := make([]float64, n), make([]float64, n), make([]float64, n)
	for j := range n {
		l, u := m.Lower[j], m.Upper[j]
		start[j] = kkt.Inside(m.Start[j], l, u, push)
		lower[j], upper[j] = m.narrowed(l, u)
	}
	rowLower, rowUpper := make([]float64, rows), make([]float64, rows)
	for i := range rows {
		rowLower[i], rowUpper[i] = m.narrowed(m.RowLower[i], m.RowUpper[i])
	}
	return slices.Concat(start, lower, upper, rowLower, rowUpper)
}

// point copies COPT's variables. It stays off the bounds, which rounding
// in the margins, or a range too narrow for them, would let it reach.
func (m *model) point(u []float64) []float64 {
	x := make([]float64, len(m.Start))
	for j := range m.Start {
		lower, upper := m.Lower[j], m.Upper[j]
		x[j] = min(max(u[j], math.Nextafter(lower, upper)), math.Nextafter(upper, lower))
	}
	return x
}

func (m *model) objective(dst, x []float64) (err error) {
	dst[0], err = m.Oracles.Objective(x)
	return err
}

// restore reads COPT's solution: the variables, their reduced costs ZLower − ZUpper,
// and Y, which has our sign. COPT has moved its last iterate into the narrowed
// bounds, and that is undone.
func (m *model) restore(solution, iterate []float64) solver.Result {
	n := len(m.Start)
	res := solver.Result{X: m.point(solution), Y: solution[2*n:], ZLower: make([]float64, n), ZUpper: make([]float64, n)}
	for j := range m.Start {
		if math.Abs(res.X[j]-iterate[j]) <= 2*m.margin(solution[j]) {
			res.X[j] = iterate[j]
		}
		z := solution[n+j]
		res.ZLower[j], res.ZUpper[j] = max(z, 0), max(-z, 0)
	}
	return res
}
