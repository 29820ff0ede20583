package engine

import (
	"context"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// begin returns the run of a round, and the form of the functions in which it may cross the poles that are removable.
func (j *job) begin(ctx context.Context, r round) (*canon.Run, *form) {
	startAt, f := func(starts []float64) *canon.Run { return j.instance.StartIn(j.units, starts) }, r.form
	if r.after != nil {
		startAt = r.after.Next
	}
	run := startAt(r.starts)
	if f == nil {
		f = j.form
		if run.Infeasible == "" {
			f = j.formThrough(j.removable(ctx, run, run.Start, run.Poles()))
		}
	}
	if f == j.form {
		return run, f
	}
	// That form needs a start at which the model is defined, and 0/0 is not.
	isDefined := func(unknowns []float64) bool { return !math.IsNaN(run.Judge(unknowns, 0).Objective) }
	if unknowns := run.Unknowns(run.Start); !isDefined(unknowns) {
		if unknowns = run.Aside(unknowns); !isDefined(unknowns) {
			return j.instance.StartIn(j.units, r.starts), j.form
		}
		run = startAt(unknowns)
	}
	run.Free(f.free)
	return run, f
}

// removable is [canon.Run.Removable] within the time limit.
func (j *job) removable(ctx context.Context, run *canon.Run, x []float64, poles []canon.Pole) []int {
	ctx, cancel := j.withDeadline(ctx)
	defer cancel()
	return run.Removable(ctx, x, poles)
}

// formThrough returns the form in which some variables may cross their poles, or the usual one if it is too large.
func (p *Program) formThrough(free []int) *form {
	if len(free) == 0 {
		return p.form
	}
	if last := p.through.Load(); last != nil && slices.Equal(last.free, free) {
		return last
	}
	f, err := newForm(p.problem.Through(free), free)
	if err != nil {
		return p.form
	}
	p.through.Store(f)
	return f
}

// poleMargin is how many units a solver keeps from any other pole at first, so that it stops cleanly if it is drawn to one.
const poleMargin = 1e-4

// keepOffPoles tightens the bounds of a run's problem by the margin, and returns the poles.
func keepOffPoles(nlp *solver.NLP, run *canon.Run) []canon.Pole {
	poles := run.Poles()
	if len(poles) > 0 {
		nlp.Lower, nlp.Upper = slices.Clone(nlp.Lower), slices.Clone(nlp.Upper)
	}
	for _, pole := range poles {
		if j := pole.Variable; pole.Side > 0 {
			nlp.Lower[j] += marginOf(pole, run)
		} else {
			nlp.Upper[j] -= marginOf(pole, run)
		}
	}
	return poles
}

func marginOf(pole canon.Pole, run *canon.Run) float64 {
	j := pole.Variable
	return poleMargin * min(run.Units.Variables[j], run.Upper[j]-run.Lower[j])
}

// pressed returns the poles whose margin an attempt ended on.
func (a *attempt) pressed() []canon.Pole {
	return slices.DeleteFunc(slices.Clone(a.poles), func(pole canon.Pole) bool {
		return a.noPoint || pole.Side*(a.X[pole.Variable]-pole.Edge) > 2*marginOf(pole, a.run)
	})
}

// leavePoles goes on from an attempt that ended on the margin of some poles, since no verdict may rest on a bound that
// the model does not have. Seen from there, a pole may be removable after all. A true one holds, without a margin.
func (j *job) leavePoles(ctx context.Context, a *attempt) *attempt {
	for pressed := a.pressed(); len(pressed) > 0; pressed = a.pressed() {
		if !j.mayGoOn(ctx, a) {
			if a.Status.OK() || a.Status == solver.Infeasible {
				a.Status, a.Message = stoppedBy(ctx), "the solve was stopped where a divisor is nearly zero"
			}
			return a
		}
		removable := j.removable(ctx, a.run, a.X, pressed)
		if !j.hasTime(ctx) {
			continue // to the stop above: an untested pole is not a true one
		}
		next := round{starts: a.unknowns, after: a.run, form: a.form, toPoles: len(removable) == 0, spent: a.Iterations}
		if len(removable) > 0 {
			next.form = j.formThrough(slices.Sorted(slices.Values(slices.Concat(a.form.free, removable))))
			if _, f := j.begin(ctx, next); f == j.form {
				a.Status, a.Message = solver.Failed, "the search could not pass a point where a divisor is zero; try a start on its other side"
				a.onwards, a.failure = nil, nil
				return a
			}
		}
		j.logf("a divisor is nearly zero; going on without a margin\n")
		a = a.then(j.once(ctx, next))
	}
	return a
}
