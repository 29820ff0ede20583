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

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// bestOf solves from BestOf random starts, or the shard's share of them, and
// gives the best. Each run has its own random stream and ties go to the
// earlier run, so the result depends neither on Jobs nor on the division into shards.
func (j *job) bestOf(ctx context.Context) (*Result, error) {
	const sameOptimum = 10 // in tolerances as asked for: an answer may buy some objective with its violation
	asked := max(canon.Tolerance, j.Tolerance)
	rules := Rules{Total: j.BestOf, Maximize: j.problem.Model.Written.Maximize, SameOptimum: sameOptimum * asked}
	_, drew := j.draw(0)
	if drew {
		j.State = nil // it belongs to another start than those drawn
	} else {
		rules.Total = 1
	}
	c := &contest{rules: rules, total: j.Shard.Size(rules.Total), progress: j.Progress}
	if c.total == 0 {
		return emptyPart(j.Shard, rules), nil
	}
	best, sharded := j.hold(ctx, c), j.Shard.Count > 0
	// Where all runs of a shard broke off, those of the others may not have.
	if best.refused() || best.isVoid() && !sharded {
		return nil, best.err
	}
	if !drew {
		best.note("one run only: no variable has a sample box, or finite bounds without a start, to draw starts from")
	}
	r, err := j.conclude(ctx, best)
	if r == nil {
		return nil, err
	}
	r.Runs, r.Optima = c.runs, rules.optima(c.runs)
	if sharded {
		r.Part = &Part{
			Shard: j.Shard, Rules: rules, Best: c.bestRun, Class: c.bestClass, Message: r.Message, Err: best.err,
			Interrupted: ctx.Err() != nil || slices.ContainsFunc(c.runs, func(run Run) bool { return run.Status == solver.Interrupted }),
		}
	}
	r.noteCutShort(c.total)
	return r, err
}

// noteCutShort says so if fewer runs were made than planned.
func (r *Result) noteCutShort(planned int) {
	if made := len(r.Runs); made < planned {
		r.Message = withNote(r.Message, fmt.Sprintf("the best of %d runs: the rest of the %d were cut short", made, planned))
	}
}

// hold makes the runs, and returns the best attempt with the times of all.
func (j *job) hold(ctx context.Context, c *contest) *attempt {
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
	return best
}

// work makes runs until none is left.
func (j *job) work(ctx context.Context, c *contest) {
	for {
		run, ok := c.next(j.hasTime(ctx))
		if !ok {
			return
		}
		starts, _ := j.draw(j.Shard.Piece(run))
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
