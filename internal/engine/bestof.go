package engine

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// bestOf solves from BestOf random starts and returns the best attempt, with
// the times of all. Each run has its own random stream and ties go to the
// earlier run, so the result does not depend on Jobs.
func (j *job) bestOf(ctx context.Context) (*attempt, []Run, []Optimum) {
	c := &contest{maximize: j.problem.Model.Written.Maximize, total: j.BestOf, progress: j.Progress}
	_, drew := j.draw(0)
	if drew {
		j.State = nil // it belongs to another start than those drawn
	} else {
		c.total = 1
	}
	jobs := cmp.Or(j.Jobs, runtime.GOMAXPROCS(0))
	if j.Log != nil {
		jobs = 1 // or the logs would interleave
	}
	if j.Progress != nil {
		j.Progress(Progress{Total: c.total})
	}
	var workers sync.WaitGroup
	for range min(jobs, c.total) - 1 {
		workers.Go(func() { j.work(ctx, c) })
	}
	j.work(ctx, c) // the caller's thread is awake, and its stack has grown
	workers.Wait()
	best := c.best
	best.elapsed, best.derivatives, best.Transport = c.elapsed, c.derivatives, c.transport
	if !drew {
		best.note("one run only: no variable has a sample box, or finite bounds without a start, to draw starts from")
	} else if c.done < c.total {
		best.note(fmt.Sprintf("the best of %d runs: the rest of the %d were cut short", c.done, c.total))
	}
	const sameOptimum = 10 // in tolerances: an answer may buy some objective with its violation
	return best, c.runs, c.optima(sameOptimum * j.tolerance())
}

// work makes runs until none is left.
func (j *job) work(ctx context.Context, c *contest) {
	for {
		run, ok := c.next(j.hasTime(ctx))
		if !ok {
			return
		}
		starts, _ := j.draw(run)
		a := j.attempt(ctx, starts)
		if c.enter(a, run); a.refused() {
			return
		}
	}
}

// solve calls the solver. In a multistart a panic ends only its own run: no
// caller could recover it there, and it would take the other runs' answers with it.
func (j *job) solve(ctx context.Context, nlp *solver.NLP, opts solver.Options) (_ solver.Result, err error) {
	if j.BestOf > 0 {
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("%w: it panicked: %v", solver.ErrUnavailable, cause)
			}
		}()
	}
	return j.Solver.Solve(ctx, nlp, opts)
}

func (j *job) draw(run int) (starts []float64, drew bool) {
	starts = slices.Clone(j.starts)
	// Neighbouring seeds of a PCG give related streams; ChaCha8's do not.
	var seed [32]byte
	binary.LittleEndian.PutUint64(seed[:], j.Seed)
	binary.LittleEndian.PutUint64(seed[8:], uint64(run))
	return starts, j.instance.Draw(starts, rand.New(rand.NewChaCha8(seed)))
}

func (j *job) hasTime(ctx context.Context) bool {
	return ctx.Err() == nil && (j.deadline.IsZero() || time.Now().Before(j.deadline))
}
