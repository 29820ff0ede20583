package nlpx

import (
	"context"
	"io"

	"github.com/nlpx-go/nlpx/internal/advice"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Problem is an objective and constraints. Only [Problem.SubjectTo] changes
// it; its other methods are safe for concurrent use.
type Problem struct {
	objective   *graph.Node
	maximize    bool
	source      *graph.Source
	constraints []Constraint
}

// Minimize returns the problem of making a scalar objective least.
func Minimize(objective any, constraints ...Constraint) *Problem {
	p := &Problem{objective: operand(objective), source: callSite(1)}
	return p.add(constraints)
}

// Maximize returns the problem of making a scalar objective greatest.
func Maximize(objective any, constraints ...Constraint) *Problem {
	p := &Problem{objective: operand(objective), maximize: true, source: callSite(1)}
	return p.add(constraints)
}

// Satisfy returns the feasibility problem of finding any point that meets the constraints.
func Satisfy(constraints ...Constraint) *Problem {
	p := &Problem{source: callSite(1)}
	return p.add(constraints)
}

// SubjectTo adds constraints to p, and returns p. What was compiled from p
// stays as it is. A constraint that is added twice counts once.
func (p *Problem) SubjectTo(constraints ...Constraint) *Problem {
	if p == nil {
		p = &Problem{objective: nilProblem(), source: callSite(1)}
	}
	return p.add(constraints)
}

func nilProblem() *graph.Node {
	return graph.Fault("the Problem is nil", "make one with Minimize, Maximize or Satisfy")
}

func (p *Problem) add(constraints []Constraint) *Problem {
	for _, c := range constraints {
		if c.relation == nil {
			fault := graph.Fault("a Constraint is used before it is assigned", "make it with Le, Ge, Eq or Between")
			c.relation = &graph.Constraint{Left: fault, Right: fault, Source: callSite(2)}
		}
		p.constraints = append(p.constraints, c)
	}
	return p
}

// Check returns a [*Diagnostic] if p holds a fault or breaks the rules, and
// otherwise nil. It needs no solver.
func (p *Problem) Check() error {
	_, err := p.Compile()
	return err
}

// Compile checks p, and does once all the work that its solves share.
func (p *Problem) Compile() (*Compiled, error) {
	if p == nil {
		return nil, nilProblem().Err()
	}
	if p.objective != nil && p.objective.Err() != nil {
		return nil, graph.WithSource(p.objective, p.source).Err()
	}
	model, places := p.model()
	program, err := engine.Compile(model)
	if err != nil {
		return nil, err
	}
	return &Compiled{program, places}, nil
}

// Model returns p for packages rules, canon and autodiff, which take it through
// one stage at a time. Its constraints are in the order in which they were first added.
func (p *Problem) Model() *graph.Model {
	if p == nil {
		return &graph.Model{Objective: nilProblem()}
	}
	model, _ := p.model()
	return model
}

// model returns p for the engine, and the place of each constraint in it.
func (p *Problem) model() (*graph.Model, map[*graph.Constraint]int) {
	constraints := make([]graph.Constraint, 0, len(p.constraints))
	places := make(map[*graph.Constraint]int, len(p.constraints))
	for _, c := range p.constraints {
		if _, seen := places[c.relation]; seen {
			continue
		}
		places[c.relation] = len(constraints)
		labelled := *c.relation
		labelled.Label = c.label
		constraints = append(constraints, labelled)
	}
	return &graph.Model{Objective: p.objective, Maximize: p.maximize, Source: p.source, Constraints: constraints}, places
}

// Solve is [Problem.Compile] and then [Compiled.Solve]. The error is nil only with an answer.
func (p *Problem) Solve(ctx context.Context, options ...Option) (*Result, error) {
	return solve(ctx, p.Compile, options)
}

// Compiled is a problem that is ready to solve. It is immutable, so many
// goroutines may solve it at once, each with its own parameters and start.
type Compiled struct {
	program *engine.Program
	places  map[*graph.Constraint]int
}

func (c *Compiled) checked() (*Compiled, error) {
	if c == nil || c.program == nil {
		return nil, &Diagnostic{Cause: "the problem is not compiled", Fix: "call Problem.Compile, and check its error"}
	}
	return c, nil
}

// Solve seeks a local optimum. The error is nil only if it finds one, that
// is, with the status [Solved] or [Acceptable]. Otherwise the error is
//
//   - [ErrNotSolved], if the solver ended in another way. The Result then says
//     how, and holds the last point. If ctx ended it, the error is ctx's too.
//   - a [*Diagnostic], for a fault in an option, a parameter or a start.
//   - [ErrOption], [ErrUnsupported] or [ErrUnavailable], from the solver. After
//     a crash there may be a Result with the last point.
func (c *Compiled) Solve(ctx context.Context, options ...Option) (*Result, error) {
	return solve(ctx, c.checked, options)
}

// A Summary describes a compiled problem, at its parameters' own values.
type Summary struct {
	// Variables and Constraints count scalars as written.
	Variables, Constraints int
	// These give the size of the smooth problem that the solver receives.
	SmoothVariables, SmoothConstraints int
	JacobianNonzeros, HessianNonzeros  int
	// Convex says that the problem also obeys the rules of disciplined convex programming.
	Convex bool
	// Warnings tell of what is allowed but may go wrong, such as unused entries of a
	// variable, starts outside bounds, redundant equalities and badly scaled rows.
	Warnings []*Diagnostic
}

// Summary returns the size of c, whether it is convex, and any warnings. It
// searches for those on each call, which a solve does not.
func (c *Compiled) Summary() Summary {
	if _, err := c.checked(); err != nil {
		return Summary{}
	}
	s := c.program.Summary()
	return Summary{
		Variables: s.Variables, Constraints: s.Constraints,
		SmoothVariables: s.SmoothVariables, SmoothConstraints: s.SmoothConstraints,
		JacobianNonzeros: s.JacobianNonzeros, HessianNonzeros: s.HessianNonzeros,
		Convex: s.Convex, Warnings: advice.Warnings(c.program),
	}
}

// WriteSmooth writes, for people, the smooth problem that the solver receives.
func (c *Compiled) WriteSmooth(w io.Writer) error {
	if _, err := c.checked(); err != nil {
		return err
	}
	return c.program.WriteSmooth(w)
}
