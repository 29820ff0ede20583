package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/bench/internal/families"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/internal/nl"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

const (
	workerCommand = "worker"
	// tolerance is that of every solver.
	tolerance = 1e-8
)

// A worker measures nlpx in a process of its own.
type worker struct {
	ctx context.Context
	out *json.Encoder
}

// work does the task that the first argument names.
func work(ctx context.Context, arguments []string, out io.Writer) error {
	w := worker{ctx, json.NewEncoder(out)}
	tasks := map[string]struct {
		arguments int
		do        func([]string) error
	}{
		"oracles": {2, w.onFamily(w.oracles)}, "solve": {2, w.onFamily(w.solve)},
		"transport": {2, w.onFamily(w.transport)}, "multistart": {2, w.onFamily(w.multistart)},
		"nl-oracles": {1, w.nlOracles}, "nl-solver": {3, w.nlSolver}, "kernel": {2, w.kernel},
	}
	if len(arguments) == 0 || tasks[arguments[0]].do == nil || tasks[arguments[0]].arguments != len(arguments)-1 {
		return fmt.Errorf("%q is no task of a worker", arguments)
	}
	return tasks[arguments[0]].do(arguments[1:])
}

func (w worker) emit(m measurement) { _ = w.out.Encode(m) } // the runner notices a step that is missing
func (w worker) ready()             { w.emit(measurement{}.as(readyStep)) }

// onFamily gives a task the family and the file of data that its arguments name.
func (w worker) onFamily(task func(families.Family, families.Data) error) func([]string) error {
	return func(arguments []string) error {
		f, nameErr := families.Named(arguments[0])
		d, dataErr := families.Load(arguments[1])
		if err := errors.Join(nameErr, dataErr); err != nil {
			return err
		}
		w.ready()
		return task(f, d)
	}
}

func (w worker) oracles(f families.Family, d families.Data) error {
	w.emit(timed(buildStep, usualBudget, func() error {
		return families.Probe(f.Problem(d), func(*solver.NLP) error { return nil })
	}))
	return families.Probe(f.Problem(d), func(p *solver.NLP) error { return w.evaluate(p, usualBudget) })
}

// evaluate times all oracles, after a call that touches their memory.
func (w worker) evaluate(p *solver.NLP, budget time.Duration) error {
	e := families.NewEvaluation(p)
	if err := e.Next(); err != nil {
		return err
	}
	w.ready()
	m := timed(evaluateStep, budget, e.Next)
	m.Variables = len(p.Start)
	w.emit(m)
	return nil
}

func timedSolve(step string, budget time.Duration, solve func() (*nlpx.Result, error)) measurement {
	var result *nlpx.Result
	m := timed(step, budget, func() (err error) {
		result, err = solve()
		return err
	})
	if m.finished() {
		m.Objective, m.Unique, m.Iterations = result.Objective, result.Global, result.Iterations
	}
	return m
}

func (w worker) solve(f families.Family, d families.Data) error {
	accuracy := nlpx.WithTolerance(tolerance)
	m := timedSolve(solveStep, usualBudget, func() (*nlpx.Result, error) { return f.Problem(d).Solve(w.ctx, accuracy) })
	w.emit(m)

	problem, next := f.Parametric(d)
	compiled, err := problem.Compile()
	if err != nil {
		return err
	}
	first, err := compiled.Solve(w.ctx, accuracy)
	if err != nil {
		return err
	}
	w.ready()
	m = timedSolve(resolveStep, 0, func() (*nlpx.Result, error) {
		return compiled.Solve(w.ctx, accuracy, next, nlpx.WithStartFrom(first))
	})
	w.emit(m)
	return nil
}

func (w worker) nlOracles(arguments []string) error {
	file, err := nl.Load(arguments[0], canon.Check)
	if err != nil {
		return err
	}
	program, err := engine.Compile(file.Model)
	if err != nil {
		return err
	}
	_, run, err := program.Smooth()
	if err != nil {
		return err
	}
	return w.evaluate(program.NLP(run), cuteBudget)
}

// nlSolver reports builtin's own time on a .nl file, given a budget and a limit.
func (w worker) nlSolver(arguments []string) error {
	file, fileErr := nl.Load(arguments[0], canon.Check)
	budget, budgetErr := time.ParseDuration(arguments[1])
	limit, limitErr := time.ParseDuration(arguments[2])
	if err := errors.Join(fileErr, budgetErr, limitErr); err != nil {
		return err
	}
	w.ready()
	ctx, stop := cpuDeadline(w.ctx, budget+limit)
	defer stop()
	var program *engine.Program
	var result *engine.Result
	var inSolver, inAll time.Duration
	m := timed(solverStep, budget, func() (err error) {
		began := time.Now()
		// A program would keep the solver's analysis for the next round, as Ipopt cannot.
		if program, err = engine.Compile(file.Model); err != nil {
			return err
		}
		if result, err = program.Solve(ctx, engine.Options{Solver: ipm.Solver{}, Options: solver.Options{Tolerance: tolerance}}); err != nil {
			return err
		}
		inSolver, inAll = inSolver+result.Solver, inAll+time.Since(began)
		if !result.Status.OK() {
			return errors.New(string(result.Status))
		}
		return nil
	})
	if inSolver > 0 { // or else no variable was left for the solver, and the whole time counts
		m = m.part(solverStep, inSolver.Seconds()/inAll.Seconds())
	}
	if m.finished() {
		m.Variables = program.Summary().SmoothVariables
		m.Objective, m.Unique, m.Iterations = result.Objective, result.Global, result.Iterations
	} else if ctx.Err() != nil {
		m.Status = stopped
	}
	w.emit(m)
	return nil
}

// cpuDeadline returns a context that ends after some CPU time, which is what limits the peers.
func cpuDeadline(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	ctx, stop := context.WithCancel(ctx)
	end := cpuTime() + limit
	go func() {
		defer stop()
		for ctx.Err() == nil && cpuTime() < end {
			time.Sleep(100 * time.Millisecond)
		}
	}()
	return ctx, stop
}
