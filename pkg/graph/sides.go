package graph

import (
	"sort"

	"github.com/nlpx-go/nlpx/internal/backstage/hook"
)

type side = hook.Side[Node, Scalar]

// Sides is Entries for the two or three sides of a comparison. Wherever each
// side is a structural zero or a constant scalar the comparison is the same,
// so it visits only the first such position.
func (l *lowering) Sides(shape Shape, nodes []*Node, yield func(position int, sides []side)) error {
	f := firstFault(nodes...)
	if f == nil {
		f = l.guard(func() { l.eachSide(shape, nodes, yield) })
	}
	if f != nil {
		return f.Err()
	}
	return nil
}

func (l *lowering) eachSide(shape Shape, nodes []*Node, yield func(int, []side)) {
	var few [3]*state
	states, sides := l.rootStates(few[:0], nodes), l.sides[:len(nodes)]
	visited := distinct(shape, states)
	for k := range l.demand(nodes[0], visited.count(shape)) {
		i := visited.at(k)
		var ends [len(few) + 1]int
		for side, s := range states {
			j, depth := s.broadcast(shape, i, 0)
			if sides[side].Offset = 0; s.node.op == opLiteral {
				s.repeats = depth > 0
				l.pushTerm(1, l.entry(s, j))
			} else {
				sides[side].Offset = l.pushOperand(s, j, 1, depth)
			}
			ends[side+1] = len(l.terms)
		}
		for side, s := range states {
			first, end := ends[side], ends[side+1]
			sides[side].Coefs, sides[side].Terms, sides[side].Origin = l.coefs[first:end], l.terms[first:end], s.origin
		}
		yield(i, sides)
		l.terms = l.terms[:0]
		l.coefs = l.coefs[:0]
	}
}

// Extent returns at most how many positions Sides visits, for planned nodes.
func (l *lowering) Extent(shape Shape, nodes []*Node) int {
	count := 1
	for _, n := range nodes {
		if shape.rank == 2 && (n.varying || n.shape.Size() != 1) {
			count += min(l.rootState(n).support.stretched(n.shape, shape).count(shape), 1<<30)
		} else if shape.rank < 2 {
			count = shape.Size()
		}
	}
	return min(count, shape.Size())
}

// distinct returns the positions that Sides visits.
func distinct(shape Shape, states []*state) support {
	if shape.rank == 2 {
		stored := support{}
		for _, s := range states {
			if n := s.node; n.varying || n.shape.Size() != 1 {
				stored = stored.union(s.support.stretched(n.shape, shape))
			}
		}
		if stored != nil && len(stored) < shape.Size() {
			other := sort.Search(len(stored), func(k int) bool { return stored[k] > k })
			return stored.union(support{other})
		} else if stored != nil {
			return stored
		}
	}
	return nonzero(shape, states)
}
