package engine

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/canon"
)

// A job is one call of Solve.
type job struct {
	*Program
	Options
	instance *canon.Instance
	starts   []float64
	deadline time.Time // zero without a time limit
}

// Solve solves the program, and is safe for concurrent use. The error is a
// [*graph.Diagnostic] for a bad parameter or start, or else the solver's; a
// result may come with the latter, and holds the last iterate.
func (p *Program) Solve(ctx context.Context, opts Options) (*Result, error) {
	if opts.Solver == nil {
		return nil, errors.New("no solver was given")
	}
	j := &job{Program: p, Options: opts}
	if opts.TimeLimit > 0 {
		j.deadline = time.Now().Add(opts.TimeLimit)
	}
	var err error
	if j.instance, err = p.problem.Bind(opts.Parameters); err != nil {
		return nil, err
	}
	if j.starts, err = j.instance.Starts(opts.Start); err != nil {
		return nil, err
	}
	if !p.Fits(j.State) {
		j.State = nil
	}
	if opts.BestOf > 0 {
		return j.bestOf(ctx)
	}
	a := j.attempt(ctx, j.starts)
	if a.refused() || a.isVoid() {
		return nil, a.err
	}
	return j.conclude(ctx, a)
}

// conclude makes the best attempt the result.
func (j *job) conclude(ctx context.Context, best *attempt) (*Result, error) {
	best.diagnosis = j.diagnose(ctx, best)
	result, err := j.result(best)
	if best.err != nil {
		err = best.err
	}
	return result, err
}

// tolerance is the violation up to which a point counts as feasible.
func (j *job) tolerance() float64 { return max(canon.Tolerance, j.Tolerance) }

func (j *job) result(a *attempt) (*Result, error) {
	m := j.problem.Model
	r := &Result{
		Status: a.Status, Message: a.Message, Diagnosis: a.diagnosis, Iterations: a.Iterations, Steps: a.steps,
		Objective: a.verdict.Objective, Violation: a.verdict.Violation,
		Derivatives: a.derivatives, Solver: a.elapsed - a.derivatives, Transport: a.Transport,
		State: j.state(a),
		point: point{unknowns: byVariable(m.VariableBlocks, a.unknowns), parameters: maps.Clone(j.Parameters), slack: j.tolerance()},
	}
	r.Variables = slices.Grow(r.Variables, len(m.VariableBlocks))
	for _, block := range m.VariableBlocks {
		r.Variables = append(r.Variables, VariableValue{block.Of, backstage.Array(block.Of, a.unknowns[block.First:])})
	}
	if a.Status.OK() {
		r.Global = j.isConvex(j.instance)
		if a.z != nil {
			r.Duals = a.run.Duals(a.Y, a.z)
		}
	}
	for _, report := range backstage.Reports(m.Written) {
		value, err := r.Value(report.Value)
		if err != nil {
			return nil, err
		}
		r.Reports = append(r.Reports, value)
	}
	return r, nil
}
