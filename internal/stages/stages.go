// Package stages runs the pipeline one stage at a time, for pkg/rules,
// pkg/canon and pkg/autodiff. It keeps them from showing a type of the pipeline.
package stages

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/nlpx-go/nlpx/internal/autodiff"
	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/internal/rules"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Checked is a model that obeys the rules, at its parameters' own values.
type Checked struct {
	problem  *canon.Problem
	instance *canon.Instance
}

// Check returns the first fault of a model, or its first violation of the rules.
func Check(model *graph.Model) (*Checked, error) {
	if model == nil {
		return nil, &graph.Diagnostic{Cause: "the model is nil", Fix: "give a graph.Model"}
	}
	if err := limits.CheckEnvironment(); err != nil {
		return nil, err
	}
	problem, err := canon.New(model)
	if err != nil {
		return nil, err
	}
	instance, err := problem.Bind(nil)
	return &Checked{problem, instance}, err
}

// Findings returns what the rules know of the model.
func (c *Checked) Findings() (objective graph.Interval, convex bool, warnings []*graph.Diagnostic) {
	a := c.instance.Analysis()
	return a.Range(c.problem.Model.Objective), a.Convex(), a.Warnings()
}

// Analyze returns what the rules know of an expression on its own, and its entries there.
func Analyze(n *graph.Node) (*rules.Analysis, []flat.ID, error) {
	if err := limits.CheckEnvironment(); err != nil {
		return nil, nil, err
	}
	m, entries, err := flat.LowerExpression(n)
	if err != nil {
		return nil, nil, err
	}
	analysis, err := canon.Analyze(m)
	return analysis, entries, err
}

// Smooth is the smooth problem of a model, at the model's own start.
type Smooth struct {
	*Checked
	run     *canon.Run
	program func() (*autodiff.Program, error)
}

// Rewrite returns the smooth problem of a model.
func Rewrite(model *graph.Model) (*Smooth, error) {
	c, err := Check(model)
	if err != nil {
		return nil, err
	}
	starts, err := c.instance.Starts(nil)
	if err != nil {
		return nil, err
	}
	run := c.instance.Start(starts)
	if run.Infeasible != "" {
		return nil, &graph.Diagnostic{Cause: "no point is feasible: " + run.Infeasible, Fix: "loosen or remove one of these"}
	}
	return &Smooth{c, run, sync.OnceValues(func() (*autodiff.Program, error) { return autodiff.Compile(c.problem.Smooth) })}, nil
}

// Rows counts those of the problem.
func (s *Smooth) Rows() int { return len(s.run.RowLower) }

// Write prints the problem for people.
func (s *Smooth) Write(w io.Writer) error { return s.run.Write(w) }

// NLP returns the problem as a solver receives it, sharing nothing that can be changed.
func (s *Smooth) NLP() (*solver.NLP, error) {
	run := s.run
	if len(run.Start) == 0 {
		return nil, &graph.Diagnostic{Cause: "the smooth problem has no variables", Fix: "it needs no solver; recover the empty point"}
	}
	program, err := s.program()
	if err != nil {
		return nil, err
	}
	evaluator := program.NewEvaluator()
	evaluator.Bind(run.Values)
	return &solver.NLP{
		Lower: slices.Clone(run.Lower), Upper: slices.Clone(run.Upper), Start: slices.Clone(run.Start),
		RowLower: slices.Clone(run.RowLower), RowUpper: slices.Clone(run.RowUpper), Linear: slices.Clone(program.Linear),
		Jacobian: clone(program.Jacobian), Hessian: clone(program.Hessian), Oracles: evaluator,
	}, nil
}

func clone(p solver.Pattern) solver.Pattern {
	return solver.Pattern{Rows: slices.Clone(p.Rows), Cols: slices.Clone(p.Cols)}
}

// Values returns the model's variables at a point of the smooth problem, and what the model makes of them.
func (s *Smooth) Values(x []float64) (map[*graph.Variable]*graph.Array, canon.Verdict, error) {
	if len(x) != len(s.run.Start) {
		return nil, canon.Verdict{}, fmt.Errorf("the point has %d entries, but the smooth problem has %d variables", len(x), len(s.run.Start))
	}
	unknowns := s.run.Unknowns(x)
	values := map[*graph.Variable]*graph.Array{}
	for _, block := range s.problem.Model.VariableBlocks {
		values[block.Of] = backstage.Array(block.Of, unknowns[block.First:][:block.Of.Count()])
	}
	return values, s.run.Judge(unknowns, canon.Tolerance), nil
}

// Duals returns those of the model's constraints, from an optimum and the multipliers of its rows.
func (s *Smooth) Duals(x, y []float64) ([]*graph.Array, error) {
	if len(y) != s.Rows() {
		return nil, fmt.Errorf("there are %d multipliers, but the smooth problem has %d rows", len(y), s.Rows())
	}
	if len(x) == 0 {
		return s.run.Duals(y, nil), nil
	}
	nlp, err := s.NLP()
	if err != nil {
		return nil, err
	}
	z := kkt.Gradient(nlp.Oracles, nlp.Jacobian, x, y)
	s.run.Release(y, z, nlp.Jacobian.Rows, nlp.Jacobian.Cols, func(dst []float64) { _ = nlp.Oracles.Jacobian(dst, x) })
	return s.run.Duals(y, z), nil
}

// A Seal carries a Smooth inside a public type. Embedded under an unexported
// name it adds nothing to that type's API, yet [Open] works from any package.
type Seal struct{ smooth *Smooth }

// Sealed returns the seal of s.
func Sealed(s *Smooth) Seal { return Seal{s} }

func (s Seal) open() *Smooth { return s.smooth }

// Open returns what a value that embeds a [Seal] carries.
func Open[T interface{ open() *Smooth }](carrier *T) (*Smooth, error) {
	if carrier == nil || (*carrier).open() == nil {
		return nil, errors.New("the problem is empty: make it with canon.Rewrite, and check its error")
	}
	return (*carrier).open(), nil
}
