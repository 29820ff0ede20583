// Package solver is the contract between nlpx and a solver of smooth
// nonlinear programs. A solver in the same process and one behind a plugin
// look alike through it.
package solver

import (
	"context"
	"errors"
	"io"
	"time"
)

// A Solver seeks local optima of smooth problems.
type Solver interface {
	// Solve seeks a local optimum of p. Local infeasibility, a limit and the
	// end of ctx are a Result.Status. An error means that the attempt broke
	// off, as when a plugin dies; Result.X is then the last iterate, if one is
	// known. Solve neither changes nor retains p, and is safe for concurrent use.
	Solve(ctx context.Context, p *NLP, opts Options) (Result, error)
}

// Options steer one solve. The zero value selects the solver's defaults.
type Options struct {
	// Tolerance is the optimality error at which the solver stops.
	Tolerance float64
	// MaxIterations and TimeLimit end the solve with status [Limit].
	MaxIterations int
	TimeLimit     time.Duration
	// Native holds options under the solver's own names. They override the
	// fields above. One that the solver rejects is an [ErrOption].
	Native map[string]string
	// Log receives the solver's progress as it happens. Nil is silent.
	Log io.Writer
}

// Status says how a solve ended.
type Status string

// The ways in which a solve can end.
const (
	Solved      Status = "solved"      // a local optimum, to the tolerance
	Acceptable  Status = "acceptable"  // a local optimum, to a looser tolerance
	Infeasible  Status = "infeasible"  // no feasible point nearby
	Unbounded   Status = "unbounded"   // the iterates ran away
	Limit       Status = "limit"       // out of iterations or time
	Interrupted Status = "interrupted" // the context ended
	Failed      Status = "failed"      // anything else; the message says what
)

// OK reports whether the point that comes with s is an answer.
func (s Status) OK() bool { return s == Solved || s == Acceptable }

// Result is the state in which a solver stopped.
//
// The multipliers satisfy ∇f + JᵀY − ZLower + ZUpper = 0 at an optimum, with
// ZLower and ZUpper nonnegative. They are nil if the solver has none.
type Result struct {
	Status     Status
	Message    string
	Iterations int

	X, Y, ZLower, ZUpper []float64
	// Barrier is the last parameter μ of an interior-point method, in the units of f, or zero.
	Barrier float64
	// Transport is the time that it cost to have the solver in another process.
	// A plugin's host sets it, and a solver does not.
	Transport time.Duration
}

// Errors that callers tell apart with [errors.Is].
var (
	// ErrUnavailable marks a solver that is missing, unlicensed or has crashed.
	ErrUnavailable = errors.New("solver unavailable")
	// ErrUnsupported marks a kind of problem that the solver does not take,
	// such as one with rows, or one beyond the size that its licence allows.
	ErrUnsupported = errors.New("problem not supported by this solver")
	// ErrOption marks an option that the solver does not accept.
	ErrOption = errors.New("bad solver option")
	// ErrNotFinite is what an oracle returns at a point where a number it
	// computes is NaN or infinite. The solver may try another point.
	ErrNotFinite = errors.New("a function or derivative is not finite at this point")
)
