package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/nlpx-go/nlpx/internal/explain"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// withDeadline keeps the work around the solver to the time limit too.
func (j *job) withDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	if j.deadline.IsZero() {
		return ctx, func() {}
	}
	return context.WithDeadline(ctx, j.deadline)
}

// stoppedBy returns the status of a solve that was cut short.
func stoppedBy(ctx context.Context) solver.Status {
	if errors.Is(ctx.Err(), context.Canceled) {
		return solver.Interrupted
	}
	return solver.Limit
}

// seekEvidence settles the status of an attempt without an answer. Infeasible takes the multipliers
// of a least violation above zero, and unbounded a feasible point and a ray. Anything else has failed.
func (j *job) seekEvidence(ctx context.Context, a *attempt, nlp solver.NLP) {
	nlp.Oracles = a.form.newOracles(a.form.oracles.NewEvaluator(), &nlp, a.run) // its own, as the failure outlives the round
	f := &explain.Failure{
		Problem: j.problem, Instance: j.instance, Run: a.run, NLP: a.run.Units.Problem(&nlp),
		X: a.run.Units.Scale(a.Result).X, Iterations: a.Iterations, Tolerance: j.tolerance, Examiner: ipm.Solver{},
	}
	if a.failure = f; a.run.Infeasible != "" {
		return
	}
	claim := a.Status
	feasible, conflicts := f.Feasibility(ctx)
	var ray explain.Diagnosis
	if feasible != nil {
		ray = f.Ray(ctx, feasible)
	}
	switch {
	case conflicts && (claim == solver.Infeasible || j.isConvex(j.instance)):
		a.Status, a.onwards = solver.Infeasible, nil
	case len(ray.Runaways) > 0:
		a.Status, a.Message, a.diagnosis, a.onwards = solver.Unbounded, ray.String(), &ray, nil
	case ctx.Err() != nil && (claim == solver.Infeasible || claim == solver.Unbounded):
		a.Status = stoppedBy(ctx)
		a.note("the solve was stopped before that could be confirmed")
	case claim == solver.Infeasible && feasible != nil:
		a.Status, a.onwards = solver.Failed, &round{starts: f.Unknowns(feasible)}
		a.note("the constraints can all be met, though, so try another start or solver")
	case claim == solver.Infeasible:
		a.Status = solver.Failed
		a.note("no conflict was confirmed, so another start or solver may succeed")
	case claim == solver.Unbounded:
		a.Status = solver.Failed
		a.note("no feasible ray was found, so the model may be unbounded along a curve, or need nominal sizes for its variables")
	}
}

// diagnose says why the attempt that becomes the result has no answer, in its message and its diagnosis.
func (j *job) diagnose(ctx context.Context, a *attempt) {
	if a.Status != solver.Infeasible && a.Status != solver.Failed || a.failure == nil {
		return
	}
	ctx, cancel := j.withDeadline(ctx)
	defer cancel()
	d := a.failure.Conflicts(ctx)
	switch {
	case len(d.Conflicts) == 0 || len(d.Conflicts[0].Members) == 0:
		a.diagnosis = a.invalidNumber()
		return
	case a.run.Infeasible != "":
		a.Message += d.Others()
	case a.Status == solver.Infeasible || slices.ContainsFunc(d.Conflicts, func(c explain.Conflict) bool { return c.Global }):
		a.Status, a.Message = solver.Infeasible, d.String()
	default:
		a.note(d.String())
	}
	a.diagnosis = &d
}

// invalidNumber looks at the last point, and then at one where an oracle failed shortly before the end.
func (a *attempt) invalidNumber() *explain.Diagnosis {
	if a.Status != solver.Failed || a.invalid == nil {
		return nil
	}
	where, bad := "at the last point, ", a.failure.Invalid(a.X)
	if bad == nil {
		where, bad = "at a point that the solver tried, ", a.failure.Invalid(a.invalid)
	} else if a.Iterations == 0 {
		where = "at the start, "
	}
	if bad == nil {
		return nil
	}
	a.Message = where + bad.String() + "; give a start or bounds that keep away from there, or rescale"
	return &explain.Diagnosis{Invalid: bad}
}
