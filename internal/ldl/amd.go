package ldl

import (
	"context"
	"slices"
)

// A quotient is the quotient graph of Amestoy, Davis and Duff, "An approximate
// minimum degree ordering algorithm", SIMAX 17 (1996). A node is a variable
// until it is eliminated, and from then on the element that this made.
type quotient struct {
	// A variable lists its elements and then its variables; an element lists its variables.
	lists    [][]int32
	elements []int32 // how many of a variable's list are elements
	// weight counts the variables that a supervariable stands for. It is 0 for any other node.
	weight []int32
	// degree is the approximate external degree of a variable, or the weight of an element's list.
	degree   []int32
	absorbed []bool
	// The variables of a supervariable form a ring.
	twin []int32

	// Variables are filed by degree in doubly linked lists.
	head, next, previous []int32
	least                int32
	filed                int
	// A variable is filed only once its stage, if there are any, has been reached.
	stage   []int32
	reached int32

	inPivot []int32 // the last pivot whose element holds the variable
	outside []int32 // |Le \ Lp|, valid if seenBy is the pivot
	seenBy  []int32
	marks   []int
	stamp   int
	hashed  []uint64 // the hash of a member's list, and in the lower half the member
	arena   []int32

	remaining int32
	order     []int32
}

// minimumDegree returns the rows in a fill-reducing order of elimination.
// Dense rows would make it quadratic, so they are set aside and come last. If the rows have
// stages, it takes those in turn (Liu, SISSC 10, 1989).
func minimumDegree(ctx context.Context, g adjacency, stage []int32) ([]int32, error) {
	q, dense := newQuotient(g, stage)
	for step := 0; q.remaining > 0; step++ {
		if step%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for q.filed == 0 {
			q.nextStage()
		}
		for q.head[q.least] == none {
			q.least++
		}
		q.eliminate(q.head[q.least])
	}
	slices.SortStableFunc(dense, func(a, b int32) int { return len(g.of(a)) - len(g.of(b)) })
	return append(q.order, dense...), nil
}

func newQuotient(g adjacency, stage []int32) (q *quotient, dense []int32) {
	n := g.order()
	q = &quotient{
		lists: make([][]int32, n), elements: make([]int32, n), weight: filled(n, 1), degree: make([]int32, n),
		absorbed: make([]bool, n), twin: make([]int32, n), head: filled(n+1, none), next: make([]int32, n),
		previous: make([]int32, n), inPivot: filled(n, none), outside: make([]int32, n), seenBy: filled(n, none),
		marks: make([]int, n), order: make([]int32, 0, n), stage: stage,
	}
	for i := range int32(n) {
		if q.twin[i] = i; g.isDense(i) {
			dense, q.weight[i] = append(dense, i), 0
		}
	}
	edges := len(g.neighbours)
	for _, i := range dense {
		edges -= len(g.of(i))
	}
	own := make([]int32, 0, edges)
	for i := int32(n) - 1; i >= 0; i-- {
		if q.weight[i] > 0 {
			for _, j := range g.of(i) {
				if q.weight[j] > 0 {
					own = append(own, j)
				}
			}
			q.lists[i], own = own, own[len(own):]
			q.file(i, int32(len(q.lists[i])))
			q.remaining++
		}
	}
	return q, dense
}

func (q *quotient) nextStage() {
	q.reached++
	for i, stage := range q.stage {
		if stage == q.reached && q.weight[i] > 0 {
			q.file(int32(i), q.degree[i])
		}
	}
}

func (q *quotient) waits(i int32) bool { return q.stage != nil && q.stage[i] > q.reached }

func (q *quotient) file(i, degree int32) {
	if q.waits(i) {
		q.degree[i] = degree
		return
	}
	q.filed++
	first := q.head[degree]
	if first != none {
		q.previous[first] = i
	}
	q.degree[i], q.head[degree], q.next[i], q.previous[i], q.least = degree, i, first, none, min(q.least, degree)
}

func (q *quotient) unfile(i int32) {
	if q.waits(i) {
		return
	}
	q.filed--
	before, after := q.previous[i], q.next[i]
	if after != none {
		q.previous[after] = before
	}
	if before != none {
		q.next[before] = after
	} else {
		q.head[q.degree[i]] = after
	}
}

// retire puts a supervariable in the order.
func (q *quotient) retire(i int32) {
	q.order = append(q.order, i)
	for j := q.twin[i]; j != i; j = q.twin[j] {
		q.order = append(q.order, j)
	}
	q.remaining -= q.weight[i]
	q.weight[i] = 0
}

func (q *quotient) eliminate(p int32) {
	q.unfile(p)
	q.retire(p)
	members := q.formElement(p)
	for _, i := range members {
		for _, e := range q.lists[i][:q.elements[i]] {
			if q.seenBy[e] != p {
				q.seenBy[e], q.outside[e] = p, q.degree[e]
			}
			q.outside[e] -= q.weight[i]
		}
	}
	q.hashed = q.hashed[:0]
	for _, i := range members {
		q.prune(i, p)
	}
	q.mergeTwins()

	members = slices.DeleteFunc(members, func(i int32) bool { return q.weight[i] == 0 })
	size := int32(0)
	for _, i := range members {
		size += q.weight[i]
	}
	q.lists[p], q.degree[p] = members, size
	for _, i := range members {
		q.file(i, min(q.degree[i]+size, q.remaining)-q.weight[i]) // eq. (4)
	}
}

// formElement returns the variables that p reaches, and absorbs the elements that it reaches them through.
func (q *quotient) formElement(p int32) []int32 {
	if room := int(q.degree[p]); cap(q.arena) < room {
		q.arena = make([]int32, 0, max(room, len(q.lists)))
	}
	members := q.arena
	take := func(variables []int32) {
		for _, i := range variables {
			if q.weight[i] > 0 && q.inPivot[i] != p {
				q.inPivot[i], members = p, append(members, i)
				q.unfile(i)
			}
		}
	}
	for _, e := range q.lists[p][:q.elements[p]] {
		if !q.absorbed[e] {
			take(q.lists[e])
			q.absorbed[e], q.lists[e] = true, nil
		}
	}
	take(q.lists[p][q.elements[p]:])
	q.arena = members[len(members):]
	return slices.Clip(members)
}

// prune rewrites the list of a member of the new element p, and leaves in its
// degree a bound on the part that lies outside p.
func (q *quotient) prune(i, p int32) {
	list, kept := q.lists[i], 0
	degree, hash := 0, uint32(0)
	for _, e := range list[:q.elements[i]] {
		// An element that lies within p is absorbed too.
		if q.absorbed[e] = q.absorbed[e] || q.outside[e] == 0; !q.absorbed[e] {
			list[kept], degree, hash = e, degree+int(q.outside[e]), hash+uint32(e)
			kept++
		}
	}
	elements := kept
	for _, j := range list[q.elements[i]:] {
		if q.weight[j] > 0 && q.inPivot[j] != p {
			list[kept], degree, hash = j, degree+int(q.weight[j]), hash+uint32(j)
			kept++
		}
	}
	if kept == 0 {
		q.retire(i) // it causes no fill beyond p's
		return
	}
	// There is room for p, since i reached it through an entry that is now gone.
	list = list[:kept+1]
	list[kept], list[elements] = list[elements], p
	q.lists[i], q.elements[i], q.degree[i] = list, int32(elements+1), int32(min(int(q.degree[i]), degree))
	q.hashed = append(q.hashed, uint64(hash)<<32|uint64(i))
}

// mergeTwins joins members of the new element that have the same list into supervariables.
func (q *quotient) mergeTwins() {
	slices.Sort(q.hashed)
	for k, first := range q.hashed {
		i, rest := int32(first), q.hashed[k+1:]
		if q.weight[i] == 0 || len(rest) == 0 || rest[0]>>32 != first>>32 {
			continue
		}
		q.stamp++
		for _, node := range q.lists[i] {
			q.marks[node] = q.stamp
		}
		for _, other := range rest {
			if other>>32 != first>>32 {
				break
			}
			j := int32(other)
			if q.weight[j] > 0 && len(q.lists[j]) == len(q.lists[i]) && q.waits(i) == q.waits(j) &&
				!slices.ContainsFunc(q.lists[j], func(node int32) bool { return q.marks[node] != q.stamp }) {
				q.weight[i], q.weight[j] = q.weight[i]+q.weight[j], 0
				q.twin[i], q.twin[j] = q.twin[j], q.twin[i]
			}
		}
	}
}
