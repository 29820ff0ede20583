// Package autodiff compiles the functions of a smooth problem to exact, sparse
// oracles for values, the gradient, the Jacobian and the Lagrangian's Hessian.
//
// [Compile] does all symbolic work once, and yields straight-line code over one
// array of numbers. An [Evaluator] owns that array, and allocates nothing.
//
// Values and local derivatives are computed in batches of like nodes, however
// the model was written. The gradient is a reverse sweep, and the Jacobian a
// sparse forward one, in which a wide gradient is one vector. The Hessian is
// Σ w·g·hᵀ, where g and h are the gradients of the arguments of a nonlinear
// node, and w is its adjoint times its local second derivative. Terms whose
// gradients share a wide pattern make one dense matrix product. What depends
// only on constants is computed while compiling, and what depends only on
// parameters once for each set of them.
package autodiff

import (
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A Program is compiled oracles. It is immutable, so goroutines may share it.
type Program struct {
	// Jacobian and Hessian are the patterns that evaluators fill.
	Jacobian, Hessian solver.Pattern
	// Linear marks the rows that are affine.
	Linear []bool

	layout
	variables int
	constants []constant
	weights   ref // σ, then y

	forward forward
	// bound runs once for a set of parameters, and first before second.
	bound, reverse, first, second stream
	// The numbers of the gradients, and the longest that an evaluator gathers.
	refs    []ref
	vectors []vector
	widest  int

	// Where the results are found, or how they are summed.
	objective         slot
	rows, gradient    []ref
	jacobian, hessian tally
	outers            []outer
	targets           []int32 // for each entry of the outers, that of the Hessian
	blocks            []block
	gaps              []gap
}

// A gap is entries of the Hessian that no block sets.
type gap struct{ from, to int32 }

// A constant is a node that depends on parameters, and its slot.
type constant struct {
	node flat.ID
	slot slot
}

// Compile returns the oracles of a problem, or a [*graph.Diagnostic] if they are past the limit on derivatives.
func Compile(nlp flat.NLP) (p *Program, err error) {
	var c *compiler
	defer func() {
		if r := recover(); r == (tooLarge{}) {
			p, err = nil, c.refusal()
		} else if r != nil {
			panic(r)
		}
	}()
	c = newCompiler(nlp)
	c.markUses()
	c.schedule()
	c.compileGradient()
	c.compileJacobian()
	c.compileHessian()
	return c.Program, nil
}

// tooLarge is the panic that ends a compilation at the limit on its slots, instructions or entries.
type tooLarge struct{}

// refusal blames the widest gradient so far. The compiler is nil if it was refused at once.
func (c *compiler) refusal() error {
	r := limits.Derivatives.Refuse("the code for the derivatives", "give long sums variables of their own and equalities")
	d := &graph.Diagnostic{Cause: r.Cause, Fix: r.Fix}
	if c == nil {
		return d
	}
	widest := int32(-1)
	for id := range c.facts {
		if source := c.nlp.SourceOf(flat.ID(id)); source != nil && c.facts[id].gradient.n > widest {
			d.Source, widest = source, c.facts[id].gradient.n
		}
	}
	return d
}

func checkSize(n int) {
	if n > limits.Derivatives.Max() {
		panic(tooLarge{})
	}
}
