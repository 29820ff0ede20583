package binding

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A run answers COPT's requests during one solve, and decides when to stop it.
type run struct {
	ctx   context.Context
	model *model
	// iterate is the last point with derivatives. COPT gives none unless it has an optimum.
	iterate []float64
	begun   bool   // the objective and the rows were finite at the start
	stop    ending // why COPT has been told to stop, if it has
	err     error  // an error that another point cannot cure
}

func (r *run) stopped() bool { return r.stop.status != "" }

// answer evaluates an oracle. Its arguments are x and, for the Hessian, σ and y.
// COPT stops only at its next iterate, and zeros get it there soonest.
func (r *run) answer(oracle string, arguments []float64) []float64 {
	size, evaluate := r.oracle(oracle, arguments)
	if !r.stopped() && r.ctx.Err() != nil {
		r.stop = interrupted
	}
	dst := make([]float64, size)
	if r.stopped() || size == 0 {
		return dst
	}
	x := r.model.point(arguments)
	if !r.begun {
		r.begin(x)
	}
	err := evaluate(dst, x)
	switch isValue := oracle == "objective" || oracle == "constraints"; {
	case r.stopped():
	case isValue && errors.Is(err, solver.ErrNotFinite): // COPT shortens its step
		return slices.Repeat([]float64{math.NaN()}, size)
	case err != nil: // COPT would iterate on NaN until its limit
		r.fail(err, "a derivative is not finite at an iterate; try another start")
	case !isValue:
		r.advance(x)
	}
	if r.stopped() {
		clear(dst)
	}
	return dst
}

func (r *run) oracle(name string, arguments []float64) (size int, evaluate func(dst, x []float64) error) {
	m, n := r.model, len(r.model.Start)
	switch name {
	case "objective":
		return 1, m.objective
	case "constraints":
		return len(m.RowLower), m.Oracles.Constraints
	case "gradient":
		return n, m.Oracles.Gradient
	case "jacobian":
		return m.Jacobian.Len(), m.Oracles.Jacobian
	default:
		return m.Hessian.Len(), func(dst, x []float64) error { return m.Oracles.Hessian(dst, x, arguments[n], arguments[n+1:]) }
	}
}

// begin checks the start, since COPT can go from NaN there to a claim of optimality.
func (r *run) begin(x []float64) {
	r.begun = true
	_, err := r.model.Oracles.Objective(x)
	if err == nil {
		err = r.model.Oracles.Constraints(make([]float64, len(r.model.RowLower)), x)
	}
	if err != nil {
		r.fail(err, "a function is not finite at the start; try another start")
	}
}

func (r *run) fail(err error, notFinite string) {
	r.stop = ending{solver.Failed, notFinite}
	if !errors.Is(err, solver.ErrNotFinite) {
		r.stop.message, r.err = err.Error(), err
	}
}

// advance records an iterate, and stops COPT once a step from far out still lowers the objective.
// Its steps do not grow beyond about 1e8, so it would end an unbounded problem at its iteration limit.
func (r *run) advance(x []float64) {
	const far = 1e8
	if slices.Equal(x, r.iterate) {
		return
	}
	if min(kernel.Largest(r.iterate), kernel.Largest(x)) > far*max(1, kernel.Largest(r.model.Start)) {
		before, errBefore := r.model.Oracles.Objective(r.iterate)
		after, errAfter := r.model.Oracles.Objective(x)
		if errBefore == nil && errAfter == nil && after < before {
			r.stop = unbounded
		}
	}
	r.iterate = x
}
