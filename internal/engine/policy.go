package engine

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/internal/scale"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// attempt solves from one start and certifies the result. If that gives no verdict, it takes units
// from the point reached and goes on once. If there is still no answer, the starts may have misled it.
func (j *job) attempt(ctx context.Context, starts []float64) *attempt {
	a := j.once(ctx, round{starts: starts, state: j.State})
	// Should a state lead nowhere, the variables alone are the start, so a state can cost only time.
	if j.State != nil && !a.Status.OK() && j.mayGoOn(ctx, a) {
		a = a.then(j.once(ctx, round{starts: starts, spent: a.Iterations}))
	}
	if a = j.leavePoles(ctx, a); j.Native["retry"] == "no" {
		return a
	}
	start := a.run.Start
	if a.onwards != nil && j.mayGoOn(ctx, a) {
		j.logf("%s; going on once\n", cmp.Or(a.Message, "the objective is small for the solver's tolerance"))
		a = j.goOn(ctx, a, *a.onwards)
	}
	if a.Status.OK() || a.Status == solver.Unbounded || !j.mayGoOn(ctx, a) {
		return a
	}
	// No lack of an answer may rest on a careless start. Where the model's own numbers give other units, they get their turn.
	startedFar := kernel.Largest(j.units.Scale(solver.Result{X: start}).X) > kkt.Far
	other, none := *j, slices.Repeat([]float64{math.NaN()}, len(starts))
	if other.units = j.instance.Units(none); startedFar && j.isConvex(j.instance) {
		starts = none // any start leads to the same optimum
	} else if other.units.IsLike(j.units, kkt.Far) {
		return a
	}
	j.logf("%s; solving in the units that the model has without its starts\n", a.Message)
	return other.goOn(ctx, a, round{starts: starts})
}

// goOn adds a round to an attempt, and returns the one of the two that says more.
func (j *job) goOn(ctx context.Context, a *attempt, r round) *attempt {
	r.spent = a.Iterations
	next := a.then(j.once(ctx, r))
	if next = j.leavePoles(ctx, next); next.rank() < a.rank() || next.Status == solver.Solved {
		return next
	}
	a.Iterations, a.elapsed, a.derivatives, a.Transport = next.Iterations, next.elapsed, next.derivatives, next.Transport
	return a
}

// rank is lower for an attempt that says more.
func (a *attempt) rank() int {
	switch {
	case a.err != nil:
		return 5
	case a.Status == solver.Solved:
		return 0
	case a.Status == solver.Acceptable:
		return 1
	case a.Status == solver.Infeasible, a.Status == solver.Unbounded:
		return 2
	case a.wasStopped(): // more time may still help
		return 3
	}
	return 4
}

// onwardsFrom returns the round that is most likely to mend a point which the certifier has just measured.
//
// That is one in the sizes at the point, where a solver's absolute tolerances are the certificate's relative ones. But a
// variable that is far out at no cost has drifted, as another solver's barrier lets it, and a box around the start stops
// that. The certificate does not see the box, and so refuses an answer that leans on it.
func (j *job) onwardsFrom(a *attempt, c *kkt.Certifier) *round {
	if !j.isBuiltin() && kernel.Largest(c.VariableSizes) > kkt.Far && !(math.Abs(a.verdict.Objective) > kkt.Far*j.units.Objective) {
		return &round{starts: a.run.Unknowns(a.run.Start), boxed: true}
	}
	convert := func(sizes, units []float64) []float64 {
		for i, unit := range units {
			sizes[i] = scale.Round(sizes[i] * unit)
		}
		return sizes
	}
	ofATerm := c.ObjectiveSize / math.Sqrt(float64(len(a.X)))
	return &round{starts: a.unknowns, units: &scale.Units{
		Variables: convert(c.VariableSizes, j.units.Variables), Rows: convert(c.RowSizes, j.units.Rows), Objective: scale.Round(ofATerm * j.units.Objective),
	}}
}

// isBuiltin reports whether the solver itself stops by the certificate, and not by absolute tolerances.
func (j *job) isBuiltin() bool {
	_, is := j.Solver.(ipm.Solver)
	return is
}

// mayGoOn reports whether the solver ended by itself, with time and iterations left.
func (j *job) mayGoOn(ctx context.Context, a *attempt) bool {
	return !a.wasStopped() && !a.refused() && j.hasTime(ctx) && (j.MaxIterations <= 0 || a.Iterations < j.MaxIterations)
}

// then returns the attempt that follows a, with the cost and the steps of both.
func (a *attempt) then(next *attempt) *attempt {
	next.Iterations += a.Iterations
	next.elapsed += a.elapsed
	next.derivatives += a.derivatives
	next.Transport += a.Transport
	next.steps = slices.Concat(a.steps, next.steps)
	return next
}

func (j *job) logf(format string, args ...any) {
	if j.Log != nil {
		_, _ = fmt.Fprintf(j.Log, format, args...) // a broken log must not end a solve
	}
}
