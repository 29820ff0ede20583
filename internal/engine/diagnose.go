package engine

import (
	"context"
	"slices"

	"github.com/nlpx-go/nlpx/internal/autodiff"
	"github.com/nlpx-go/nlpx/internal/explain"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// diagnose says why an attempt has no answer, in its message and in the result,
// which may be nil. What it proves overrides the solver's status.
func (j *job) diagnose(ctx context.Context, a *attempt) *explain.Diagnosis {
	if a.err != nil || a.Status == solver.Limit || a.Status == solver.Interrupted || a.Status.OK() && !explain.Far(a.X) && !j.isOnASlope(a) {
		return nil
	}
	if !j.deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, j.deadline)
		defer cancel()
	}
	evaluator := j.evaluators.Get().(*autodiff.Evaluator)
	defer j.evaluators.Put(evaluator)
	evaluator.Bind(a.run.Values)
	nlp := j.outline(a.run)
	nlp.Oracles = &oracles{evaluator: evaluator, nlp: nlp, memo: &j.memo}
	f := &explain.Failure{
		Problem: j.problem, Instance: j.instance, Run: a.run, NLP: nlp,
		X: a.X, Iterations: a.Iterations, Tolerance: j.tolerance(), Examiner: j.Examiner,
	}
	for _, find := range []func(context.Context, *explain.Failure) *explain.Diagnosis{a.conflicts, a.runaways, a.invalidNumber} {
		if d := find(ctx, f); d != nil {
			return d
		}
	}
	if a.Status.OK() && f.IsOutrun(ctx, j.isConvex(j.instance)) {
		a.Status, a.Message = solver.Failed, "the solver stopped far out, although a feasible point is clearly better; "+
			"the model is unbounded, or needs units in which its variables are smaller"
	}
	if a.Status.OK() && j.isOnASlope(a) && f.IsPremature(ctx) {
		a.Status, a.Message = solver.Failed, "the solver stopped on a slope, which leads to a feasible point that is clearly better; "+
			"tighten its tolerances, rescale the model, or try another solver"
	}
	return nil
}

// isOnASlope reports whether an answer is far from stationary by the solver's own multipliers.
func (j *job) isOnASlope(a *attempt) bool { return a.slope > max(1e-2, 10*j.tolerance()) }

func (a *attempt) conflicts(ctx context.Context, f *explain.Failure) *explain.Diagnosis {
	if f.Examiner == nil || a.Status != solver.Infeasible && a.verdict.Fault == "" {
		return nil
	}
	d, feasible := f.Conflicts(ctx)
	if feasible && a.Status == solver.Infeasible {
		a.note("the constraints can all be met, though, so try another start or solver")
	} else if len(d.Conflicts) == 0 && a.Status == solver.Infeasible && a.run.Infeasible == "" {
		a.note("no conflict was confirmed, so another start or solver may succeed")
	}
	switch {
	case len(d.Conflicts) == 0 || len(d.Conflicts[0].Members) == 0:
		return nil
	case a.run.Infeasible != "":
		a.Message += d.Others()
	case a.Status == solver.Infeasible || slices.ContainsFunc(d.Conflicts, func(c explain.Conflict) bool { return c.Global }):
		a.Status, a.Message = solver.Infeasible, d.String()
	case a.Status == solver.Unbounded:
		return nil
	default:
		a.note(d.String())
	}
	return &d
}

func (a *attempt) runaways(ctx context.Context, f *explain.Failure) *explain.Diagnosis {
	var d explain.Diagnosis
	switch {
	case a.Status == solver.Infeasible:
	case a.Status == solver.Unbounded || f.Escapes(ctx):
		d = f.Runaways()
	case a.Status == solver.Failed:
		d = f.Poles(ctx)
	}
	if len(d.Runaways) == 0 {
		return nil
	}
	a.Status, a.Message = solver.Unbounded, d.String()
	return &d
}

// invalidNumber looks at the last point, and then at one where an oracle failed shortly before the end.
func (a *attempt) invalidNumber(_ context.Context, f *explain.Failure) *explain.Diagnosis {
	if a.Status != solver.Failed || a.invalid == nil {
		return nil
	}
	where, bad := "at the last point, ", f.Invalid(a.X)
	if bad == nil {
		where, bad = "at a point that the solver tried, ", f.Invalid(a.invalid)
	} else if a.Iterations == 0 {
		where = "at the start, "
	}
	if bad == nil {
		return nil
	}
	a.Message = where + bad.String() + "; give a start or bounds that keep away from there, or rescale"
	return &explain.Diagnosis{Invalid: bad}
}
