package autodiff

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// A term is one term of the Hessian, from the gradients g and h of two bases:
// weight·g·gᵀ if they are the same, and otherwise weight·(g·hᵀ + h·gᵀ).
type term struct {
	left, right flat.ID
	weight      sum
}

func (t term) isSymmetric() bool { return t.left == t.right }

// terms collects those of the Hessian.
type terms struct {
	all []term
	// For each base: 1 + its own term, and 1 + its latest term with an earlier base.
	of []struct{ own, pair int32 }
}

func (c *compiler) compileHessian() {
	if c.nonlinearNodes == 0 {
		return
	}
	c.current = &c.second
	c.add(&c.adjoints[c.nlp.Objective], one, c.weights)
	for i, id := range c.nlp.Rows {
		if c.marks[id]&curved != 0 {
			c.add(&c.adjoints[id], one, c.weights.plus(1+i))
		}
	}
	c.terms = terms{make([]term, 0, c.nonlinearNodes), make([]struct{ own, pair int32 }, len(c.facts))}
	c.sweep(curved, true)
	// The rows of a block are best read in the order in which they lie.
	slices.Reverse(c.terms.all)
	c.assemble(c.formBlocks(c.terms.all))
}

// addTerms adds the terms of a nonlinear node.
func (c *compiler) addTerms(id flat.ID, args []flat.ID, adjoint ref) {
	if c.nlp.Nodes[id].Op == flat.Product {
		c.addTerm(args[0], args[1], adjoint, true)
		return
	}
	f := &c.facts[id]
	for k, b := range args {
		for j, a := range args[:k+1] {
			if c.varies(a) && c.varies(b) {
				c.addTerm(a, b, c.times(adjoint, f.derivative(len(args)+j+k)), j != k)
			}
		}
	}
}

// addTerm adds the term of a second derivative by a and b, which is mixed if they are different arguments.
func (c *compiler) addTerm(a, b flat.ID, weight ref, mixed bool) {
	left, right := &c.facts[a], &c.facts[b]
	scales := c.times(left.scale, right.scale)
	if mixed && left.base == right.base {
		scales = c.times(c.literal(2), scales)
	}
	c.add(c.terms.weightOf(min(left.base, right.base), max(left.base, right.base)), weight, scales)
}

// weightOf returns the weight of a term on two bases. All terms on one base
// merge, and those on two do unless another pair comes between them.
func (t *terms) weightOf(earlier, later flat.ID) *sum {
	index := &t.of[later].pair
	if earlier == later {
		index = &t.of[later].own
	}
	if *index == 0 || t.all[*index-1].left != earlier {
		flat.Push(&t.all, term{left: earlier, right: later})
		*index = int32(len(t.all))
	}
	return &t.all[*index-1].weight
}

// sides returns the gradients of a term.
func (c *compiler) sides(t term) [2]gradient {
	return [2]gradient{c.facts[t.left].gradient, c.facts[t.right].gradient}
}

// work returns the number of entries in the outer product of a term.
func (c *compiler) work(t term) int {
	return int(c.facts[t.left].gradient.n) * int(c.facts[t.right].gradient.n)
}
