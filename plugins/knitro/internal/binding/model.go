package binding

import (
	"errors"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A model is a problem split as Knitro wants it: linear rows as coefficients,
// and a callback whose arrays hold only the other rows.
type model struct {
	*solver.NLP
	// rowLower and rowUpper are less the constant of each linear row.
	rowLower, rowUpper []float64

	linear       solver.Pattern
	coefficients []float64

	// The callback's rows and Jacobian, and where its entries lie in the NLP's.
	rows     []int32
	jacobian solver.Pattern
	entries  []int32

	// What the oracles fill in.
	g, jacobianValues, hessianValues []float64
}

func newModel(p *solver.NLP) (*model, error) {
	m := &model{
		NLP: p, rowLower: slices.Clone(p.RowLower), rowUpper: slices.Clone(p.RowUpper),
		g:              make([]float64, len(p.RowLower)),
		jacobianValues: make([]float64, p.Jacobian.Len()),
		hessianValues:  make([]float64, p.Hessian.Len()),
	}
	constants, err := m.measureLinearRows()
	// The oracles fail as a whole. Without a point at which they work, the
	// callback takes every row, and Knitro may yet find one.
	if err != nil && !errors.Is(err, solver.ErrNotFinite) {
		return nil, err
	}
	m.split(constants)
	return m, nil
}

// measureLinearRows leaves the rows' coefficients in jacobianValues and returns
// their constants, or nil if it has none to offer.
func (m *model) measureLinearRows() ([]float64, error) {
	if !slices.Contains(m.Linear, true) {
		return nil, nil
	}
	const margin = 1.0 / 64
	start := kkt.PointInside(m.NLP, m.Start, margin)
	if err := m.Oracles.Jacobian(m.jacobianValues, start); err != nil {
		return nil, err
	}
	// The constant is g(x) − aᵀx, which loses fewest digits near the origin.
	x, constants := kkt.PointInside(m.NLP, make([]float64, len(start)), margin), make([]float64, len(m.g))
	err := m.Oracles.Constraints(constants, x)
	if errors.Is(err, solver.ErrNotFinite) {
		x = start
		err = m.Oracles.Constraints(constants, x)
	}
	if err != nil {
		return nil, err
	}
	for k, a := range m.jacobianValues {
		constants[m.Jacobian.Rows[k]] -= a * x[m.Jacobian.Cols[k]]
	}
	return constants, nil
}

func (m *model) split(constants []float64) {
	declared := func(i int32) bool { return constants != nil && m.Linear[i] }
	for i := range int32(len(m.g)) {
		if declared(i) {
			m.rowLower[i] -= constants[i]
			m.rowUpper[i] -= constants[i]
		} else {
			m.rows = append(m.rows, i)
		}
	}
	for k, i := range m.Jacobian.Rows {
		part := &m.jacobian
		if declared(i) {
			part = &m.linear
			m.coefficients = append(m.coefficients, m.jacobianValues[k])
		} else {
			m.entries = append(m.entries, int32(k))
		}
		part.Rows, part.Cols = append(part.Rows, i), append(part.Cols, m.Jacobian.Cols[k])
	}
}

// upperTriangle is the Hessian's pattern for Knitro. An empty one would
// announce Hessian-vector products, so it gets an entry that stays zero.
func (m *model) upperTriangle() solver.Pattern {
	if m.Hessian.Len() == 0 {
		return solver.Pattern{Rows: []int32{0}, Cols: []int32{0}}
	}
	return solver.Pattern{Rows: m.Hessian.Cols, Cols: m.Hessian.Rows}
}

func (m *model) values(f *float64, c, x []float64) (err error) {
	if *f, err = m.Oracles.Objective(x); err != nil || len(c) == 0 {
		return err
	}
	err = m.Oracles.Constraints(m.g, x)
	gather(c, m.g, m.rows)
	return err
}

func (m *model) gradients(gradient, jacobian, x []float64) error {
	if err := m.Oracles.Gradient(gradient, x); err != nil || len(jacobian) == 0 {
		return err
	}
	err := m.Oracles.Jacobian(m.jacobianValues, x)
	gather(jacobian, m.jacobianValues, m.entries)
	return err
}

func (m *model) hessian(dst, x []float64, sigma float64, y []float64) error {
	if m.Hessian.Len() == 0 {
		clear(dst)
		return nil
	}
	return m.Oracles.Hessian(dst, x, sigma, y)
}

// hessianTimes fills dst with the product of the Hessian and v.
func (m *model) hessianTimes(dst, v, x []float64, sigma float64, y []float64) error {
	err := m.hessian(m.hessianValues, x, sigma, y)
	v = slices.Clone(v) // Knitro does not promise that dst is another array
	clear(dst)
	for k, h := range m.hessianValues {
		i, j := m.Hessian.Rows[k], m.Hessian.Cols[k]
		dst[i] += h * v[j]
		if i != j {
			dst[j] += h * v[i]
		}
	}
	return err
}

func gather(dst, src []float64, indices []int32) {
	for k, i := range indices {
		dst[k] = src[i]
	}
}
