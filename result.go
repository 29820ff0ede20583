package nlpx

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/grow"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Status says how a solve ended.
type Status = solver.Status

// The ways in which a solve can end. Only the first two come with an answer.
const (
	Solved      = solver.Solved      // a local optimum, to the tolerance
	Acceptable  = solver.Acceptable  // a local optimum, to a looser tolerance
	Infeasible  = solver.Infeasible  // no feasible point nearby
	Unbounded   = solver.Unbounded   // the iterates ran away
	Limit       = solver.Limit       // out of iterations or time
	Interrupted = solver.Interrupted // the context ended
	Failed      = solver.Failed      // anything else; the message says what
)

// Errors of Solve, which callers tell apart with errors.Is.
var (
	// ErrNotSolved marks a solve that ran, but ended without an answer.
	ErrNotSolved = errors.New("not solved")
	// ErrUnavailable marks a solver that is missing, unlicensed or has crashed.
	ErrUnavailable = solver.ErrUnavailable
	// ErrUnsupported marks a kind of problem that the solver does not take.
	ErrUnsupported = solver.ErrUnsupported
	// ErrOption marks an option that the solver does not accept.
	ErrOption = solver.ErrOption
)

// A Result is the outcome of a solve, in terms of the problem as it was
// written. Its methods are safe for concurrent use.
type Result struct {
	Status  Status
	Message string
	// Diagnosis has the cause of a failure that Message tells of. It is nil if none was found.
	Diagnosis *Diagnosis
	// Solver is the name of the solver that gave the result, or the Go type of a custom one.
	Solver string
	// Objective and Violation, the most by which a constraint or a bound is
	// missed, are unscaled. They are NaN at a point where the problem is undefined.
	Objective, Violation float64
	// Certificate has the errors that decided whether the point is an answer. It is nil if the point was not measured.
	Certificate *Certificate
	// Global says that the optimum is global, because the problem is convex by the DCP rules.
	Global     bool
	Iterations int
	Timings    Timings
	// Runs has the runs of [WithBestOf] in the order of their starts, and Optima
	// their distinct answers, the best first. Both are nil without that option.
	Runs   []Run
	Optima []Optimum

	outcome *engine.Result
	places  map[*graph.Constraint]int
}

// A Certificate says how far a point and its multipliers are from the conditions
// of a local optimum. Each error is relative, and nlpx measures it for every solver.
type Certificate struct {
	_ grow.Struct

	// Primal is the largest violation of a constraint or a bound, over the size of its terms.
	Primal float64
	// Dual is the largest entry of the Lagrangian's gradient, over the size of its terms.
	Dual float64
	// Gap is the duality gap, and Decrement what a Newton step would gain beyond it. Both are over the size of the objective.
	Gap, Decrement float64
}

// A Run is how the solve from one random start ended. Its fields are those of a [Result].
type Run struct {
	_ grow.Struct

	Status               Status
	Message              string
	Objective, Violation float64
	Iterations           int
}

// An Optimum is an objective value that some runs reached, to about five digits.
type Optimum struct {
	_ grow.Struct

	Objective float64
	// Count is the number of those runs, and Run the index in Result.Runs of the best of them.
	Count, Run int
}

// Timings say where the time of a solve went.
type Timings struct {
	_ grow.Struct

	// Compile is next to nothing for a problem that was compiled beforehand.
	Compile time.Duration
	// Derivatives is the time spent evaluating the problem, and Solver the rest
	// of the solver's time. Both add up over the runs of [WithBestOf].
	Derivatives, Solver time.Duration
	// Transport is the part of Solver that went into reaching a plugin: starting
	// its process, sending the problem, each trip for derivatives, and the answer.
	Transport time.Duration
	// Total is the time from the call to its return.
	Total time.Duration
}

func solve(ctx context.Context, compile func() (*Compiled, error), options []Option) (*Result, error) {
	if ctx == nil {
		return nil, &Diagnostic{Source: callSite(2), Cause: "the context is nil", Fix: "give context.Background()"}
	}
	began := time.Now()
	prepareSolver(options)
	c, err := compile()
	if err != nil {
		return nil, err
	}
	compiling := time.Since(began)
	s, err := gather(c.program, options)
	if err != nil {
		return nil, err
	}
	out, solverName, err := s.choice.Solve(ctx, c.program, s.Options)
	if out == nil {
		return nil, err
	}
	if err == nil {
		err = verdict(ctx, out)
	}
	r := &Result{
		Status: out.Status, Message: out.Message, Diagnosis: diagnosisOf(out.Diagnosis), Solver: solverName,
		Objective: out.Objective, Violation: out.Violation, Global: out.Global, Iterations: out.Iterations,
		Timings: Timings{Compile: compiling, Derivatives: out.Derivatives, Solver: out.Solver, Transport: out.Transport, Total: time.Since(began)},
		outcome: out, places: c.places,
	}
	if e := out.Errors; e != nil {
		r.Certificate = &Certificate{Primal: e.Primal, Dual: e.Dual, Gap: e.Gap, Decrement: e.Decrement}
	}
	for _, run := range out.Runs {
		r.Runs = append(r.Runs, Run{Status: run.Status, Message: run.Message, Objective: run.Objective, Violation: run.Violation, Iterations: run.Iterations})
	}
	for _, optimum := range out.Optima {
		r.Optima = append(r.Optima, Optimum{Objective: optimum.Objective, Count: optimum.Count, Run: optimum.Run})
	}
	return r, err
}

// verdict keeps a caller who checks only the error from taking a last iterate for an answer.
func verdict(ctx context.Context, out *engine.Result) error {
	switch {
	case out.Status.OK():
		return nil
	case out.Status == Interrupted && ctx.Err() != nil:
		return fmt.Errorf("%w: %s: %w", ErrNotSolved, out.Status, ctx.Err())
	case out.Message == "":
		return fmt.Errorf("%w: %s", ErrNotSolved, out.Status)
	}
	return fmt.Errorf("%w: %s: %s", ErrNotSolved, out.Status, out.Message)
}

// Value returns the value of any expression at the result's point, with the
// parameters of its solve. The expression need not obey the rules; an entry
// that is undefined there is NaN.
func (r *Result) Value(expression any) Value {
	if r == nil || r.outcome == nil {
		return valueOf(built(noResult()))
	}
	n := operand(expression)
	if n.Err() != nil {
		return valueOf(built(n))
	}
	array, err := r.outcome.Value(n)
	if err != nil {
		return valueOf(built(faultOf(err)))
	}
	return Value{node: graph.Constant(array)}
}

// Dual returns, for each entry of a constraint, the rate at which the optimal
// objective changes as a constant is added to its right-hand side. That holds
// for every solver, sense and relation. Only an answer has duals.
func (r *Result) Dual(c Constraint) Value {
	if r == nil || r.outcome == nil {
		return valueOf(built(noResult()))
	}
	place, ok := r.places[c.relation]
	switch {
	case !ok:
		return valueOf(built(graph.Fault("the constraint is not part of the problem that was solved",
			"keep the Constraint that you gave to the problem, and ask for that one")))
	case r.outcome.Duals == nil:
		return valueOf(built(graph.Fault(fmt.Sprintf("the solve ended as %q, with no duals", r.outcome.Status),
			"check the error of Solve, and use a solver that returns multipliers")))
	}
	return Value{node: graph.Constant(r.outcome.Duals[place])}
}

func noResult() *graph.Node { return graph.Fault("there is no result", "check the error of Solve") }

func faultOf(err error) *graph.Node {
	if d, ok := errors.AsType[*Diagnostic](err); ok {
		return graph.WithSource(graph.Fault(d.Cause, d.Fix), d.Source)
	}
	return graph.Fault(err.Error(), "")
}
