package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/nlpx-go/nlpx/internal/autodiff"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/explain"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/internal/scale"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// An attempt is a solve from one start.
type attempt struct {
	solver.Result
	err      error // the solver's
	gaveUp   bool  // at an iteration limit of its own
	noPoint  bool  // the solver gave none, and X is the start
	run      *canon.Run
	form     *form
	unknowns []float64
	verdict  canon.Verdict
	errors   *kkt.Errors  // nil if the point was not measured
	invalid  []float64    // a point where an oracle failed shortly before the end, or nil
	poles    []canon.Pole // those with a margin
	onwards  *round       // how to go on, if there is no verdict yet and that could give one

	elapsed, derivatives time.Duration
	failure              *explain.Failure // nil unless the solver ended by itself, without an answer
	diagnosis            *explain.Diagnosis
	steps                []Step
}

// A round is one call of the solver.
type round struct {
	starts []float64
	state  *State       // may be nil
	units  *scale.Units // for the solver, if they are not the job's
	// These are nil in the first round, which chooses the sides of poles and finds those that are removable.
	after *canon.Run
	form  *form
	// toPoles drops the margin around them.
	toPoles bool
	// boxed keeps the variables from drifting far from the start.
	boxed bool
	spent int // the iterations that earlier rounds took from the limit
}

// once calls the solver at most once, and judges its answer.
func (j *job) once(ctx context.Context, r round) *attempt {
	a := &attempt{}
	a.run, a.form = j.begin(ctx, r)
	evaluator := a.form.evaluators.Get().(*autodiff.Evaluator)
	defer a.form.evaluators.Put(evaluator)
	nlp := a.form.outline(a.run)
	if !r.toPoles {
		a.poles = keepOffPoles(nlp, a.run)
	}
	oracles := a.form.newOracles(evaluator, nlp, a.run)
	switch nlp.Oracles = oracles; {
	case a.run.Infeasible != "":
		a.Status, a.Message = solver.Infeasible, a.run.Infeasible
	case len(a.run.Start) == 0:
		// Bounds were all there was to the model.
		a.Status, a.Y, a.errors = solver.Solved, []float64{}, &kkt.Errors{}
	default:
		j.callSolver(ctx, a, oracles, r)
	}
	if len(a.X) != len(a.run.Start) {
		if a.X, a.noPoint = a.run.Start, true; a.Status.OK() {
			a.Status, a.Message = solver.Failed, "the solver returned no point"
		}
	}
	a.unknowns = a.run.Unknowns(a.X)
	a.verdict = a.run.Judge(a.unknowns, j.tolerance)
	// A start need not be feasible, and a claim of an answer gets a message of its own.
	if fault := a.verdict.Fault; fault != "" && !a.noPoint && a.run.Infeasible == "" {
		if len(a.X) == 0 {
			a.Status = solver.Failed
		}
		if a.Message != "" {
			fault = "at the last point, " + fault
		}
		a.note(fault)
	}
	// A limit that the user did not set is the solver's way of giving up.
	a.gaveUp = a.Status == solver.Limit && j.MaxIterations <= 0 && len(j.Native) == 0 && j.hasTime(ctx)
	if a.err != nil || a.wasStopped() {
		return a
	}
	ctx, cancel := j.withDeadline(ctx)
	defer cancel()
	if len(a.X) > 0 && !a.noPoint {
		j.certify(ctx, a, j.units.Problem(nlp))
	}
	if !a.Status.OK() {
		j.seekEvidence(ctx, a, *nlp)
	}
	if a.onwards != nil {
		a.onwards.after, a.onwards.form, a.onwards.toPoles = a.run, a.form, r.toPoles
	}
	return a
}

// refused reports whether the solver turned the solve down, as it would from any start.
func (a *attempt) refused() bool {
	return errors.Is(a.err, solver.ErrOption) || errors.Is(a.err, solver.ErrUnsupported)
}

// wasStopped reports whether the user, or a limit of the user's, ended the attempt.
func (a *attempt) wasStopped() bool {
	return a.Status == solver.Limit && !a.gaveUp || a.Status == solver.Interrupted
}

// isVoid reports whether the solver broke off before it had a point.
func (a *attempt) isVoid() bool { return a.err != nil && a.noPoint }

// note adds to the message.
func (a *attempt) note(text string) { a.Message = withNote(a.Message, text) }

func withNote(message, note string) string {
	if message == "" {
		return note
	}
	return message + "; " + note
}

var statuses = []solver.Status{
	solver.Solved, solver.Acceptable, solver.Infeasible, solver.Unbounded, solver.Limit, solver.Interrupted, solver.Failed,
}

// IsStatus reports whether a result can have the status s.
func IsStatus(s solver.Status) bool { return slices.Contains(statuses, s) }

func (j *job) callSolver(ctx context.Context, a *attempt, oracles *oracles, r round) {
	nlp, units := oracles.nlp, cmp.Or(r.units, j.units)
	if r.state != nil {
		nlp.Warm = r.state.resume(a.run)
	}
	if j.Native["scaling"] == "none" {
		units = scale.Ones(len(nlp.Start), len(nlp.RowLower))
	}
	opts := j.Options.Options
	if opts.MaxIterations > 0 {
		opts.MaxIterations -= r.spent
	}
	if name, _ := nativeLimit(opts.Native); name != "" && r.spent > 0 {
		opts.Native = maps.Clone(opts.Native)
		opts.Native[name] = strconv.Itoa(opts.MaxIterations)
	}
	if !j.deadline.IsZero() {
		opts.TimeLimit = max(time.Until(j.deadline), time.Nanosecond)
	}
	began := time.Now()
	finishTrace := j.trace(oracles, a)
	scaled := units.Problem(nlp)
	for k := 0; r.boxed && k < len(scaled.Start); k++ {
		x := scaled.Start[k]
		room := kkt.Far / 10 * max(1, math.Abs(x))
		scaled.Lower[k], scaled.Upper[k] = max(scaled.Lower[k], x-room), min(scaled.Upper[k], x+room)
	}
	a.Result, a.err = j.solve(ctx, scaled, opts)
	a.Result, nlp.Warm = units.Unscale(a.Result), nil
	a.invalid = oracles.lateFailure()
	finishTrace()
	a.elapsed, a.derivatives = time.Since(began), oracles.spent
	if a.err != nil {
		a.Status, a.Message = solver.Failed, a.err.Error()
	} else if !IsStatus(a.Status) {
		a.Status, a.Message = solver.Failed, fmt.Sprintf("the solver returned the unknown status %.40q", a.Status)
	}
}
