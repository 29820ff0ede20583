package graph

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/limits"
)

// A sum takes in the terms of the sums and products below it that nothing else
// uses, which then need no scalars of their own. The functions here push such
// terms on the stacks, times a weight, and return what they add to the offset.

const (
	// deepestMerge bounds the recursion, and the work that is repeated if an unplanned expression does use a part.
	deepestMerge = 16
	// A sum of more terms takes in only a few levels. Its parts may recur in
	// other sums, and as scalars of their own they are then computed once.
	widestMerge, levelsOfWide = 12, 3
	// A longer line keeps its scalar, since a loop may write it again and again.
	longestMerge = 8
)

// depthWithin returns the depth from which the operands of a sum of this width count.
func depthWithin(width uint8, depth int) int {
	if width > widestMerge {
		return max(depth, deepestMerge-levelsOfWide)
	}
	return depth
}

// pushTerms pushes entry i of a sum, difference or product.
func (l *lowering) pushTerms(s *state, i int, weight float64, depth int) (offset float64) {
	a, j, b, k, other := s.args[0], i, s.args[1], i, weight
	depth = depthWithin(s.width, depth)
	depthA, depthB := depth, depth
	if s.stretches {
		j, depthA = a.broadcast(s.node.shape, i, depth)
		k, depthB = b.broadcast(s.node.shape, i, depth)
	}
	switch s.node.op {
	case opMul:
		return l.pushProduct(s, a, j, b, k, weight, depthA, depthB)
	case opSub:
		other = -weight
	}
	offset = l.pushOperand(a, j, weight, depthA)
	return offset + l.pushOperand(b, k, other, depthB)
}

// broadcast returns the entry of s that lands on entry i of a shape. If others
// take it too, it returns a depth at which nothing merges.
func (s *state) broadcast(to Shape, i, depth int) (int, int) {
	if from := s.node.shape; from.lastRow != to.lastRow || from.lastCol != to.lastCol {
		return from.stretched(to, i), deepestMerge
	}
	return i, depth
}

// showsOnce reports whether s is a view that repeats no entry.
func (s *state) showsOnce() bool {
	return s.node.op == opTranspose || s.node.op == opReshape || s.node.op == opConcat
}

// mayMerge is false for a sum of constants. Its terms may be large and cancel,
// as two dates do, and would then swamp a variable that is added between them.
func (n *Node) mayMerge() bool { return n.varying || n.op == opMul }

// pushOperand pushes entry i of s.
func (l *lowering) pushOperand(s *state, i int, weight float64, depth int) (offset float64) {
	n := s.node
	if n.op == opLiteral {
		return weight * n.Literal().At(i)
	}
	if s.plain {
		return l.pushScalar(n, s.origin, weight, depth)
	}
	if s.uses == 1 && depth < deepestMerge && n.mayMerge() {
		switch n.op {
		case opAdd, opSub, opMul:
			return l.pushTerms(s, i, weight, depth+1)
		case opTranspose, opReshape, opConcat:
			arg, j := n.viewed(i)
			return l.pushOperand(s.args[arg], j, weight, depth+1)
		case opSum:
			if s.args[0].node.shape.line(Axis(n.k), i).count <= longestMerge {
				return l.pushLine(s, i, weight, depth+1)
			}
		case opMatMul:
			if s.denseProduct().side >= 0 {
				break
			}
			var line innerLine
			if s.findLine(&line, i); line.count() <= longestMerge {
				return l.pushInner(s, &line, weight)
			}
		}
	}
	l.pushTerm(weight, l.entry(s, i))
	return 0
}

// pushLine pushes entry i of an opSum.
func (l *lowering) pushLine(s *state, i int, weight float64, depth int) (offset float64) {
	if count := s.args[0].support.count(s.args[0].node.shape); s.node.shape.rank == 0 && count <= l.mostEntries && len(l.coefs)+count > cap(l.coefs) {
		l.makeRoom(count + widestMerge)
	}
	l.eachInLine(s.args[0], Axis(s.node.k), i, func(j int) {
		if offset += l.pushOperand(s.args[0], j, weight, depth); len(l.terms) > l.mostEntries {
			refuse(s.origin, limits.Entries.Refuse("this sum", sparseAdvice))
		}
	})
	return offset
}

// pushProduct pushes entry i of a times entry j of b, as a term of s. If one
// factor is a literal or structural zero, the other is not built.
func (l *lowering) pushProduct(s, a *state, i int, b *state, j int, weight float64, depthA, depthB int) (offset float64) {
	if b.node.op == opLiteral {
		a, i, b, j, depthB = b, j, a, i, depthA
	}
	if a.node.op == opLiteral {
		switch c := a.node.Literal().At(i); {
		case c == 0, c*0 != 0 && !b.support.has(j): // only a factor that is not finite is worth the search
		case b.node.op == opLiteral, b.node.op == opMul && isModerate(weight*c):
			return l.pushOperand(b, j, weight*c, depthB)
		default:
			// Multiplying out a sum would lose the digits that cancel in it.
			l.pushTerm(weight*c, l.entry(b, j))
		}
		return 0
	}
	if a.support.has(i) && b.support.has(j) {
		x, y := l.entry(a, i), l.entry(b, j)
		l.pushTerm(weight, l.emitter(s.origin).Product(x, y))
	}
	return 0
}

// isModerate reports whether a weight can take further factors. An extreme one could overflow or vanish on the way.
func isModerate(weight float64) bool { return math.Abs(weight) > 1e-50 && math.Abs(weight) < 1e50 }

func (l *lowering) pushTerm(coef float64, term Scalar) {
	if coef == 0 {
		return
	}
	if len(l.coefs) == cap(l.coefs) {
		l.makeRoom(len(l.coefs) + 8)
	}
	l.terms = append(l.terms, term)
	l.coefs = append(l.coefs, coef)
}

// makeRoom lets the stacks take more terms.
func (l *lowering) makeRoom(terms int) {
	l.terms = slices.Grow(l.terms, terms)
	l.coefs = slices.Grow(l.coefs, terms)
}

// sum returns an offset plus the terms pushed since the stacks had these heights.
func (l *lowering) sum(origin *Node, offset float64, terms, coefs int) Scalar {
	if len(l.terms) == terms+1 && l.coefs[coefs] == 1 && offset == 0 {
		return l.terms[terms]
	}
	return l.emitter(origin).Linear(offset, l.coefs[coefs:], l.terms[terms:]...)
}
