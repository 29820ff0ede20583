// Package explain finds out why a solve ended without an answer, and says it
// in terms of the model as it was written: which constraints conflict, which
// variables ran away, and which operation gave an invalid number.
//
// It takes no more from a solver than its last point, so that all solvers get
// the same explanation.
package explain

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Lists are cut at these lengths, with a count of the rest.
const maxConflicts, maxListed = 5, 100

// A Failure is a solve to explain.
type Failure struct {
	Problem  *canon.Problem
	Instance *canon.Instance
	Run      *canon.Run
	// NLP is in the units of the run.
	NLP *solver.NLP
	// X is the solver's last point in those units, after Iterations.
	X          []float64
	Iterations int
	// Tolerance is the relative violation up to which a point counts as feasible.
	Tolerance float64
	// Examiner solves the problems of least violation.
	Examiner solver.Solver

	// Feasibility leaves these for Conflicts, if it finds a least violation above zero.
	search *search
	least  *trial
}

// A Diagnosis is what was found. The root package documents its parts.
type Diagnosis struct {
	Conflicts     []Conflict
	MoreConflicts int
	Runaways      []Runaway
	MoreRunaways  int
	Invalid       *InvalidNumber
}

// A Conflict is a set of requirements that cannot all hold.
type Conflict struct {
	Members         []Member
	More            int
	Global, Minimal bool
}

// The kinds of member.
const (
	constraint = "constraint"
	lowerBound = "lower bound"
	upperBound = "upper bound"
	domain     = "domain"
)

// A Member is one requirement in a conflict.
type Member struct {
	Kind, Name string
	Index      []int
	Pass       int
	Where      string
	Source     *graph.Source
	Violation  float64
}

// A Runaway is an entry of a variable that made the objective improve without end.
type Runaway struct {
	Name         string
	Index        []int
	Direction    int
	Value, Limit float64
}

// An InvalidNumber is the first operation whose value or derivative is not finite.
type InvalidNumber struct {
	Atom, Expression string
	Index            []int
	Source           *graph.Source
	Arguments        []float64
	Derivative       int
}

// subscripts are those of a row-major position. A scalar has none.
func subscripts(shape graph.Shape, position int) []int {
	switch dims := shape.Dims(); len(dims) {
	case 0:
		return nil
	case 1:
		return []int{position}
	default:
		return []int{position / dims[1], position % dims[1]}
	}
}

// cut returns the head of a list, and the count of the rest.
func cut[T any](list []T, length int) (head []T, more int) {
	length = min(length, len(list))
	return list[:length:length], len(list) - length
}

// spread is cut that takes from each statement in turn, and keeps the order.
// The two ends of a long chain say more than its first few links.
func spread[T any](list []T, length int, statement func(T) any) (kept []T, more int) {
	turns, order, seen := make([]int, len(list)), make([]int, len(list)), map[any]int{}
	for k, item := range list {
		turns[k], order[k] = seen[statement(item)], k
		seen[statement(item)]++
	}
	slices.SortStableFunc(order, func(a, b int) int { return turns[a] - turns[b] })
	order, more = cut(order, length)
	slices.Sort(order)
	for _, k := range order {
		kept = append(kept, list[k])
	}
	return kept, more
}

// statementOf identifies a statement, which a loop may run many times.
func statementOf(name string, source *graph.Source) any {
	if source == nil {
		return name
	}
	return struct {
		name   string
		source graph.Source
	}{name, *source}
}
