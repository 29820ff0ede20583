package ldl

// An elimination describes the Cholesky factor of a graph in some order. Its indices are steps of that order.
type elimination struct {
	order  []int32
	parent []int32
	below  []int32 // the entries under the diagonal in each column
}

func newElimination(g adjacency, order []int32) elimination {
	step := inverse(order)
	e := elimination{order: order, parent: eliminationTree(g, order, step)}
	e.below = e.columnCounts(g, step)
	return e
}

// flops counts the multiplications and additions of the factorization.
func (e elimination) flops() (sum float64) {
	for _, count := range e.below {
		sum += float64(count) * float64(count)
	}
	return sum
}

// eliminationTree is Liu's algorithm with path compression (SIMAX 11, 1990).
func eliminationTree(g adjacency, order, step []int32) []int32 {
	parent, ancestor := filled(len(order), none), make([]int32, len(order))
	for k, row := range order {
		k := int32(k)
		ancestor[k] = k
		for _, neighbour := range g.of(row) {
			for j := step[neighbour]; j < k; {
				next := ancestor[j]
				if ancestor[j] = k; next == j {
					parent[j] = k
					break
				}
				j = next
			}
		}
	}
	return parent
}

// postorder returns the steps with each subtree together and its root last, and where each step's subtree starts.
func (e elimination) postorder() (steps, start []int32) {
	n := len(e.parent)
	size := filled(n, 1)
	for k, p := range e.parent {
		if p != none {
			size[p] += size[k]
		}
	}
	// Parents come later, so a backward sweep hands each child a part of its parent's range.
	steps, start = make([]int32, n), make([]int32, n)
	free, freeOfRoots := size, int32(n)
	for k := n - 1; k >= 0; k-- {
		end := &freeOfRoots
		if p := e.parent[k]; p != none {
			end = &free[p]
		}
		last := *end - 1
		*end -= size[k]
		steps[last], start[k], free[k] = int32(k), *end, last
	}
	return steps, start
}

// columnCounts is the method of Gilbert, Ng and Peyton (SIMAX 15, 1994). Each row of L is a
// subtree, which weights at its leaves and their common ancestors count in sums over subtrees.
func (e elimination) columnCounts(g adjacency, step []int32) []int32 {
	n := len(e.parent)
	steps, start := e.postorder()
	weight, set := make([]int32, n), make([]int32, n)
	type visit struct{ at, leaf int32 } // the last neighbour of a row in the postorder, and its last leaf
	last := make([]visit, n)
	for k := range set {
		set[k], last[k] = int32(k), visit{none, none}
	}
	for at, j := range steps {
		for _, neighbour := range g.of(e.order[j]) {
			i := step[neighbour]
			if i < j {
				continue
			}
			if row := &last[i]; row.at < start[j] {
				weight[j]++
				if row.leaf == none {
					weight[i]-- // the diagonal is not counted
				} else {
					weight[root(set, row.leaf)]--
				}
				row.leaf = j
			}
			last[i].at = int32(at)
		}
		if p := e.parent[j]; p != none {
			set[j] = p
			weight[p] += weight[j]
		}
	}
	return weight
}

// root finds the representative of a disjoint set, and halves the path to it.
func root(set []int32, i int32) int32 {
	for set[i] != i {
		set[i] = set[set[i]]
		i = set[i]
	}
	return i
}
