package engine

import (
	"cmp"
	"math"
	"slices"
)

// Rules are what it takes to compare the runs of a multistart.
type Rules struct {
	// Total counts the runs of all shards.
	Total    int
	Maximize bool
	// SameOptimum is the relative difference up to which two objectives count as one.
	SameOptimum float64
}

// A Class is the kind of end that a run came to. Shards store it, so its values never change.
type Class int

// The classes, the best first.
const (
	answer     Class = iota // ordered by objective
	feasible                // likewise
	infeasible              // ordered by violation
	undefined
	brokeOff
	void // broke off without a point
)

func (a *attempt) class() Class {
	switch {
	case a.isVoid():
		return void
	case a.err != nil:
		return brokeOff
	case a.Status.OK():
		return answer
	case a.verdict.Fault == "":
		return feasible
	case !math.IsNaN(a.verdict.Violation):
		return infeasible
	}
	return undefined
}

// compare is negative if run a is better than run b.
func (r Rules) compare(classOfA Class, a Run, classOfB Class, b Run) int {
	switch {
	case classOfA != classOfB:
		return cmp.Compare(classOfA, classOfB)
	case classOfA == answer, classOfA == feasible:
		return cmp.Compare(r.cost(a), r.cost(b))
	case classOfA == infeasible:
		return cmp.Compare(a.Violation, b.Violation)
	}
	return 0
}

// cost is the objective, such that less is better.
func (r Rules) cost(run Run) float64 {
	if r.Maximize {
		return -run.Objective
	}
	return run.Objective
}

// optima groups the answers by objective, the best first. Each is compared with
// the best of its group, so that a chain of small differences cannot join two.
func (r Rules) optima(runs []Run) []Optimum {
	var answers []int
	for i, run := range runs {
		if run.Status.OK() {
			answers = append(answers, i)
		}
	}
	slices.SortStableFunc(answers, func(a, b int) int { return cmp.Compare(r.cost(runs[a]), r.cost(runs[b])) })
	var optima []Optimum
	for _, i := range answers {
		objective, last := runs[i].Objective, len(optima)-1
		if last >= 0 && math.Abs(objective-optima[last].Objective) <= r.SameOptimum*max(1, math.Abs(objective)) {
			optima[last].Count++
		} else {
			optima = append(optima, Optimum{Objective: objective, Count: 1, Run: i})
		}
	}
	return optima
}
