package graph

import (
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
	shared    bool   // it was reached twice
	stretches bool   // it may broadcast an argument
	passes    bool   // it only shows entries of its arguments
	more      *stateOfMany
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

// Distinct is Entries for the sides of a comparison. Wherever each side is a
// structural zero or a constant scalar the comparison is the same, so it visits
// only the first such position.
func (l *Lowering) Distinct(shape Shape, nodes []*Node, yield func(position int, entries []Scalar)) error {
	if shape.rank < 2 || firstFault(nodes...) != nil {
		return l.Entries(shape, nil, nodes, yield)
	}
	stored := support{}
	f := l.guard(func() {
		for _, n := range nodes {
			if n.varying || n.shape.Size() != 1 {
				stored = stored.union(l.stateOf(n, nil).support.stretched(n.shape, shape))
			}
		}
	})
	if f != nil {
		return f.Err()
	}
	if stored != nil && len(stored) < shape.Size() {
		other := sort.Search(len(stored), func(k int) bool { return stored[k] > k })
		stored = stored.union(support{other})
	}
	return l.Entries(shape, stored, nodes, yield)
}

func (l *Lowering) entries(shape Shape, visited support, nodes []*Node, yield func(int, []Scalar)) {
	var few [3]*state
	states := few[:0]
	for _, n := range nodes {
		states = append(states, l.stateOf(n, nil))
	}
	if visited == nil && shape.rank > 0 {
		visited = support{}
		for _, s := range states {
			if a := s.node.Literal(); a == nil || a.shape.Size() != 1 || a.At(0) != 0 {
				visited = visited.union(s.support.stretched(s.node.shape, shape))
			}
		}
		if len(visited) == 0 && shape.rank < 2 {
			visited = nil
		}
	}
	for k := range l.demand(nodes[0], visited.count(shape)) {
		i, base := visited.at(k), len(l.terms)
		for _, s := range states {
			l.push(l.entry(s, s.node.shape.stretched(shape, i)))
		}
		yield(i, l.terms[base:])
		l.terms = l.terms[:base]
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

// stateOf returns the state of n, and makes those of n and all below it on
// first sight. New nodes belong to origin if that is set.
func (l *Lowering) stateOf(n, origin *Node) *state {
	if n.op == opLiteral && n.shape.rank == 0 {
		return l.newState(n, origin) // cheaper than a lookup
	}
	slot := l.states.slot(n)
	s := *slot
	if s != nil {
		s.shared = true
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

func (l *Lowering) newState(n, origin *Node) *state {
	s := &cut(&l.spareStates, 1, l.made)[0]
	l.made++
	s.node, s.origin, s.passes = n, n, n.op.isView() || n.op == opExpand
	if origin != nil {
		s.origin = origin
	}
	// A leaf is emitted even if no entry needs it, so that what belongs to a
	// model does not depend on where its data has zeros.
	if v := n.Variable(); v != nil {
		s.one = l.out.Variable(v) + 1
	} else if p := n.Parameter(); p != nil {
		s.one = l.out.Parameter(p) + 1
	}
	s.args = cut(&l.spareArgs, len(n.args), l.made)
	for i, arg := range n.args {
		s.args[i] = l.stateOf(arg, origin)
		s.stretches = s.stretches || arg.shape != n.shape
	}
	if e, ok := n.detail.(*expansion); ok {
		body := l.stateOf(e.body, s.origin)
		s.args, s.support = append(s.args[:0], body), body.support
	} else if n.shape.rank > 0 {
		s.support = n.supportFrom(func(arg int) support { return s.args[arg].support })
		if len(n.args) > 0 {
			l.spend(s.origin, len(s.support))
		}
	}
	if n.shape.rank == 0 {
		s.measureSpine()
	}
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
