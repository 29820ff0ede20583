package engine

import (
	"cmp"
	"sync"
	"time"
)

// A contest hands out the runs of a multistart, records how each ended, and keeps the best attempt.
type contest struct {
	rules    Rules
	total    int            // of the runs to make here
	progress func(Progress) // may be nil

	mu                              sync.Mutex
	runs                            []Run
	best                            *attempt
	bestClass                       Class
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
	if class := a.class(); c.best == nil || cmp.Or(c.rules.compare(class, c.runs[run], c.bestClass, c.runs[c.bestRun]), run-c.bestRun) < 0 {
		c.best, c.bestClass, c.bestRun = a, class, run
	}
	if c.progress != nil {
		c.progress(Progress{Done: c.done, Total: c.total, Best: c.runs[c.bestRun]})
	}
}
