package engine

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"time"
)

// A contest hands out the runs of a multistart, records how each ended, and keeps the best attempt.
type contest struct {
	maximize bool
	total    int
	progress func(Progress) // may be nil

	mu                              sync.Mutex
	runs                            []Run
	best                            *attempt
	bestRun, done                   int
	elapsed, derivatives, transport time.Duration
}

// next returns the number of a run to make. The first is made even without
// time, to have a result; and each that is handed out is made, to leave no gap.
func (c *contest) next(hasTime bool) (run int, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if run = len(c.runs); run == c.total || run > 0 && !hasTime {
		return 0, false
	}
	c.runs = append(c.runs, Run{})
	return run, true
}

func (c *contest) enter(a *attempt, run int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.done++
	c.runs[run] = Run{Status: a.Status, Message: a.Message, Objective: a.verdict.Objective, Violation: a.verdict.Violation, Iterations: a.Iterations}
	c.elapsed, c.derivatives, c.transport = c.elapsed+a.elapsed, c.derivatives+a.derivatives, c.transport+a.Transport
	if c.best == nil || cmp.Or(slices.Compare(c.rank(a), c.rank(c.best)), run-c.bestRun) < 0 {
		c.best, c.bestRun = a, run
	}
	if c.progress != nil {
		c.progress(Progress{Done: c.done, Total: c.total, Best: c.runs[c.bestRun]})
	}
}

// cost is an objective, such that less is better.
func (c *contest) cost(objective float64) float64 {
	if c.maximize {
		return -objective
	}
	return objective
}

// rank orders attempts, the best first: answers, then feasible points, each by
// objective; then the rest by violation; then those that broke off, with a point or else without.
func (c *contest) rank(a *attempt) []float64 {
	switch {
	case a.err != nil && a.noPoint:
		return []float64{5}
	case a.err != nil:
		return []float64{4}
	case a.Status.OK():
		return []float64{0, c.cost(a.verdict.Objective)}
	case a.verdict.Fault == "":
		return []float64{1, c.cost(a.verdict.Objective)}
	case !math.IsNaN(a.verdict.Violation):
		return []float64{2, a.verdict.Violation}
	}
	return []float64{3}
}

// optima groups the answers by objective, the best first. Each is compared with
// the best of its group, so that a chain of small differences cannot join two.
func (c *contest) optima(tolerance float64) []Optimum {
	var answers []int
	for i, run := range c.runs {
		if run.Status.OK() {
			answers = append(answers, i)
		}
	}
	slices.SortStableFunc(answers, func(a, b int) int { return cmp.Compare(c.cost(c.runs[a].Objective), c.cost(c.runs[b].Objective)) })
	var optima []Optimum
	for _, i := range answers {
		objective, last := c.runs[i].Objective, len(optima)-1
		if last >= 0 && math.Abs(objective-optima[last].Objective) <= tolerance*max(1, math.Abs(objective)) {
			optima[last].Count++
		} else {
			optima = append(optima, Optimum{Objective: objective, Count: 1, Run: i})
		}
	}
	return optima
}
