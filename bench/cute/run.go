package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"strings"
	"sync"
	"time"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/nl"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Statuses beside those of a solver.
const (
	refused  solver.Status = "refused"
	broken   solver.Status = "error"
	panicked solver.Status = "panic"
)

// An outcome is what became of one problem.
type outcome struct {
	reference  problem
	status     solver.Status
	message    string
	iterations int
	// elapsed covers reading, compiling and solving.
	elapsed time.Duration
	// The judge gives these for an answer. Otherwise they are nlpx's own, and relative is NaN.
	objective, absolute, relative float64
}

// A runner solves problems.
type runner struct {
	options engine.Options
	judge   judge
	jobs    int
}

// runAll returns an error only if ctx ends or the solver refuses an option.
func (r runner) runAll(ctx context.Context, problems []problem) ([]outcome, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	outcomes, queue := make([]outcome, len(problems)), make(chan int)
	var workers sync.WaitGroup
	for range r.jobs {
		workers.Go(func() {
			for i := range queue {
				var err error
				if outcomes[i], err = r.run(ctx, problems[i]); errors.Is(err, solver.ErrOption) {
					stop(err)
				}
			}
		})
	}
	for i := 0; i < len(problems) && ctx.Err() == nil; i++ {
		queue <- i
	}
	close(queue)
	workers.Wait()
	return outcomes, context.Cause(ctx)
}

// run records an error in the outcome, and returns it too.
func (r runner) run(ctx context.Context, p problem) (o outcome, err error) {
	o = outcome{reference: p, status: refused, objective: math.NaN(), absolute: math.NaN(), relative: math.NaN()}
	began := time.Now()
	defer func() {
		if cause := recover(); cause != nil {
			o.status, o.message = panicked, fmt.Sprint(cause)
			r.logf("panic: %v\n%s", cause, debug.Stack())
		} else if err != nil {
			o.message = err.Error()
		}
		if o.elapsed == 0 {
			o.elapsed = time.Since(began)
		}
	}()
	path, title := p.path, p.name
	if p.rescaled != nil {
		path, title = p.rescaled.path, fmt.Sprintf("%s, with the factors %+v", p.name, p.rescaled.units)
	}
	r.logf("== %s\n", title)
	file, err := nl.Load(path, canon.Check)
	if err != nil {
		return o, err
	}
	program, err := engine.Compile(file.Model)
	if err != nil {
		return o, err
	}
	o.status = broken
	result, err := program.Solve(ctx, r.options)
	if err != nil {
		return o, err
	}
	o.elapsed, o.message, o.iterations = time.Since(began), result.Message, result.Iterations
	o.objective, o.absolute = result.Objective, result.Violation
	if p.rescaled != nil {
		o.message = strings.ReplaceAll(o.message, path, p.path)
		o.objective, o.absolute = o.objective/p.rescaled.objective, math.NaN()
	}
	if result.Status.OK() && p.comparable() {
		x := result.Variables[0].Value.Values()
		if p.rescaled != nil {
			x = p.rescaled.original(x)
		}
		e, err := r.judge.evaluate(p.path, x)
		if err != nil {
			return o, err
		}
		o.objective = e.objective
		o.absolute, o.relative = e.violation()
	}
	o.status = result.Status
	return o, nil
}

func (r runner) logf(format string, args ...any) {
	if r.options.Log != nil {
		fmt.Fprintf(r.options.Log, format, args...)
	}
}
