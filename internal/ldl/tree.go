package ldl

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A tree is an assembly tree. Its lists are linked, so that nodes merge at no cost.
type tree struct {
	nodes       []node
	roots       list
	nextPivot   []int32 // by row
	nextSibling []int32 // by node
	// partner has, if there are pairs, the row that each row is to be eliminated with, or none.
	partner []int32
	scratch []int32
}

// A node eliminates some rows in one front.
type node struct {
	pivots, children list
	// below is the number of the front's other rows, or a bound on it.
	below int32
}

type list struct{ first, last, count int32 }

func only(i int32) list { return list{i, i, 1} }

// then returns l followed by other.
func (l list) then(other list, next []int32) list {
	if l.count == 0 {
		return other
	}
	if other.count == 0 {
		return l
	}
	next[l.last] = other.first
	return list{l.first, other.last, l.count + other.count}
}

func (l list) appendTo(dst, next []int32) []int32 {
	for i, left := l.first, l.count; left > 0; i, left = next[i], left-1 {
		dst = append(dst, i)
	}
	return dst
}

// pivotsOf returns the rows of a node in the order to try them, in which the weak ones without a partner come last.
func (t *tree) pivotsOf(n *node, weak int) []int32 {
	rows := n.pivots.appendTo(t.scratch[:0], t.nextPivot)
	count := len(rows)
	if t.partner == nil && count+int(n.below) > kernel.TriangleOrder {
		// The zeros of a large front are not skipped, so its order is free to keep runs whole.
		slices.Sort(rows)
		slices.Reverse(rows)
	}
	for _, last := range [...]bool{false, true} {
		for _, row := range rows[:count] {
			if (int(row) >= weak && (t.partner == nil || t.partner[row] == none)) == last {
				rows = append(rows, row)
			}
		}
	}
	t.scratch = rows
	return rows[count:]
}

func (t *tree) adopt(parent *node, children list) {
	parent.children = parent.children.then(children, t.nextSibling)
}

func oneFront(n int) *tree {
	t := &tree{nodes: []node{{pivots: list{0, int32(n - 1), int32(n)}}}, roots: only(0), nextPivot: make([]int32, n), nextSibling: []int32{none}}
	for i := range t.nextPivot {
		t.nextPivot[i] = int32(i + 1)
	}
	return t
}

// assemblyTree groups the steps of an elimination into fronts. A node has the index of its last step.
func assemblyTree(e elimination, partner []int32) *tree {
	n := len(e.order)
	t := &tree{nodes: make([]node, n), nextPivot: make([]int32, n), nextSibling: make([]int32, n), partner: partner}
	for k, p := range e.parent {
		own := &t.nodes[k]
		own.pivots, own.below = own.pivots.then(only(e.order[k]), t.nextPivot), e.below[k]
		// A step takes over the front of one child whose column has the same pattern, and that of its partner.
		if p != none && (e.below[k] == e.below[p]+1 && t.nodes[p].pivots.count == 0 || partner != nil && partner[e.order[k]] == e.order[p]) {
			t.nodes[p].pivots = t.nodes[p].pivots.then(own.pivots, t.nextPivot)
			t.adopt(&t.nodes[p], own.children)
			continue
		}
		// The front is complete, and so are its children.
		if own.children.count > 0 {
			t.amalgamate(own)
		}
		if p == none {
			t.roots = t.roots.then(only(int32(k)), t.nextSibling)
		} else {
			t.adopt(&t.nodes[p], only(int32(k)))
		}
	}
	return t
}

// frontCost estimates the nanoseconds that a front adds to a factorization and
// its solves. The fixed part is set low, as merging greedily overshoots.
func frontCost(pivots, below int) float64 {
	const perFlop, perEntry, perPassedOn, fixed = 0.03, 3, 0.8, 70
	k, m := float64(pivots), float64(below)
	return perFlop*k*(m*m+k*m+k*k/3) + perEntry*k*(m+k/2) + perPassedOn*m*m + fixed
}

func (n *node) cost() float64 { return frontCost(int(n.pivots.count), int(n.below)) }

// amalgamate bundles the children of n, and takes in each that costs more apart than the zeros that it brings.
func (t *tree) amalgamate(n *node) {
	t.scratch = n.children.appendTo(t.scratch[:0], t.nextSibling)
	children := t.scratch
	if len(children) > 1 {
		slices.SortStableFunc(children, func(a, b int32) int { return int(t.nodes[b].below - t.nodes[a].below) })
		children = t.bundle(children, n.pivots.count+n.below)
	}
	n.children = list{}
	for _, c := range children {
		child := &t.nodes[c]
		if frontCost(int(n.pivots.count+child.pivots.count), int(n.below)) > n.cost()+child.cost() {
			t.adopt(n, only(c))
			continue
		}
		n.pivots = child.pivots.then(n.pivots, t.nextPivot)
		t.adopt(n, child.children)
	}
}

// bundle merges thin siblings that each update much of their parent's size rows, so that
// a matrix product replaces many updates of low rank. It returns the siblings that are left.
// Each full bundle becomes the last child of the next, which then adds to its update in place.
func (t *tree) bundle(siblings []int32, size int32) []int32 {
	const widestBundle = 128
	enough := min(widestBundle, max(16, size/2))
	var bundle *node
	kept, bundles := siblings[:0], []int32(nil)
	for _, c := range siblings {
		child := &t.nodes[c]
		switch {
		case 2*child.below < size || child.pivots.count >= enough:
			kept = append(kept, c)
		case bundle == nil || bundle.pivots.count+child.pivots.count > enough ||
			frontCost(int(bundle.pivots.count+child.pivots.count), int(size)) > bundle.cost()+child.cost():
			if bundle = child; size > kernel.TriangleOrder {
				bundles = append(bundles, c)
			} else {
				kept = append(kept, c)
			}
		default:
			bundle.pivots, bundle.below = bundle.pivots.then(child.pivots, t.nextPivot), size
			t.adopt(bundle, child.children)
		}
	}
	for k, c := range bundles {
		if k+1 < len(bundles) && t.nodes[c].below == size && t.nodes[bundles[k+1]].below == size {
			t.adopt(&t.nodes[bundles[k+1]], only(c))
		} else {
			kept = append(kept, c)
		}
	}
	return kept
}

// postorder returns the fronts with children before parents.
func (t *tree) postorder() (nodes []*node) {
	// The reverse of a preorder is a postorder.
	for stack := t.roots.appendTo(t.scratch[:0], t.nextSibling); len(stack) > 0; {
		n := &t.nodes[stack[len(stack)-1]]
		nodes, stack = append(nodes, n), n.children.appendTo(stack[:len(stack)-1], t.nextSibling)
	}
	slices.Reverse(nodes)
	return nodes
}
