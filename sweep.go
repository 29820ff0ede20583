package nlpx

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"runtime"
	"slices"

	"github.com/nlpx-go/nlpx/internal/ordered"
)

// Sweep solves c once for each scenario, on all processors, and yields in the
// scenarios' order what [Compiled.Solve] returns for each. A scenario is the
// options, such as [WithParam], that its solve has after the common ones.
// [WithJobs] among those bounds how many solves proceed at once; each makes the
// runs of [WithBestOf] one by one, unless its scenario has a WithJobs of its own.
//
// A scenario that fails, or whose solver panics, yields its error, and the rest
// go on. A fault in the common options, a missing solver and the end of ctx
// yield one last error, without a Result. No solve that ctx cut short is yielded.
//
// Scenarios are drawn on the caller's goroutine, a bounded number ahead of the
// results, so memory does not grow with their number. Leaving the loop ends all solves.
func (c *Compiled) Sweep(ctx context.Context, scenarios iter.Seq[[]Option], common ...Option) iter.Seq2[*Result, error] {
	type outcome struct {
		result *Result
		err    error
	}
	var misuse error
	if ctx == nil || scenarios == nil {
		misuse = &Diagnostic{Source: callSite(1), Cause: "the context or the scenarios are nil", Fix: "give context.Background(), and an iterator such as slices.Values(list)"}
	}
	common = slices.Clone(common)
	return func(yield func(*Result, error) bool) {
		jobs, err := 0, misuse
		if err == nil {
			jobs, err = c.prepareSweep(ctx, common)
		}
		if err != nil {
			yield(nil, err)
			return
		}
		owed, drawnAll := 0, false
		inputs := func(next func([]Option) bool) {
			for scenario := range scenarios {
				if owed++; !next(slices.Concat(common, []Option{WithJobs(1)}, scenario)) {
					return
				}
			}
			drawnAll = true
		}
		solveOne := func(ctx context.Context, options []Option) (o outcome) {
			defer func() {
				if cause := recover(); cause != nil {
					o.err = fmt.Errorf("%w: it panicked: %v", ErrUnavailable, cause)
				}
			}()
			o.result, o.err = c.Solve(ctx, options...)
			return o
		}
		for o := range ordered.Map(ctx, inputs, jobs, solveOne) {
			if owed--; !yield(o.result, o.err) {
				return
			}
		}
		if owed > 0 || !drawnAll {
			yield(nil, ctx.Err())
		}
	}
}

// prepareSweep finds what would fail in every scenario.
func (c *Compiled) prepareSweep(ctx context.Context, common []Option) (jobs int, err error) {
	if _, err := c.checked(); err != nil {
		return 0, err
	}
	s, err := gather(c.program, common)
	if err != nil {
		return 0, err
	}
	if s.Log != nil {
		s.Jobs = 1 // or the logs would interleave
	}
	return cmp.Or(s.Jobs, runtime.GOMAXPROCS(0)), s.choice.Ready(ctx, s.Native)
}
