package engine

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/nlpx-go/nlpx/internal/autodiff"
	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/internal/scale"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A job is one call of Solve.
type job struct {
	*Program
	Options
	instance *canon.Instance
	starts   []float64
	units    *scale.Units
	// tolerance is the largest relative error of a solved result.
	tolerance float64
	deadline  time.Time // zero without a time limit
}

// Solve solves the program, and is safe for concurrent use. The error is a
// [*graph.Diagnostic] for a bad parameter or start, or else the solver's; a
// result may come with the latter, and holds the last iterate.
func (p *Program) Solve(ctx context.Context, opts Options) (*Result, error) {
	if opts.Solver == nil {
		return nil, errors.New("no solver was given")
	}
	j := &job{Program: p, Options: opts, tolerance: toleranceOf(opts.Options)}
	if name, limit := nativeLimit(opts.Native); name != "" {
		j.MaxIterations = limit // a solver prefers its own option too
	}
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
	j.units = j.chooseUnits()
	if opts.BestOf > 0 {
		return j.bestOf(ctx)
	}
	a := j.attempt(ctx, j.starts)
	if a.refused() || a.isVoid() {
		return nil, a.err
	}
	return j.conclude(ctx, a)
}

// nativeLimit returns the solver's own option for the iteration limit, if one is set to a count. Any other value is the solver's to refuse.
func nativeLimit(native map[string]string) (name string, limit int) {
	for _, name := range [...]string{"max_iter", "max_iterations"} {
		if v, err := strconv.ParseFloat(native[name], 64); err == nil && v >= 1 && v <= math.MaxInt32 {
			return name, int(v)
		}
	}
	return "", 0
}

// conclude makes the best attempt the result.
func (j *job) conclude(ctx context.Context, best *attempt) (*Result, error) {
	j.diagnose(ctx, best)
	result, err := j.result(best)
	if best.err != nil {
		err = best.err
	}
	return result, err
}

// chooseUnits shares the model's own units unless the parameters or the starts are others. A warm
// start is no sign of size: what rests on a bound at zero has come out a hair above it.
func (j *job) chooseUnits() *scale.Units {
	starts, ownStarts := j.starts, len(j.Start) == 0 || j.State != nil
	if ownStarts && j.instance.IsSizedLike(j.own) {
		return j.ownUnits()
	}
	if ownStarts {
		starts, _ = j.instance.Starts(nil) // only a given start can be at fault
	}
	return j.instance.Units(starts)
}

func (j *job) result(a *attempt) (*Result, error) {
	m := j.problem.Model
	slack := j.tolerance // by which a report's argument may lie outside its domain
	if a.Status.OK() {
		slack = max(slack, a.verdict.Violation)
	}
	r := &Result{
		Errors: a.errors,
		Status: a.Status, Message: a.Message, Diagnosis: a.diagnosis, Iterations: a.Iterations, Steps: a.steps,
		Objective: a.verdict.Objective, Violation: a.verdict.Violation,
		Derivatives: a.derivatives, Solver: a.elapsed - a.derivatives, Transport: a.Transport,
		State: j.state(a),
		point: point{unknowns: byVariable(m.VariableBlocks, a.unknowns), parameters: maps.Clone(j.Parameters), slack: slack},
	}
	r.Variables = slices.Grow(r.Variables, len(m.VariableBlocks))
	for _, block := range m.VariableBlocks {
		r.Variables = append(r.Variables, VariableValue{block.Of, backstage.Array(block.Of, a.unknowns[block.First:])})
	}
	if a.Status.OK() {
		r.Global = j.isConvex(j.instance)
		r.Duals = j.duals(a)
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

// duals returns those of the model's constraints. Solvers tend to drop a fixed variable, so its multiplier comes from ∇f + Jᵀy.
func (j *job) duals(a *attempt) []*graph.Array {
	evaluator := a.form.evaluators.Get().(*autodiff.Evaluator)
	defer a.form.evaluators.Put(evaluator)
	nlp := a.form.outline(a.run)
	nlp.Oracles = a.form.newOracles(evaluator, nlp, a.run)
	z := slices.Clone(a.ZLower)
	kernel.Axpy(z, -1, a.ZUpper)
	var lagrangian []float64
	for i := range z {
		if nlp.Lower[i] != nlp.Upper[i] {
			continue
		}
		if lagrangian == nil {
			// A derivative that is not finite shows in the dual that it belongs to.
			lagrangian = kkt.Gradient(evaluator, nlp.Jacobian, a.X, a.Y)
		}
		z[i] = lagrangian[i]
	}
	a.run.Release(a.Y, z, nlp.Jacobian.Rows, nlp.Jacobian.Cols, func(dst []float64) { _ = nlp.Oracles.Jacobian(dst, a.X) })
	return a.run.Duals(a.Y, z)
}
