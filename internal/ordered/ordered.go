// Package ordered works through a stream on several goroutines, and keeps its order.
package ordered

import (
	"context"
	"iter"
	"sync"
)

// lead is how many inputs each worker may be ahead of the oldest result that
// is not yet yielded. It bounds the memory, and what waits behind a slow input.
const lead = 64

// Map yields f of each input, in order, with at most jobs calls of f in
// progress. The inputs are drawn on the caller's goroutine.
//
// When ctx ends Map ends too, and yields nothing that was completed since, as
// that may have been cut short. No call of f outlasts it.
func Map[In, Out any](ctx context.Context, inputs iter.Seq[In], jobs int, f func(context.Context, In) Out) iter.Seq[Out] {
	type task struct {
		input  In
		output chan Out // is closed empty if ctx has ended
	}
	return func(yield func(Out) bool) {
		const mostJobs = 1 << 12
		jobs := min(jobs, mostJobs)
		ctx, cancel := context.WithCancel(ctx)
		tasks := make(chan task, lead*jobs)
		var workers sync.WaitGroup
		defer func() {
			cancel()
			close(tasks)
			workers.Wait()
		}()
		work := func() {
			for t := range tasks {
				if ctx.Err() == nil {
					if out := f(ctx, t.input); ctx.Err() == nil {
						t.output <- out
					}
				}
				close(t.output)
			}
		}
		var pending []chan Out
		// drain yields what is ready, and waits while more than keep are pending.
		drain := func(keep int) bool {
			for ; len(pending) > keep || len(pending) > 0 && len(pending[0]) > 0; pending = pending[1:] {
				if out, ok := <-pending[0]; !ok || !yield(out) {
					return false
				}
			}
			return true
		}
		started := 0
		for input := range inputs {
			if started < jobs {
				workers.Go(work)
				started++
			}
			t := task{input, make(chan Out, 1)}
			tasks <- t
			pending = append(pending, t.output)
			if !drain(cap(tasks) - 1) {
				return
			}
		}
		drain(0)
	}
}
