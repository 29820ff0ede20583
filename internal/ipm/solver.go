// Package ipm is the built-in solver: a primal-dual interior-point method with
// a filter line search, after Wächter and Biegler, Math. Program. 106 (2006),
// whose equations and section numbers the comments cite. The barrier parameter
// adapts as in Nocedal, Wächter and Waltz, SIAM J. Optim. 19 (2009), with
// the correctors of Mehrotra and of Gondzio.
//
// It departs from them in that it evaluates nothing outside the bounds, stops by
// the relative errors of [kkt.Certifier], leaves a stationary point along negative
// curvature, and tries once more before it gives up. It expects a problem in its typical units.
package ipm

import (
	"context"
	"errors"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/internal/ldl"
	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Solver implements [solver.Solver]. It is deterministic.
type Solver struct{}

// Solve implements [solver.Solver].
func (Solver) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	s, err := newSettings(opts)
	if err != nil {
		return solver.Result{}, err
	}
	if why := kkt.EmptyRange(p); why != "" {
		return solver.Result{Status: solver.Infeasible, Message: why, X: slices.Clone(p.Start)}, nil
	}
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.TimeLimit)
		defer cancel()
	}
	defer ldl.Occupy()()
	run := &run{ctx: ctx, settings: s, log: logger{w: opts.Log}}
	form := newForm(p, !s.limitedMemory)
	run.log.printf("nlpx built-in solver: %d variables, %d rows, %d Jacobian and %d Hessian entries\n",
		len(form.variables), len(form.rows), form.jacobian.Len(), form.hessian.Len())
	var best outcome
	for k, strategy := range s.strategies(p.Warm != nil) {
		if k > 0 {
			run.log.printf("%s; trying again %s\n", best.Message, strategy.about)
		}
		latest := run.attempt(form, strategy)
		if k == 0 || latest.betterThan(best) {
			best = latest
		}
		if latest.final {
			// A verdict stands if the retry that might have overturned it ran out.
			if !best.Status.OK() && (best.Status != solver.Infeasible || latest.Status != solver.Limit) {
				best.Status, best.Message = latest.Status, latest.Message
			}
			break
		}
	}
	run.release()
	kkt.PriceFixed(p, best.Result)
	best.Iterations = run.iterations
	run.log.printf("%s after %d iterations\n", best.Status, best.Iterations)
	return best.Result, nil
}

// A run is what the attempts of one solve share.
type run struct {
	ctx context.Context
	settings
	log        logger
	iterations int
	// limit is the count of iterations at which the present attempt ends.
	limit int
	// feasible is set once any iterate has met the constraints.
	feasible  bool
	certifier *kkt.Certifier
	// lastFactor is released for the next solve of the problem.
	lastFactor *ldl.Factor
}

func (r *run) release() {
	if r.lastFactor != nil {
		r.lastFactor.Release()
	}
}

// An outcome is the end of one attempt.
type outcome struct {
	solver.Result
	objective, violation float64
	// final is set if another attempt is pointless, or not allowed.
	final bool
}

// betterThan compares a retry with an outcome that is no answer.
func (o outcome) betterThan(other outcome) bool {
	switch {
	case o.Status.OK() || o.Status == solver.Unbounded:
		return true
	case max(o.violation, other.violation) <= feasibleViolation:
		return o.objective < other.objective
	}
	return o.violation < other.violation
}

// attempt solves the problem with one strategy.
func (r *run) attempt(form *form, how strategy) outcome {
	if r.limit = r.iterations + defaultIterations; r.maxIterations > 0 {
		r.limit = r.maxIterations
	}
	p := newScaled(form, how)
	m, err := r.begin(p, how)
	if err != nil {
		return r.outcome(err, outcome{Result: solver.Result{X: p.point(p.start)}, objective: infinity, violation: infinity})
	}
	return m.solve(p)
}

// outcome fills in the status for the way in which an attempt ended.
func (r *run) outcome(end error, o outcome) outcome {
	o.Status, o.Message = solver.Failed, end.Error()
	switch {
	case errors.Is(end, errSolved):
		o.Status, o.Message, o.final = solver.Solved, "", true
	case errors.Is(end, errAcceptable):
		o.Status, o.final = solver.Acceptable, true
	case errors.Is(end, errInfeasible):
		o.Status = solver.Infeasible
	case errors.Is(end, errUnbounded):
		o.Status, o.final = solver.Unbounded, true
	case errors.Is(end, errIterations):
		o.Status, o.final = solver.Limit, r.maxIterations > 0
	case errors.Is(end, context.DeadlineExceeded):
		o.Status, o.Message, o.final = solver.Limit, "the time limit was reached", true
	case errors.Is(end, context.Canceled):
		o.Status, o.Message, o.final = solver.Interrupted, "the solve was interrupted", true
	case errors.Is(end, ldl.ErrTooLarge):
		r := limits.Factor.Refuse("factoring the linear system", "make the model sparser, try another solver")
		o.Message, o.final = r.Cause+"; "+r.Fix, true
	}
	return o
}
