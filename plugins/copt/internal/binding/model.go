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
// that margin. A variable whose range has no room for this is given in a
// smaller unit, in which it has.
type model struct {
	*solver.NLP
	feasTol float64
	unit    []float64 // powers of two, so that converting is exact
}

func newModel(p *solver.NLP, feasTol float64) *model {
	const narrow = 1e-5
	m := &model{NLP: p, feasTol: feasTol, unit: slices.Repeat([]float64{1}, len(p.Start))}
	for j := range m.unit {
		if width := p.Upper[j] - p.Lower[j]; width > 0 && width < narrow {
			m.unit[j] = math.Ldexp(1, math.Ilogb(width))
		}
	}
	return m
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
	for j, unit := range m.unit {
		l, u := m.Lower[j]/unit, m.Upper[j]/unit
		start[j] = kkt.Inside(m.Start[j]/unit, l, u, push)
		lower[j], upper[j] = m.narrowed(l, u)
	}
	rowLower, rowUpper := make([]float64, rows), make([]float64, rows)
	for i := range rows {
		rowLower[i], rowUpper[i] = m.narrowed(m.RowLower[i], m.RowUpper[i])
	}
	return slices.Concat(start, lower, upper, rowLower, rowUpper)
}

// point turns COPT's variables into the problem's. It stays off the bounds,
// which rounding in the margins might otherwise let it reach.
func (m *model) point(u []float64) []float64 {
	x := make([]float64, len(m.unit))
	for j, unit := range m.unit {
		lower, upper := m.Lower[j], m.Upper[j]
		x[j] = min(max(u[j]*unit, math.Nextafter(lower, upper)), math.Nextafter(upper, lower))
	}
	return x
}

func (m *model) objective(dst, x []float64) (err error) {
	dst[0], err = m.Oracles.Objective(x)
	return err
}

func (m *model) gradient(dst, x []float64) error {
	err := m.Oracles.Gradient(dst, x)
	for j, unit := range m.unit {
		dst[j] *= unit
	}
	return err
}

func (m *model) jacobian(dst, x []float64) error {
	err := m.Oracles.Jacobian(dst, x)
	for k, j := range m.Jacobian.Cols {
		dst[k] *= m.unit[j]
	}
	return err
}

func (m *model) hessian(dst, x []float64, sigma float64, y []float64) error {
	err := m.Oracles.Hessian(dst, x, sigma, y)
	for k, j := range m.Hessian.Cols {
		dst[k] *= m.unit[j] * m.unit[m.Hessian.Rows[k]]
	}
	return err
}

// restore reads COPT's solution: the variables, their reduced costs ZLower − ZUpper,
// and Y, which has our sign. COPT has moved its last iterate into the narrowed
// bounds, and that is undone.
func (m *model) restore(solution, iterate []float64) solver.Result {
	n := len(m.unit)
	res := solver.Result{X: m.point(solution), Y: solution[2*n:], ZLower: make([]float64, n), ZUpper: make([]float64, n)}
	for j, unit := range m.unit {
		if math.Abs(res.X[j]-iterate[j]) <= 2*m.margin(solution[j])*unit {
			res.X[j] = iterate[j]
		}
		z := solution[n+j] / unit
		res.ZLower[j], res.ZUpper[j] = max(z, 0), max(-z, 0)
	}
	return res
}
