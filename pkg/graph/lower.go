package graph

import (
	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/internal/stack"
)

// emitter is backstage.Emitter, which says what each method does.
type emitter interface {
	Builder
	Origin(n *Node)
	Variable(v *Variable) Scalar
	Parameter(p *Parameter) Scalar
	DenseRow(coefs []float64, terms []Scalar) Scalar
	Assume(value Scalar, args []Scalar, curvature func() Curvature) Scalar
}

// A lowering turns expressions into scalars, on demand: it builds only the
// entries that are asked for and those that they need. Together with supports,
// which keep sums from asking for zeros, this makes a sparse expression cost
// what it stores and not what its shape suggests.
type lowering struct {
	out    emitter
	states table[*state]
	facts  table[facts]
	room   room // for the plain nodes
	depth  stack.Depth
	zero   Scalar
	// Stacks of the operands of the sums and calls in progress.
	terms []Scalar
	coefs []float64
	// Chunks from which states and their argument lists are cut.
	spareStates []state
	spareArgs   []*state
	made        int
	newest      *state // each state is newer than its arguments
	small       [len(smallNumbers)]*state
	sides       [3]side
	// What the limits allow.
	mostEntries, stepsLeft int
}

// newLowering returns a lowering that builds in out.
func newLowering(out emitter) *lowering {
	return &lowering{out: out, zero: out.Number(0), mostEntries: limits.Entries.Max(), stepsLeft: limits.Steps.Max()}
}

// Entries lowers nodes that broadcast to shape, and calls yield with each
// row-major position and the entry of each node there. If positions is nil it
// visits all but those where every node is a structural zero.
func (l *lowering) Entries(shape Shape, positions []int, nodes []*Node, yield func(position int, entries []Scalar)) error {
	f := firstFault(nodes...)
	if f == nil {
		f = l.guard(func() { l.entries(shape, positions, nodes, yield) })
	}
	if f != nil {
		return f.Err()
	}
	return nil
}

// nonzero returns the positions at which some node is not a structural zero.
func nonzero(shape Shape, states []*state) support {
	if shape.rank == 0 {
		return nil
	}
	visited := support{}
	for _, s := range states {
		if a := s.node.Literal(); a == nil || a.shape.Size() != 1 || a.At(0) != 0 {
			visited = visited.union(s.support.stretched(s.node.shape, shape))
		}
	}
	if len(visited) == 0 && shape.rank < 2 {
		return nil
	}
	return visited
}

func (l *lowering) entries(shape Shape, visited support, nodes []*Node, yield func(int, []Scalar)) {
	var few [3]*state
	states := l.rootStates(few[:0], nodes)
	if visited == nil {
		visited = nonzero(shape, states)
	}
	for k := range l.demand(nodes[0], visited.count(shape)) {
		i := visited.at(k)
		for _, s := range states {
			l.push(l.entry(s, s.node.shape.stretched(shape, i)))
		}
		yield(i, l.terms)
		l.terms = l.terms[:0]
	}
}

// abort is the panic that carries a fault out of the recursion, as far as guard.
type abort struct{ fault *Node }

func (l *lowering) guard(f func()) (fault *Node) {
	defer func() {
		if p := recover(); p != nil {
			a, ok := p.(abort)
			if !ok {
				panic(p)
			}
			fault = a.fault
		}
	}()
	f()
	return nil
}
