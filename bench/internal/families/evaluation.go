package families

import (
	"errors"
	"math"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// An Evaluation calls the five oracles of a problem, and holds their results.
type Evaluation struct {
	Objective                                float64
	Gradient, Constraints, Jacobian, Hessian []float64

	oracles solver.Oracles
	points  [2][]float64
	y       []float64
	calls   int
}

// NewEvaluation prepares two points near the start, both off the bounds.
func NewEvaluation(p *solver.NLP) *Evaluation {
	e := &Evaluation{
		Gradient:    make([]float64, len(p.Start)),
		Constraints: make([]float64, len(p.RowLower)),
		Jacobian:    make([]float64, p.Jacobian.Len()),
		Hessian:     make([]float64, p.Hessian.Len()),
		oracles:     p.Oracles,
	}
	// Equal multipliers would cancel in the two rows of an absolute value, and leave no Hessian to compute.
	for i := range p.RowLower {
		e.y = append(e.y, 1+math.Sin(float64(i))/2)
	}
	for k := range e.points {
		for i, x := range p.Start {
			x += 1e-3 * float64(k+1) * (1 + math.Abs(x)) * (1 + math.Sin(float64(i))/2)
			margin := 1e-3 * float64(k+1) * min(1, p.Upper[i]-p.Lower[i])
			e.points[k] = append(e.points[k], min(max(x, p.Lower[i]+margin), p.Upper[i]-margin))
		}
	}
	return e
}

// At calls each oracle once, with the multipliers y.
func (e *Evaluation) At(x, y []float64) (err error) {
	o := e.oracles
	e.Objective, err = o.Objective(x)
	return errors.Join(err, o.Gradient(e.Gradient, x), o.Constraints(e.Constraints, x),
		o.Jacobian(e.Jacobian, x), o.Hessian(e.Hessian, x, 1, y))
}

// Next calls each oracle once, at a point other than the last.
func (e *Evaluation) Next() error {
	e.calls++
	return e.At(e.points[e.calls%len(e.points)], e.y)
}
