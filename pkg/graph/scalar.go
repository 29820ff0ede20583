package graph

import (
	"cmp"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/stack"
)

// Loops and .nl files make millions of operations on scalars. These have no
// state, but a few bytes of facts, which the garbage collector need not scan.
// The functions here are those of state.go, entry.go and sum.go for such nodes.
// Each is given the origin of the node's user, which the parts of an expansion take.

// isPlain reports whether n is a scalar that is lowered without a state.
func (n *Node) isPlain() bool {
	const plain = 1<<opAdd | 1<<opSub | 1<<opMul | 1<<opCall | 1<<opExpand | 1<<opPick
	return n.shape.rank == 0 && plain>>n.op&1 != 0
}

// facts are what a lowering knows of a plain node. A pick needs none.
type facts struct {
	one   Scalar // 1 + its scalar, or 0 before it is built
	spine int32  // the length of the longest chain of plain nodes below it that it is sure to need
	uses  uint8  // as in state
	width uint8  // as in state, or 0 before it is met
	inner bool   // it is part of an expansion
}

func (f *facts) origin(n, ofUser *Node) *Node {
	if f.inner {
		return cmp.Or(ofUser, n)
	}
	return n
}

// operands returns the nodes that the value of a plain node is made from.
func (n *Node) operands() []*Node {
	if n.op == opExpand {
		return n.detail.(*expansion).body[:]
	}
	return n.args
}

// visit is stateOf for any scalar.
func (l *lowering) visit(n, origin *Node) (spine int32, width uint8) {
	switch {
	case n.op == opLiteral:
		return 0, 1
	case n.op == opPick:
		l.stateOf(n.args[0], origin).want(1)
		return 0, 1
	case !n.isPlain():
		l.stateOf(n, origin).want(1)
		return 0, 1
	}
	f := l.facts.slot(n)
	if f.width != 0 {
		if f.uses == 1 {
			l.room.keep(n)
		}
		f.uses = min(f.uses+1, 2)
		return f.spine, f.width
	}
	if l.depth.Enter() {
		l.checkDepth(n)
		*f = stack.Fresh(func() facts { return l.newFacts(n, origin) })
	} else {
		*f = l.newFacts(n, origin)
	}
	l.depth.Leave()
	return f.spine, f.width
}

func (l *lowering) newFacts(n, origin *Node) facts {
	f, terms, narrow := facts{uses: 1, width: 1, inner: origin != nil}, 0, 0
	if n.op == opExpand {
		l.meetArguments(n, origin)
		origin = cmp.Or(origin, n)
	}
	for _, arg := range n.operands() {
		spine, width := l.visit(arg, origin)
		f.spine, terms = max(f.spine, spine+1), terms+int(width)
		if width <= widestMerge {
			narrow += int(width)
		}
	}
	switch n.op {
	case opAdd, opSub, opExpand:
		f.width = uint8(min(terms, math.MaxUint8))
	case opMul:
		if c, _, scales := n.scaling(); scales && c == 0 {
			f.spine = 0
		}
	}
	l.room.countPlain(n, f.width, narrow)
	return f
}

// scaling returns the literal factor of a product of scalars, if it has one, and the other.
func (n *Node) scaling() (c float64, other *Node, ok bool) {
	for i, factor := range n.args {
		if factor.op == opLiteral {
			return factor.Literal().At(0), n.args[1-i], true
		}
	}
	return 0, nil, false
}

// scalar is entry for any scalar.
func (l *lowering) scalar(n, origin *Node) Scalar {
	switch {
	case n.op == opLiteral:
		return l.out.Number(n.Literal().At(0))
	case n.op == opPick:
		return l.entry(*l.states.slot(n.args[0]), n.k)
	case !n.isPlain():
		return l.entry(*l.states.slot(n), 0)
	}
	f := l.facts.slot(n)
	if f.one != 0 {
		return f.one - 1
	}
	origin = f.origin(n, origin)
	terms, coefs, full := len(l.terms), len(l.coefs), l.depth.Enter()
	if f.spine > stretch && l.depth%(2*stretch) == 0 {
		l.buildSpine(n, origin)
	}
	if full {
		l.checkDepth(origin)
		f.one = stack.Fresh(func() Scalar { return l.buildPlain(n, f, origin) }) + 1
	} else {
		f.one = l.buildPlain(n, f, origin) + 1
	}
	l.depth.Leave()
	l.terms = l.terms[:terms]
	l.coefs = l.coefs[:coefs]
	return f.one - 1
}

func (l *lowering) buildPlain(n *Node, f *facts, origin *Node) Scalar {
	terms, coefs := len(l.terms), len(l.coefs)
	switch n.op {
	case opExpand:
		return l.scalar(n.operands()[0], origin)
	case opCall:
		for _, arg := range n.args {
			l.push(l.scalar(arg, origin))
		}
		return l.emitter(origin).Call(n.Atom(), l.terms[terms:]...)
	}
	return l.sum(origin, l.pushPlainTerms(n, f, origin, 1, 0), terms, coefs)
}

// pushScalar is pushOperand for any scalar.
func (l *lowering) pushScalar(n, origin *Node, weight float64, depth int) (offset float64) {
	switch {
	case n.op == opLiteral:
		return weight * n.Literal().At(0)
	case !n.isPlain():
		return l.pushOperand(*l.states.slot(n), 0, weight, depth)
	case n.op != opCall && n.op != opPick && depth < deepestMerge && n.mayMerge():
		if f := l.facts.slot(n); f.uses == 1 {
			return l.pushPlainTerms(n, f, f.origin(n, origin), weight, depth+1)
		}
	}
	l.pushTerm(weight, l.scalar(n, origin))
	return 0
}

func (l *lowering) pushPlainTerms(n *Node, f *facts, origin *Node, weight float64, depth int) (offset float64) {
	depth = depthWithin(f.width, depth)
	switch n.op {
	case opExpand:
		return l.pushScalar(n.operands()[0], origin, weight, depth)
	case opAdd:
		return l.pushScalar(n.args[0], origin, weight, depth) + l.pushScalar(n.args[1], origin, weight, depth)
	case opSub:
		return l.pushScalar(n.args[0], origin, weight, depth) + l.pushScalar(n.args[1], origin, -weight, depth)
	}
	switch c, other, scales := n.scaling(); {
	case !scales:
		x, y := l.scalar(n.args[0], origin), l.scalar(n.args[1], origin)
		l.pushTerm(weight, l.emitter(origin).Product(x, y))
	case other.op == opMul && isModerate(weight*c):
		return l.pushScalar(other, origin, weight*c, depth)
	case c != 0:
		l.pushTerm(weight*c, l.scalar(other, origin))
	}
	return 0
}

// A long chain of scalars, as a loop makes, is built from the bottom up in
// stretches of this length. Growing a stack for all of it would take longer than building it.
const stretch = 32

// buildSpine builds ahead the longest chain of scalars that n is sure to need.
func (l *lowering) buildSpine(n, origin *Node) {
	type stop struct{ node, origin *Node }
	var stops []stop
	for step, f := 1, l.facts.slot(n); f.spine > 1 && f.one == 0; step++ {
		if step%stretch == 0 {
			stops = append(stops, stop{n, origin})
			f.uses = 2 // or a sum would take it apart again
		}
		below := func(arg *Node) bool { return arg.isPlain() && l.facts.slot(arg).spine == f.spine-1 }
		n = n.operands()[slices.IndexFunc(n.operands(), below)]
		f = l.facts.slot(n)
		origin = f.origin(n, origin)
	}
	for _, s := range slices.Backward(stops) {
		l.scalar(s.node, s.origin)
	}
}
