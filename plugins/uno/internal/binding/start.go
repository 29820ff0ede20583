package binding

import (
	"errors"
	"fmt"
	"math"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

const badStart = "a function or derivative is not finite at the start; try another start"

// screen returns the point to start from in X, and a status if there is no use in starting.
func screen(p *solver.NLP, tolerance float64) (solver.Result, error) {
	if why := kkt.EmptyRange(p); why != "" {
		return solver.Result{Status: solver.Infeasible, Message: why, X: p.Start}, nil
	}
	start, err := usableStart(p)
	if errors.Is(err, solver.ErrNotFinite) {
		return solver.Result{Status: solver.Failed, Message: badStart, X: start}, nil
	} else if err != nil {
		return solver.Result{X: start}, err
	}
	why, err := violatedConstant(p, start, tolerance)
	if why != "" {
		return solver.Result{Status: solver.Infeasible, Message: why, X: start}, nil
	}
	return solver.Result{X: start}, err
}

// usableStart returns the start within its bounds, and off them if it cannot be
// evaluated there. Uno differentiates at the very point that it is given, and a
// bound may be the edge of a domain.
func usableStart(p *solver.NLP) ([]float64, error) {
	const push = 1e-2
	x := kkt.PointInside(p, p.Start, 0)
	err := evaluable(p, x)
	if errors.Is(err, solver.ErrNotFinite) {
		x = kkt.PointInside(p, p.Start, push)
		err = evaluable(p, x)
	}
	return x, err
}

func evaluable(p *solver.NLP, x []float64) error {
	o := p.Oracles
	_, err := o.Objective(x)
	if err == nil {
		err = o.Gradient(make([]float64, len(x)), x)
	}
	if err == nil {
		err = o.Constraints(make([]float64, len(p.RowLower)), x)
	}
	if err == nil {
		err = o.Jacobian(make([]float64, p.Jacobian.Len()), x)
	}
	return err
}

// violatedConstant names a row that no free variable enters and that x
// violates, or returns "". The interior-point method would never give up on it.
func violatedConstant(p *solver.NLP, x []float64, tolerance float64) (string, error) {
	movable := make([]bool, len(p.RowLower))
	for k, j := range p.Jacobian.Cols {
		if p.Lower[j] < p.Upper[j] {
			movable[p.Jacobian.Rows[k]] = true
		}
	}
	g := make([]float64, len(p.RowLower))
	if err := p.Oracles.Constraints(g, x); err != nil {
		return "", err
	}
	for i, value := range g {
		if !movable[i] && max(p.RowLower[i]-value, value-p.RowUpper[i]) > tolerance*max(1, math.Abs(value)) {
			return fmt.Sprintf("row %d is fixed at %g, and must be at least %g and at most %g", i, value, p.RowLower[i], p.RowUpper[i]), nil
		}
	}
	return "", nil
}
