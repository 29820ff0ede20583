package graph

import "github.com/nlpx-go/nlpx/internal/stack"

var plusPlus = []float64{1, 1}

// entry returns entry i of a node, and builds it if need be.
func (l *lowering) entry(s *state, i int) Scalar {
	if s.consecutive {
		return s.one - 1 + Scalar(i)
	}
	// A short chain of views is quicker to follow than to remember. A long one
	// is remembered every few steps, which keeps the pass linear.
	const followed = 8
	for step := 0; s.passes && step < followed; step++ {
		var arg int
		if arg, i = s.node.viewed(i); arg < 0 {
			return l.zero
		}
		s = s.args[arg]
	}
	n := s.node
	switch {
	case n.shape.rank == 0 && s.one != 0:
		return s.one - 1
	case n.op == opLiteral && n.shape.rank == 0, s.plain:
		s.one = l.scalar(n, s.origin) + 1
		return s.one - 1
	case n.op == opLiteral && !s.repeats:
		return l.out.Number(n.Literal().At(i))
	case s.consecutive:
		return s.one - 1 + Scalar(i)
	case n.op == opVariable:
		return l.structuredEntry(s, i)
	case n.shape.rank == 0:
		s.one = l.buildDeep(s, i) + 1
		return s.one - 1
	}
	k, ok := s.support.find(i)
	if !ok {
		return l.zero
	}
	built := &s.many().built
	scalar, ok := built.get(k)
	if !ok {
		scalar = l.buildDeep(s, i)
		l.spend(s.origin, built.put(k, scalar, s.support.count(n.shape)))
	}
	return scalar
}

// structuredEntry returns entry i of a sparse, triangular or symmetric variable.
func (l *lowering) structuredEntry(s *state, i int) Scalar {
	v := s.node.Variable()
	if k, ok := v.free.find(v.mirrored(i)); ok {
		return s.one - 1 + Scalar(k)
	}
	return l.zero
}

func (l *lowering) buildDeep(s *state, i int) (scalar Scalar) {
	terms, coefs := len(l.terms), len(l.coefs)
	if l.depth.Enter() {
		l.checkDepth(s.origin)
		scalar = stack.Fresh(func() Scalar { return l.build(s, i) })
	} else {
		scalar = l.build(s, i)
	}
	l.depth.Leave()
	l.terms = l.terms[:terms]
	l.coefs = l.coefs[:coefs]
	return scalar
}

// push takes its operand as an argument because building that may move the stack.
func (l *lowering) push(term Scalar) { l.terms = append(l.terms, term) }

// emitter returns the emitter, set up for a scalar of an origin. Operands must be built first.
func (l *lowering) emitter(origin *Node) emitter {
	l.out.Origin(origin)
	return l.out
}

// operand returns the entry of an argument of s that is broadcast to entry i.
func (l *lowering) operand(s *state, arg, i int) Scalar {
	a := s.args[arg]
	if s.stretches {
		i = a.node.shape.stretched(s.node.shape, i)
	}
	return l.entry(a, i)
}

// build makes entry i of s. It may leave operands on the stacks.
func (l *lowering) build(s *state, i int) Scalar {
	n, base, coefs := s.node, len(l.terms), len(l.coefs)
	switch n.op {
	case opLiteral:
		return l.out.Number(n.Literal().At(i))
	case opAdd, opSub, opMul:
		return l.sum(s.origin, l.pushTerms(s, i, 1, 0), base, coefs)
	case opCall:
		for arg := range s.args {
			l.push(l.operand(s, arg, i))
		}
		return l.emitter(s.origin).Call(n.Atom(), l.terms[base:]...)
	case opMatMul:
		return l.productEntry(s, i)
	case opSum:
		return l.sum(s.origin, l.pushLine(s, i, 1, 0), base, coefs)
	case opCumsum:
		return l.runningSum(s, i)
	case opReduce:
		return l.reduction(s, i)
	case opAssume:
		l.push(l.entry(s.args[0], i))
		l.eachInLine(s.args[1], Whole, 0, func(j int) { l.push(l.entry(s.args[1], j)) })
		return l.emitter(s.origin).Assume(l.terms[base], l.terms[base+1:], n.detail.(func() Curvature))
	}
	arg, j := n.viewed(i)
	if arg < 0 {
		return l.zero
	}
	return l.entry(s.args[arg], j)
}

// storedInLine returns, for a sparse s, the support that lies in line i along
// an axis. Along axis 0 its positions are those of the transpose.
func (s *state) storedInLine(axis Axis, i int) support {
	shape := s.node.shape
	switch axis {
	case Whole:
		return s.support
	case 1:
		return s.support.row(i, shape.cols())
	}
	if s.many().byColumn == nil {
		s.more.byColumn = s.support.transposed(shape)
	}
	return s.more.byColumn.row(i, shape.rows())
}

// eachInLine visits the entries of s that can be nonzero in line i along a settled axis.
func (l *lowering) eachInLine(s *state, axis Axis, i int, visit func(entry int)) {
	line := s.node.shape.line(axis, i)
	if s.support == nil {
		for k := range l.demand(s.origin, line.count) {
			visit(line.at(k))
		}
		return
	}
	stored := s.storedInLine(axis, i)
	l.spend(s.origin, len(stored))
	for _, position := range stored {
		visit(line.at(position % line.count))
	}
}

func (l *lowering) runningSum(s *state, i int) Scalar {
	previous, first := i-1, i%s.node.shape.cols() == 0
	if s.node.k == 0 {
		previous = i - s.node.shape.cols()
		first = previous < 0
	}
	if first {
		return l.entry(s.args[0], i)
	}
	before, last := l.entry(s, previous), l.entry(s.args[0], i)
	return l.emitter(s.origin).Linear(0, plusPlus, before, last)
}

func (l *lowering) reduction(s *state, i int) Scalar {
	n, base := s.node, len(l.terms)
	atom, over := n.Atom(), n.reducedOver()
	if atom.IgnoresZeros && atom.Reduces == 1 {
		l.eachInLine(s.args[0], Axis(n.k), i, func(j int) { l.push(l.entry(s.args[0], j)) })
		if len(l.terms) == base {
			l.push(l.zero)
		}
	} else {
		line := over.line(Axis(n.k), i)
		for _, arg := range s.args[:atom.Reduces] {
			for k := range l.demand(s.origin, line.count) {
				l.push(l.entry(arg, arg.node.shape.stretched(over, line.at(k))))
			}
		}
	}
	for arg := atom.Reduces; arg < len(s.args); arg++ {
		l.push(l.operand(s, arg, i))
	}
	return l.emitter(s.origin).Call(atom, l.terms[base:]...)
}
