package engine

import (
	"context"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// attempt solves from one start, and again from an answer that is in doubt.
//
// The stand-in for abs(x) in tanh(abs(x)) can stray to where tanh is flat; a
// new start puts it back on its atom. And a solver that scales the objective by
// its slope at a steep start stops too soon; a new start gives it a new scale.
func (j *job) attempt(ctx context.Context, starts []float64) *attempt {
	const (
		restarts = 3
		hopeless = 1e3 // a gap beyond any solver's scaling
	)
	a := j.first(ctx, starts)
	for range restarts {
		if !j.inDoubt(a) || !j.hasTime(ctx) || !j.hasIterations(a) {
			break
		}
		next := j.once(ctx, a.unknowns, nil, a.Iterations)
		if !next.Status.OK() || !(next.smooth < a.smooth) {
			a.charge(next)
			break
		}
		next.charge(a)
		next.steps = slices.Concat(a.steps, next.steps)
		a = next
	}
	if j.inDoubt(a) && !j.hasIterations(a) {
		a.Status, a.Message = solver.Limit, "the iteration limit was reached before an answer that is in doubt could be confirmed"
	}
	if j.gap(a) > hopeless {
		a.Status = solver.Failed
		a.Message = "the solver stopped where the objective is flat in a nonsmooth atom, at a point that need not be optimal; " +
			"try a start nearer the answer, or a function of that atom that does not level off"
	}
	return a
}

// first goes on from the job's state, if it has one. Should that lead nowhere
// it starts over from the variables alone, so a state can cost only time.
func (j *job) first(ctx context.Context, starts []float64) *attempt {
	a := j.once(ctx, starts, j.State, 0)
	stuck := a.Status == solver.Failed || a.Status == solver.Infeasible || a.Status == solver.Unbounded
	if j.State == nil || !stuck || a.refused() || !j.hasTime(ctx) || !j.hasIterations(a) {
		return a
	}
	cold := j.once(ctx, starts, nil, a.Iterations)
	cold.charge(a)
	return cold
}

// charge adds the cost of another attempt to that of a.
func (a *attempt) charge(other *attempt) {
	a.Iterations += other.Iterations
	a.elapsed += other.elapsed
	a.derivatives += other.derivatives
	a.Transport += other.Transport
}

func (j *job) hasIterations(a *attempt) bool {
	return j.MaxIterations <= 0 || a.Iterations < j.MaxIterations
}

func (j *job) inDoubt(a *attempt) bool {
	// The objective is off by about the square of the residual, but by all of the slack.
	const rough = 100
	return a.Status.OK() && (a.residual > rough*j.tolerance() || a.slack > j.tolerance()*(1+math.Abs(a.smooth)) || j.gap(a) > 1)
}

// gap returns by how much the smooth objective of an answer is worse than the
// model's, in units of what the slack of an interior-point method explains.
func (j *job) gap(a *attempt) float64 {
	if !a.Status.OK() || len(a.run.Start) == 0 || j.problem.Model.IsSmooth() {
		return 0
	}
	objective := a.verdict.Objective
	if j.problem.Model.Written.Maximize {
		objective = -objective
	}
	return (a.smooth - objective) / (j.tolerance() * (1 + math.Abs(objective) + float64(len(a.run.RowLower))))
}
