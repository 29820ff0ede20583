// Package engine runs the pipeline that every front end shares: it compiles a
// model, hands the smooth problem to a solver, and judges the answer on the
// model as it was written.
package engine

import (
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"github.com/nlpx-go/nlpx/internal/autodiff"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/internal/scale"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Program is a compiled model. Goroutines may share it.
type Program struct {
	problem *canon.Problem
	*form
	// through is the last form that let variables cross their poles, or nil.
	through     atomic.Pointer[form]
	own         *canon.Instance // at the parameters' own values
	fingerprint func() string
	ownIsConvex func() bool
	ownUnits    func() *scale.Units
}

// A form is the compiled functions of the smooth problem.
type form struct {
	oracles *autodiff.Program
	// free lists the variables that may cross their poles.
	free       []int
	evaluators sync.Pool
	jacobians  sync.Pool    // of *[]float64
	memo       atomic.Value // what the built-in solver keeps from one solve to the next
}

func newForm(functions flat.NLP, free []int) (*form, error) {
	oracles, err := autodiff.Compile(functions)
	f := &form{oracles: oracles, free: free}
	f.evaluators.New = func() any { return oracles.NewEvaluator() }
	f.jacobians.New = func() any { return new(make([]float64, oracles.Jacobian.Len())) }
	return f, err
}

// Compile checks a model against the rules and does all symbolic work. A fault is a [*graph.Diagnostic].
func Compile(m *graph.Model) (*Program, error) {
	if err := limits.CheckEnvironment(); err != nil {
		return nil, err
	}
	problem, err := canon.New(m)
	if err != nil {
		return nil, err
	}
	p := &Program{problem: problem, fingerprint: sync.OnceValue(problem.Fingerprint)}
	if p.form, err = newForm(problem.Smooth, nil); err != nil {
		if d, ok := errors.AsType[*graph.Diagnostic](err); ok && d.Source == nil {
			d.Source = m.Source
		}
		return nil, err
	}
	p.ownIsConvex = sync.OnceValue(func() bool { return p.own.Analysis().Convex() })
	p.ownUnits = sync.OnceValue(func() *scale.Units {
		starts, _ := p.own.Starts(nil) // only a given start can be at fault
		return p.own.Units(starts)
	})
	p.own, err = problem.Bind(nil)
	return p, err
}

// Summary describes the program.
func (p *Program) Summary() Summary {
	m, smooth, analysis := p.problem.Model, p.problem.Smooth, p.own.Analysis()
	return Summary{
		Variables: len(m.Variables), Constraints: len(m.Rows),
		SmoothVariables: len(smooth.Variables), SmoothConstraints: len(smooth.Rows),
		JacobianNonzeros: p.oracles.Jacobian.Len(), HessianNonzeros: p.oracles.Hessian.Len(),
		Convex: p.ownIsConvex(), Warnings: analysis.Warnings(),
	}
}

func (p *Program) isConvex(at *canon.Instance) bool {
	if at == p.own {
		return p.ownIsConvex()
	}
	return at.Analysis().Convex()
}

// Has reports whether a variable belongs to the program.
func (p *Program) Has(v *graph.Variable) bool { return p.problem.Model.Has(v) }

// Smooth returns the smooth problem, with its numbers at the model's own parameters and starts.
func (p *Program) Smooth() (*canon.Problem, *canon.Run, error) {
	starts, err := p.own.Starts(nil)
	if err != nil {
		return nil, nil, err
	}
	return p.problem, p.own.StartIn(p.ownUnits(), starts), nil
}

// WriteSmooth prints the smooth problem for people.
func (p *Program) WriteSmooth(w io.Writer) error {
	_, run, err := p.Smooth()
	if err != nil {
		return err
	}
	return run.Write(w)
}
