package engine

import (
	"time"

	"github.com/nlpx-go/nlpx/internal/explain"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/internal/shard"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Options steer one solve.
type Options struct {
	// Solver is required.
	Solver solver.Solver
	// The time limit covers all runs together.
	solver.Options
	// Parameters and Start replace the model's own values. Each is broadcast to the shape.
	Parameters map[*graph.Parameter]*graph.Array
	Start      map[*graph.Variable]*graph.Array
	// State adds auxiliaries and multipliers to Start. It is ignored unless it
	// fits the program, and by runs from random starts.
	State *State
	// BestOf, if positive, is the number of runs from starts drawn with Seed.
	BestOf int
	Seed   uint64
	// Shard, if set, limits those runs to its own, and asks for Result.Part.
	Shard shard.Shard
	// Jobs bounds the runs in progress at once. Zero means one for each processor.
	Jobs int
	// Trace asks for Result.Steps.
	Trace bool
	// Progress, if set, is called before the first run of a multistart and after each, one call at a time.
	Progress func(Progress)
}

// Progress is how far a multistart has come.
type Progress struct {
	Done, Total int
	// Best is the best run so far, or zero before the first has ended.
	Best Run
}

// Result is the outcome of a solve, in terms of the model as it was written.
type Result struct {
	Status  solver.Status
	Message string
	// Diagnosis has what the message says of a failure, or is nil.
	Diagnosis *explain.Diagnosis
	// Objective and Violation are NaN at a point where the model is undefined.
	Objective, Violation float64
	// Errors are those of the certificate, or nil if the point was not measured.
	Errors *kkt.Errors
	// Global is true for a solved model that is convex by the DCP rules.
	Global     bool
	Iterations int
	// Variables are the declared ones in order, then the others as first used.
	Variables []VariableValue
	// Duals has one array for each of the model's constraints, or is nil unless the status is OK.
	Duals []*graph.Array
	// Reports has one array for each of the model's reports, with NaN where that is undefined.
	Reports []*graph.Array
	// Derivatives is the time in oracles and Solver the rest, over all runs.
	Derivatives, Solver time.Duration
	// Transport is the part of Solver that a plugin's being another process cost.
	Transport time.Duration
	// Runs has the runs of a multistart in the order of their starts, and
	// Optima their distinct answers, the best first. Both are nil without BestOf.
	Runs   []Run
	Optima []Optimum
	// Part is what a [Merger] needs of a shard's result, and nil in any other.
	Part *Part
	// Steps is the way to the point, in the run that found it. It is nil without Trace.
	Steps []Step
	// State lets a later solve go on from this one. It is nil if the solver failed or has no multipliers.
	State *State

	point   point
	numbers []int // of the runs, if a merge left gaps among them
}

// RunNumber returns the number of the start of Runs[i].
func (r *Result) RunNumber(i int) int {
	switch {
	case r.Part != nil:
		return r.Part.Shard.Piece(i)
	case r.numbers != nil:
		return r.numbers[i]
	}
	return i
}

// A Run is how the solve from one start ended.
type Run struct {
	Status               solver.Status
	Message              string
	Objective, Violation float64
	Iterations           int
}

// An Optimum is an objective value that some runs reached, to within the tolerance.
type Optimum struct {
	Objective float64
	Count     int
	// Run is the index in Result.Runs of the best of them.
	Run int
}

// VariableValue is the value of one variable.
type VariableValue struct {
	Variable *graph.Variable
	Value    *graph.Array
}

// Summary describes a compiled model, at its parameters' own values.
type Summary struct {
	// Counts of scalars, as written and after canonicalization.
	Variables, Constraints             int
	SmoothVariables, SmoothConstraints int
	JacobianNonzeros, HessianNonzeros  int
	// Convex is by the DCP rules.
	Convex   bool
	Warnings []*graph.Diagnostic
}
