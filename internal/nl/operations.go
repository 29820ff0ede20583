package nl

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/stack"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// always says of a branch that it is taken everywhere. It is a node apart from every other 1.
var always = graph.Dense(graph.Shape{}, []float64{1})

// expression builds the expression at b.next, and moves past it. Inside a
// branch, taken is 1 where that is taken and 0 elsewhere; outside it is nil.
func (b *builder) expression(taken *graph.Node) *graph.Node {
	t := b.tokens[b.next]
	b.next++
	switch t.code {
	case isNumber:
		return graph.Number(t.value)
	case isVariable:
		return b.variable(int(t.n))
	}
	var n *graph.Node
	if b.depth.Enter() {
		n = b.onFreshStack(t, taken)
	} else {
		n = b.operation(t, taken)
	}
	b.depth.Leave()
	return b.check(n, t.place)
}

// onFreshStack is apart from expression, whose variables its closure would move to the heap.
func (b *builder) onFreshStack(t token, taken *graph.Node) *graph.Node {
	return stack.Fresh(func() *graph.Node { return b.operation(t, taken) })
}

func (b *builder) operation(t token, taken *graph.Node) *graph.Node {
	switch t.code {
	case opIf, opImplies:
		return b.choice(t, taken)
	case opAnd, opForAll:
		return b.all(t, isTrue, taken)
	case opOr, opExists:
		return apply(isFalse, b.all(t, isFalse, taken))
	case opPiecewiseLinear:
		return b.piecewiseLinear(t, taken)
	}
	var few [2]*graph.Node
	args, piecesBefore := slices.Grow(few[:0], t.operands()), b.pieces
	for range t.operands() {
		args = append(args, b.expression(taken))
	}
	switch t.code {
	case opPlus, opSum:
		return total(args)
	case opMinus:
		return graph.Sub(args[0], args[1])
	case opTimes:
		return graph.Mul(args[0], args[1])
	case opNegate:
		return graph.Neg(args[0])
	case opLess:
		args = []*graph.Node{graph.Sub(args[0], args[1])}
	}
	op := &operators[t.code]
	// A domain would put a barrier where two pieces meet: with a bound on abs(x) in abs(x)^1.5, x could never change sign.
	if taken == nil && b.pieces > piecesBefore && op.atom.Domain != nil {
		taken = always
	}
	return b.call(op, t.place, slices.Clone(args), taken)
}

func (b *builder) call(op *operator, at place, args []*graph.Node, taken *graph.Node) (n *graph.Node) {
	switch {
	case op.jumps:
		if taken != nil && (op == &operators[opRemainder] || op == &operators[opQuotient]) {
			args[1] = apply(orOne, args[1], taken)
		}
		n = apply(op.atom, args...)
		b.noteJump(op, at, n)
	case op.atom.Class != graph.Smooth:
		n = b.kink(op, args)
	case taken != nil:
		n = guarded(op, args, taken)
	default:
		if op.atom.Domain == nil {
			return apply(op.atom, args...) // no message needs its place
		}
		return backstage.WithSourceInPlace(apply(op.atom, args...), b.where.source(at))
	}
	return graph.WithSource(n, b.where.source(at))
}

func (b *builder) noteJump(op *operator, at place, n *graph.Node) {
	if !n.Varies() {
		return
	}
	if b.pieces++; b.jump == nil {
		b.jump = b.where.diagnostic(at, "the operator "+op.name+" jumps as the variables move, which the DNLP rules do not allow",
			"where abs, min or max can say the same, use those")
	}
}

// kink applies a nonsmooth atom, or its twin.
func (b *builder) kink(op *operator, args []*graph.Node) *graph.Node {
	switch {
	case op.operands == listed && len(args) == 1:
		return args[0]
	case !b.piecewise:
		n := apply(op.atom, args...)
		b.kinked = b.kinked || n.Varies()
		return n
	case op.operands == listed:
		half := len(args) / 2
		args = []*graph.Node{b.kink(op, args[:half]), b.kink(op, args[half:])}
	}
	n := apply(op.twin, args...)
	if n.Varies() {
		b.pieces++
	}
	return n
}

// guarded applies a smooth operator inside a branch. Where that is not taken,
// its value and derivatives stay finite, so that a factor of zero removes them.
func guarded(op *operator, args []*graph.Node, taken *graph.Node) *graph.Node {
	if len(args) == 1 {
		return apply(op.twin, args[0], taken)
	}
	x, y := args[0], args[1]
	c, fixed := constant(y)
	switch {
	case op.atom == atoms.Divide && fixed && c != 0, op.atom == atoms.Atan2:
		return apply(op.atom, x, y)
	case taken == always:
		return apply(op.twin, x, y)
	case op.atom == atoms.Divide:
		return apply(op.twin, x, apply(orOne, y, taken))
	}
	return apply(op.twin, apply(orOne, x, taken), y)
}

// choice builds if-then-else as the sum of its branches, each times 1 or 0.
func (b *builder) choice(t token, taken *graph.Node) *graph.Node {
	condition := b.expression(taken)
	b.noteJump(&operators[t.code], t.place, condition)
	then := b.branch(apply(isTrue, condition), taken)
	return graph.Add(then, b.branch(apply(isFalse, condition), taken))
}

// branch returns the next expression where holds is 1, and 0 where that is 0.
func (b *builder) branch(holds, taken *graph.Node) *graph.Node {
	if isZero(holds) {
		b.skip()
		return holds
	}
	n := b.expression(narrowed(taken, holds))
	if v, ok := constant(n); ok && math.IsInf(v, 0) {
		return apply(orZero, n, holds)
	}
	return graph.Mul(holds, n)
}

// all is 1 if test gives 1 for every operand. Those after the first failure are branches that are not taken.
func (b *builder) all(t token, test *graph.Atom, taken *graph.Node) *graph.Node {
	holds := graph.Number(1)
	for range t.operands() {
		if isZero(holds) {
			b.skip()
		} else {
			holds = graph.Mul(holds, apply(test, b.expression(narrowed(taken, holds))))
		}
	}
	b.noteJump(&operators[t.code], t.place, holds)
	return holds
}

func narrowed(taken, holds *graph.Node) *graph.Node {
	switch {
	case !holds.Varies():
		return taken
	case taken == nil:
		return holds
	}
	return graph.Mul(taken, holds)
}

func (b *builder) skip() {
	for missing := 1; missing > 0; b.next++ {
		missing += b.tokens[b.next].operands() - 1
	}
}

// piecewiseLinear builds the term that is zero at zero: the line through the
// origin, and a hinge that faces away from it at each breakpoint. A convex
// term has only positive weights on its hinges, which the rules recognize.
func (b *builder) piecewiseLinear(t token, taken *graph.Node) *graph.Node {
	data := b.tokens[b.next:][:t.operands()-1]
	b.next += len(data)
	x := b.expression(taken)
	slopeAtZero := data[0].value
	var terms []*graph.Node
	for k := 1; k < len(data); k += 2 {
		left, breakpoint, right := data[k-1].value, data[k].value, data[k+1].value
		beyond := graph.Sub(x, graph.Number(breakpoint))
		if breakpoint < 0 {
			slopeAtZero, beyond = right, graph.Neg(beyond)
		}
		terms = append(terms, scaled(right-left, b.call(&operators[opLess], t.place, []*graph.Node{beyond}, taken)))
	}
	return total(append(terms, scaled(slopeAtZero, x)))
}
