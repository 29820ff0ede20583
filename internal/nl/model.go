package nl

import (
	"errors"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/stack"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A builder turns a problem into a model.
type builder struct {
	*problem
	piecewise bool // nonsmooth atoms give way to their twins
	x         *graph.Node
	// variables has the unknowns and then the defined variables, each built on first use.
	variables []*graph.Node
	next      int // the token to read
	depth     stack.Depth

	// pieces counts the uses of piecewise atoms so far, and hasPieces marks the defined variables that have one.
	pieces    int
	hasPieces []bool

	kinked bool              // the model has a nonsmooth atom of a variable
	jump   *graph.Diagnostic // about its first operator that the rules never allow
	fault  *graph.Diagnostic
}

func newBuilder(p *problem, piecewise bool) *builder {
	shape := graph.Vector(len(p.start))
	lower, upper := make([]float64, len(p.bounds)), make([]float64, len(p.bounds))
	// Every variable has a start, so a multistart would draw none without a sample box.
	sampleLower, sampleUpper := slices.Clone(p.start), slices.Clone(p.start)
	for j, b := range p.bounds {
		lower[j], upper[j] = b.Lo, b.Hi
		if b.Lo < b.Hi && !math.IsInf(b.Hi-b.Lo, 0) {
			sampleLower[j], sampleUpper[j] = b.Lo, b.Hi
		}
	}
	x := graph.NewVariable(graph.Variable{
		Name: "x", Shape: shape, Source: &graph.Source{File: p.where.path},
		Lower: graph.Dense(shape, lower), Upper: graph.Dense(shape, upper), Start: graph.Dense(shape, p.start),
		SampleLower: graph.Dense(shape, sampleLower), SampleUpper: graph.Dense(shape, sampleUpper),
	})
	count := len(p.start) + len(p.defined)
	return &builder{problem: p, piecewise: piecewise, x: x, variables: make([]*graph.Node, count), hasPieces: make([]bool, count)}
}

func (b *builder) model(labels []string) (*graph.Model, error) {
	if err := graph.WithSource(b.x, &graph.Source{File: b.where.path}).Err(); err != nil {
		return nil, err
	}
	m := &graph.Model{Declared: []*graph.Node{b.x}, Constraints: make([]graph.Constraint, len(b.rows))}
	if len(b.objectives) > 0 {
		f := &b.objectives[0]
		m.Objective, m.Maximize, m.Source = b.function(f), f.maximize, b.where.source(f.place)
	}
	for i := range b.rows {
		c := within(b.function(&b.rows[i]), b.rowBounds[i])
		c.Label, c.Source = labels[i], b.where.source(b.rows[i].place)
		m.Constraints[i] = c
	}
	if b.fault != nil {
		return nil, b.fault
	}
	return m, nil
}

func within(body *graph.Node, bounds graph.Interval) graph.Constraint {
	switch {
	case bounds.Lo == bounds.Hi:
		return graph.Constraint{Left: body, Relation: graph.Equal, Right: graph.Number(bounds.Hi)}
	case math.IsInf(bounds.Lo, -1):
		return graph.Constraint{Left: body, Relation: graph.LessEqual, Right: graph.Number(bounds.Hi)}
	case math.IsInf(bounds.Hi, 1):
		return graph.Constraint{Left: body, Relation: graph.GreaterEqual, Right: graph.Number(bounds.Lo)}
	}
	return graph.Constraint{Floor: graph.Number(bounds.Lo), Left: body, Relation: graph.LessEqual, Right: graph.Number(bounds.Hi)}
}

func (b *builder) function(f *function) *graph.Node {
	resume := b.next
	b.next = f.root
	terms := make([]*graph.Node, 0, 4)
	if n := b.expression(nil); !isZero(n) {
		terms = append(terms, n)
	}
	b.next = resume
	// From this length on, an inner product takes less room than a node for each term.
	const long = 4
	if shape := graph.Vector(len(f.coefs)); len(f.coefs) >= long && slices.Max(f.variables) < len(b.start) {
		return total(append(terms, graph.MatMul(graph.Dense(shape, f.coefs), graph.Index(b.x, graph.List(shape, f.variables)))))
	}
	for k, j := range f.variables {
		terms = append(terms, scaled(f.coefs[k], b.variable(j)))
	}
	return total(terms)
}

// variable returns an unknown or a defined variable. As in AMPL, the latter
// must have a value even if only a branch that is not taken uses it.
func (b *builder) variable(j int) *graph.Node {
	switch before := b.pieces; {
	case b.hasPieces[j]:
		b.pieces++
	case b.variables[j] != nil:
	case j < len(b.start):
		b.variables[j] = graph.Index(b.x, graph.Single(j))
	default:
		b.variables[j] = b.deeper(func() *graph.Node { return b.function(&b.defined[j-len(b.start)]) })
		b.hasPieces[j] = b.pieces > before
	}
	return b.variables[j]
}

func (b *builder) deeper(build func() *graph.Node) *graph.Node {
	defer b.depth.Leave()
	if b.depth.Enter() {
		return stack.Fresh(build)
	}
	return build()
}

// check notes the first fault, which is a constant outside a domain, with its place.
func (b *builder) check(n *graph.Node, at place) *graph.Node {
	if err := n.Err(); err != nil && b.fault == nil {
		d, _ := errors.AsType[*graph.Diagnostic](err)
		b.fault = b.where.diagnostic(at, d.Cause, d.Fix)
	}
	return n
}

func constant(n *graph.Node) (v float64, ok bool) {
	if a := n.Literal(); a != nil {
		return a.At(0), true
	}
	return 0, false
}

func isZero(n *graph.Node) bool {
	v, ok := constant(n)
	return ok && v == 0
}

func scaled(c float64, n *graph.Node) *graph.Node {
	if c == 1 {
		return n
	}
	return graph.Mul(graph.Number(c), n)
}

// total adds terms up in a balanced tree, which lowers to few, wide sums.
func total(terms []*graph.Node) *graph.Node {
	switch len(terms) {
	case 0:
		return graph.Number(0)
	case 1:
		return terms[0]
	}
	half := len(terms) / 2
	return graph.Add(total(terms[:half]), total(terms[half:]))
}

func apply(atom *graph.Atom, args ...*graph.Node) *graph.Node {
	return graph.Apply(atom, graph.Whole, args...)
}
