// Package ipm is the built-in solver: a primal-dual interior-point method with
// a filter line search, after Wächter and Biegler, Math. Program. 106 (2006),
// whose equations and section numbers the comments cite. The barrier parameter
// adapts as in Nocedal, Wächter and Waltz, SIAM J. Optim. 19 (2009), with
// the correctors of Mehrotra and of Gondzio.
//
// It departs from them in that it evaluates nothing outside the bounds, tests
// convergence on the unscaled problem too, leaves a stationary point along
// negative curvature, and tries other strategies before it gives up.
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
		latest := run.retryInUnits(form, run.attempt(form, strategy))
		if k == 0 || latest.betterThan(best) {
			best = latest
		}
		if latest.final {
			// A verdict stands if the retry that might have overturned it ran out.
			if stands := best.Status == solver.Infeasible || best.Status == solver.Unbounded; !best.Status.OK() && (!stands || latest.Status != solver.Limit) {
				best.Status, best.Message = latest.Status, latest.Message
			}
			break
		}
	}
	best = run.magnify(form, run.confirmUnbounded(form, best))
	if !best.Status.OK() && best.Barrier <= s.tolerance {
		best.Barrier = 0 // or a warm start would take the point for an answer; see [attempt.followsAPlainAnswer]
	}
	if run.lastFactor != nil {
		run.lastFactor.Release()
	}
	kkt.PriceFixed(p, best.Result, coincide)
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
	feasible bool
	// passed is the best such iterate, which the barrier may have led away from.
	passed waypoint
	// wellScaled is set if the latest attempt [attempt.followsAPlainAnswer].
	wellScaled bool
	// lastFactor is released for the next solve of the problem.
	lastFactor *ldl.Factor
}

// An outcome is the end of one attempt.
type outcome struct {
	solver.Result
	objective, violation float64
	// final is set if another attempt is pointless, or not allowed.
	final bool
	// rough is set for an answer that [run.magnify] may improve.
	rough bool
	// smallRows is set for one that [run.magnifyRows] has mended.
	smallRows bool
}

func (o outcome) betterThan(other outcome) bool {
	switch {
	case o.Status.OK() && other.Status.OK():
		return o.objective <= other.objective+1e-6*max(1, abs(other.objective))
	case o.Status.OK() || other.Status.OK():
		return o.Status.OK()
	case o.Status == solver.Unbounded || other.Status == solver.Unbounded:
		return other.Status != solver.Unbounded
	case max(o.violation, other.violation) <= acceptableViolation:
		return o.objective < other.objective
	case min(o.violation, other.violation) > acceptableViolation && (o.Status == solver.Infeasible) != (other.Status == solver.Infeasible):
		// A verdict says more than a failure, unless that came much closer to feasibility.
		if o.Status == solver.Infeasible {
			return o.violation < 10*other.violation
		}
		return 10*o.violation < other.violation
	}
	return o.violation < other.violation
}

// attempt solves the problem with one strategy.
func (r *run) attempt(form *form, how strategy) outcome {
	if r.limit = r.iterations + defaultIterations; r.maxIterations > 0 {
		r.limit = r.maxIterations
	}
	if how.iterations > 0 {
		r.limit = min(r.limit, r.iterations+how.iterations)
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
		o.Status = solver.Unbounded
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
