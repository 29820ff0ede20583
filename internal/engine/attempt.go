package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nlpx-go/nlpx/internal/autodiff"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/explain"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// An attempt is a solve from one start.
type attempt struct {
	solver.Result
	err      error // the solver's
	noPoint  bool  // the solver gave none, and X is the start
	run      *canon.Run
	unknowns []float64
	verdict  canon.Verdict
	balance            // zero without multipliers
	smooth   float64   // the objective of the smooth problem, if the status is OK
	z        []float64 // the multipliers of the bounds, or nil without multipliers
	invalid  []float64 // a point where an oracle failed shortly before the end, or nil

	elapsed, derivatives time.Duration
	diagnosis            *explain.Diagnosis // only of the attempt that becomes the result
	steps                []Step
}

// once calls the solver at most once, and judges its answer. The state may be
// nil, and spent is the count of iterations that earlier calls took from the limit.
func (j *job) once(ctx context.Context, starts []float64, state *State, spent int) *attempt {
	a := &attempt{run: j.instance.Start(starts)}
	switch {
	case a.run.Infeasible != "":
		a.Status, a.Message = solver.Infeasible, a.run.Infeasible
	case len(a.run.Start) == 0:
		// Bounds were all there was to the model.
		a.Status, a.z = solver.Solved, []float64{}
	default:
		j.callSolver(ctx, a, state, spent)
	}
	if len(a.X) != len(a.run.Start) {
		if a.X, a.noPoint = a.run.Start, true; a.Status.OK() {
			a.Status, a.Message = solver.Failed, "the solver returned no point"
		}
	}
	a.unknowns = a.run.Unknowns(a.X)
	a.verdict = j.instance.Judge(a.unknowns, j.tolerance())
	switch fault := a.verdict.Fault; {
	case fault == "" && a.Status.OK():
		if drift := j.instance.Drift(a.unknowns, a.verdict, j.tolerance()); drift != "" {
			a.Status, a.Message = solver.Failed, drift
		}
	case fault == "" || a.noPoint || a.run.Infeasible != "": // a start need not be feasible
	// Diverging where the model is undefined shows only that its relaxation is unbounded.
	case a.Status.OK(), a.Status == solver.Unbounded && math.IsNaN(a.verdict.Objective):
		a.Status, a.Message = solver.Failed, "the solver stopped at a point that the model does not allow: "+fault
	case a.Message == "":
		a.Message = fault
	default:
		a.Message = fmt.Sprintf("%s; at the last point, %s", a.Message, fault)
	}
	return a
}

// refused reports whether the solver turned the solve down, as it would from any start.
func (a *attempt) refused() bool {
	return errors.Is(a.err, solver.ErrOption) || errors.Is(a.err, solver.ErrUnsupported)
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

func (j *job) callSolver(ctx context.Context, a *attempt, state *State, spent int) {
	var warm *solver.Result
	if state != nil {
		warm = state.resume(a.run)
	}
	evaluator := j.evaluators.Get().(*autodiff.Evaluator)
	defer j.evaluators.Put(evaluator)
	evaluator.Bind(a.run.Values)
	nlp := j.outline(a.run)
	nlp.Warm = warm
	oracles := &oracles{evaluator: evaluator, nlp: nlp, memo: &j.memo}
	nlp.Oracles = oracles
	opts := j.Options.Options
	if opts.MaxIterations > 0 {
		opts.MaxIterations -= spent
	}
	if !j.deadline.IsZero() {
		opts.TimeLimit = max(time.Until(j.deadline), time.Nanosecond)
	}
	began := time.Now()
	finishTrace := j.trace(oracles, a)
	a.Result, a.err = j.solve(ctx, nlp, opts)
	a.invalid = oracles.lateFailure()
	finishTrace()
	a.elapsed, a.derivatives = time.Since(began), oracles.spent
	if a.err != nil {
		a.Status, a.Message = solver.Failed, a.err.Error()
	} else if !IsStatus(a.Status) {
		a.Status, a.Message = solver.Failed, fmt.Sprintf("the solver returned the unknown status %.40q", a.Status)
	}
	if a.Status.OK() && len(a.X) == len(nlp.Start) {
		a.smooth, _ = evaluator.Objective(a.X)
	}
	if a.Status == solver.Solved {
		a.Message = "" // the status says it all
	}
	if a.Status.OK() && len(a.X) == len(nlp.Start) && len(a.Y) == len(nlp.RowLower) {
		a.z, a.balance = j.weigh(nlp, evaluator, a.Result)
		a.run.Release(a.Y, a.z, nlp.Jacobian.Rows, nlp.Jacobian.Cols, func(dst []float64) { _ = oracles.Jacobian(dst, a.X) })
	}
}
