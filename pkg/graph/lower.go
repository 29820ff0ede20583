package graph

import (
	"cmp"
	"math"
	"sort"

	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/internal/stack"
)

// An Emitter receives the scalars of a [Lowering].
type Emitter interface {
	Builder
	// Origin says which expression the next scalars come from.
	Origin(n *Node)
	// Variable and Parameter return the first of a run of consecutive scalars,
	// one for each unknown or entry, and the same run every time.
	Variable(v *Variable) Scalar
	Parameter(p *Parameter) Scalar
	// DenseRow is Linear for a row of a dense matrix. It may retain both
	// slices, and the rows of one matrix share their terms.
	DenseRow(coefs []float64, terms []Scalar) Scalar
	// Assume is [Assume] for one entry.
	Assume(value Scalar, args []Scalar, curvature func() Curvature) Scalar
}

// A Lowering turns expressions into scalars, on demand: it builds only the
// entries that are asked for and those that they need. Together with supports,
// which keep sums from asking for zeros, this makes a sparse expression cost
// what it stores and not what its shape suggests.
type Lowering struct {
	out    Emitter
	states stateTable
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
	sides       [3]Side
	// What the limits allow.
	mostEntries, stepsLeft int
}

// state is what a Lowering knows of one node.
type state struct {
	node *Node
	// origin is the expression that the user wrote: node, or the atom that expands to it.
	origin    *Node
	args      []*state
	support   support
	one       Scalar // 1 + the only entry or a leaf's first, or 0 before it is built
	spine     int32  // the length of the longest chain of scalars below it that it is sure to need
	wanted    int32  // a guess at how many entries will be asked for
	uses      uint8  // how often it was reached, up to 2
	width     uint8  // the terms that it adds up, as far as 255
	merged    bool   // a guess that it becomes part of a sum
	stretches bool   // it may broadcast an argument
	passes    bool   // it only shows entries of its arguments
	more      *stateOfMany
	older     *state
}

// stateOfMany is the part of a state that scalars, the commonest nodes, do without.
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

// NewLowering returns a Lowering that builds in out.
func NewLowering(out Emitter) *Lowering {
	return &Lowering{out: out, zero: out.Number(0), mostEntries: limits.Entries.Max(), stepsLeft: limits.Steps.Max()}
}

// Entries lowers nodes that broadcast to shape, and calls yield with each
// row-major position and the entry of each node there. If positions is nil it
// visits all but those where every node is a structural zero.
func (l *Lowering) Entries(shape Shape, positions []int, nodes []*Node, yield func(position int, entries []Scalar)) error {
	f := firstFault(nodes...)
	if f == nil {
		f = l.guard(func() { l.entries(shape, positions, nodes, yield) })
	}
	if f != nil {
		return f.Err()
	}
	return nil
}

// A Side is an entry of one side of a comparison, as a sum that is not yet a scalar.
type Side struct {
	Offset float64
	Coefs  []float64
	Terms  []Scalar
	Origin *Node
}

// Sides is Entries for the two or three sides of a comparison. Wherever each
// side is a structural zero or a constant scalar the comparison is the same,
// so it visits only the first such position.
func (l *Lowering) Sides(shape Shape, nodes []*Node, yield func(position int, sides []Side)) error {
	f := firstFault(nodes...)
	if f == nil {
		f = l.guard(func() { l.eachSide(shape, nodes, yield) })
	}
	if f != nil {
		return f.Err()
	}
	return nil
}

func (l *Lowering) eachSide(shape Shape, nodes []*Node, yield func(int, []Side)) {
	var few [3]*state
	states, sides := l.rootStates(few[:0], nodes), l.sides[:len(nodes)]
	visited := distinct(shape, states)
	for k := range l.demand(nodes[0], visited.count(shape)) {
		i := visited.at(k)
		var ends [len(few) + 1]int
		for side, s := range states {
			j, depth := s.broadcast(shape, i, 0)
			if sides[side].Offset = 0; s.node.op == opLiteral {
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
func (l *Lowering) Extent(shape Shape, nodes []*Node) int {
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

func (l *Lowering) entries(shape Shape, visited support, nodes []*Node, yield func(int, []Scalar)) {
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

func (l *Lowering) guard(f func()) (fault *Node) {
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

func (l *Lowering) rootStates(dst []*state, nodes []*Node) []*state {
	for _, n := range nodes {
		dst = append(dst, l.rootState(n))
	}
	return dst
}

// rootState is stateOf, but counts no further use of a node that was planned.
func (l *Lowering) rootState(n *Node) *state {
	if n.op != opLiteral {
		if s := *l.states.slot(n); s != nil {
			return s
		}
	}
	return l.stateOf(n, nil)
}

// stateOf returns the state of n, and makes those of n and all below it on
// first sight. New nodes belong to origin if that is set.
func (l *Lowering) stateOf(n, origin *Node) *state {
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
		s.uses = min(s.uses+1, 2)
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

// expanded returns the state of what an atom stands for, which is the atom's too.
func (l *Lowering) expanded(n, origin *Node) *state {
	// The arguments are not of the atom's making, so they keep their own origin.
	for _, arg := range n.args {
		if arg.op != opLiteral && *l.states.slot(arg) == nil {
			if s := l.stateOf(arg, origin); s.uses == 1 {
				s.uses = 0
			}
		}
	}
	return l.stateOf(n.detail.(*expansion).body, cmp.Or(origin, n))
}

func (l *Lowering) newState(n, origin *Node) *state {
	if n.op == opExpand {
		return l.expanded(n, origin)
	}
	s := &cut(&l.spareStates, 1, l.made)[0]
	l.made++
	s.node, s.origin, s.uses, s.passes = n, n, 1, n.op.isView()
	if origin != nil {
		s.origin = origin
	}
	// A leaf is emitted even if no entry needs it, so that what belongs to a
	// model does not depend on where its data has zeros.
	switch n.op {
	case opVariable:
		s.one = l.out.Variable(n.Variable()) + 1
	case opParameter:
		s.one = l.out.Parameter(n.Parameter()) + 1
	}
	s.args = cut(&l.spareArgs, len(n.args), l.made)
	for i, arg := range n.args {
		s.args[i] = l.stateOf(arg, origin)
		s.stretches = s.stretches || arg.shape != n.shape
	}
	if s.width = 1; n.op == opAdd || n.op == opSub {
		s.width = uint8(min(int(s.args[0].width)+int(s.args[1].width), math.MaxUint8))
	}
	if n.shape.rank == 0 {
		s.measureSpine()
	} else if s.support = n.supportFrom(func(arg int) support { return s.args[arg].support }); len(n.args) > 0 {
		l.spend(s.origin, len(s.support))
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
