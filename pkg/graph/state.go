package graph

import (
	"cmp"
	"math"

	"github.com/nlpx-go/nlpx/internal/stack"
)

// state is what a lowering knows of one node.
type state struct {
	node *Node
	// origin is the expression that the user wrote: node, or the atom that expands to it.
	origin      *Node
	args        []*state
	support     support
	one         Scalar // 1 + the only entry or a leaf's first, or 0 before it is built
	wanted      int32  // a guess at how many entries will be asked for
	uses        uint8  // how often it was reached, up to 2
	width       uint8  // the terms that it adds up, as far as 255
	merged      bool   // a guess that it becomes part of a sum
	stretches   bool   // it may broadcast an argument
	consecutive bool   // it is a leaf with a scalar for each entry
	plain       bool   // it only stands for a node that has facts
	repeats     bool   // it is a literal whose entries are worth remembering
	passes      bool   // it only shows entries of its arguments
	more        *stateOfMany
	older       *state
}

// stateOfMany is the part of a state that leaves and most scalars do without.
type stateOfMany struct {
	built    memo
	byColumn support // the support of the transpose
	product  *denseProduct
}

func (s *state) many() *stateOfMany {
	if s.more == nil {
		s.more = &stateOfMany{}
	}
	return s.more
}

func (l *lowering) rootStates(dst []*state, nodes []*Node) []*state {
	for _, n := range nodes {
		dst = append(dst, l.rootState(n))
	}
	return dst
}

// rootState is stateOf, but counts no further use of a node that was planned.
func (l *lowering) rootState(n *Node) *state {
	if n.op != opLiteral {
		if s := *l.states.slot(n); s != nil {
			return s
		}
	}
	return l.stateOf(n, nil)
}

// stateOf returns the state of n, and makes those of n and all below it on
// first sight. New nodes belong to origin if that is set.
func (l *lowering) stateOf(n, origin *Node) *state {
	if n.op == opLiteral && n.shape.rank == 0 {
		if n.k == 0 {
			return l.newState(n, origin) // cheaper than a lookup
		}
		if l.small[n.k-1] == nil {
			l.small[n.k-1] = l.newState(n, nil)
		}
		return l.small[n.k-1]
	}
	slot := l.states.slot(n)
	s := *slot
	if s != nil {
		if s.uses = min(s.uses+1, 2); s.plain {
			l.visit(n, origin)
		}
		return s
	}
	if l.depth.Enter() {
		l.checkDepth(n)
		s = stack.Fresh(func() *state { return l.newState(n, origin) })
	} else {
		s = l.newState(n, origin)
	}
	l.depth.Leave()
	*slot = s
	return s
}

// meetArguments goes through those of an atom that expands, and counts no use.
// They are not of the atom's making, so they keep their own origin.
func (l *lowering) meetArguments(n, origin *Node) {
	for _, arg := range n.args {
		if arg.op == opPick {
			arg = arg.args[0]
		}
		switch {
		case arg.op == opLiteral:
		case arg.isPlain():
			if f := l.facts.slot(arg); f.width == 0 {
				l.visit(arg, origin)
				f.uses = 0
			}
		case *l.states.slot(arg) == nil:
			if s := l.stateOf(arg, origin); s.uses == 1 {
				s.uses = 0
			}
		}
	}
}

func (l *lowering) newState(n, origin *Node) *state {
	if n.op == opExpand && !n.isPlain() {
		// What an atom stands for lends it its state.
		l.meetArguments(n, origin)
		return l.stateOf(n.operands()[0], cmp.Or(origin, n))
	}
	s := &cut(&l.spareStates, 1, l.made)[0]
	l.made++
	s.node, s.origin, s.uses, s.width = n, cmp.Or(origin, n), 1, 1
	if s.plain = n.isPlain(); s.plain {
		l.visit(n, origin)
		l.room.keep(n)
		return s
	}
	s.passes = n.op.isView()
	// A leaf is emitted even if no entry needs it, so that what belongs to a
	// model does not depend on where its data has zeros.
	switch n.op {
	case opVariable:
		s.one, s.consecutive = l.out.Variable(n.Variable())+1, n.Variable().free == nil
	case opParameter:
		s.one, s.consecutive = l.out.Parameter(n.Parameter())+1, true
	}
	s.args = cut(&l.spareArgs, len(n.args), l.made)
	for i, arg := range n.args {
		s.args[i] = l.stateOf(arg, origin)
		s.stretches = s.stretches || arg.shape != n.shape
	}
	if n.op == opAdd || n.op == opSub {
		s.width = uint8(min(int(s.args[0].width)+int(s.args[1].width), math.MaxUint8))
	}
	if n.shape.rank > 0 {
		if s.support = n.supportFrom(func(arg int) support { return s.args[arg].support }); len(n.args) > 0 {
			l.spend(s.origin, len(s.support))
		}
	}
	s.older, l.newest = l.newest, s
	return s
}

// cut takes n elements from a chunk, and renews the chunk in proportion to what was used so far.
func cut[T any](chunk *[]T, n, used int) []T {
	if len(*chunk) < n {
		*chunk = make([]T, max(n, min(used+4, 1024)))
	}
	part := (*chunk)[:n:n]
	*chunk = (*chunk)[n:]
	return part
}
