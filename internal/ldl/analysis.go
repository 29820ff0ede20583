// Package ldl factors sparse symmetric indefinite matrices as P·L·D·Lᵀ·Pᵀ, and
// tells their inertia. It is the multifrontal method of Duff and Reid (ACM TOMS
// 9, 1983), with threshold pivots of order 1 and 2 that may be delayed.
//
// [Analyze] works on the pattern once. A [Factor] then takes any number of
// matrices with that pattern, and reuses its storage.
package ldl

import (
	"context"
	"math"
	"sync"
)

// An Analysis is the plan for factoring matrices of one pattern. It is immutable.
type Analysis struct {
	pattern pattern
	weak    int
	// order lists the rows from the last to be eliminated to the first. A row's label is its index here.
	order   []int32
	fronts  []frontPlan
	singles []placedEntry // front by front
	parts   []part        // any branches, and then the trunk
	// The size of L, and the cost of all fronts, if no pivot is delayed.
	entries int
	cost    float64
	// dissectAfter is the cost of factorizations past which nested dissection is worth a try.
	dissectAfter float64
	// idle has the workers of released factors, for their memory alone.
	idle *sync.Pool
}

// A frontPlan eliminates the rows with labels from first to before end. They
// follow the rows below in the front, and any delayed rows follow them, so that
// a delay moves no planned place.
type frontPlan struct {
	first, end int32
	children   int32
	part       uint8
	// inherits is set if the front before it is a large child with the same rows below.
	inherits bool
	below    []int32  // the labels of its other rows, ascending
	inParent []uint16 // their places in the parent
	singles  span     // of those in the analysis
	runs     []run    // with places for rows and columns
}

type span struct{ start, end int32 }

// A placedEntry is an entry of the matrix in the lower triangle of a front.
type placedEntry struct {
	row, col uint16
	source   int32
}

func (p *frontPlan) size() int { return len(p.below) + int(p.end-p.first) }

// Analyze plans for matrices of order n with entries at (rows[k], cols[k]). Of
// two mirrored entries one is given, and repeated ones add up. Rows from weak
// on may have a zero diagonal, so each front tries them last. The only error
// is that of ctx.
func Analyze(ctx context.Context, n int, rows, cols []int32, weak int) (*Analysis, error) {
	const small, nearlyFull = 16, 0.8
	p := newPattern(rows, cols)
	if n <= small || float64(len(rows)) >= nearlyFull*float64(n)*float64(n)/2 {
		return newAnalysis(p, weak, oneFront(n)), nil
	}
	e, dissectAfter, err := firstElimination(ctx, newAdjacency(n, &p))
	if err != nil {
		return nil, err
	}
	a := newAnalysis(p, weak, assemblyTree(e, nil))
	a.dissectAfter = dissectAfter
	return a, nil
}

func newAnalysis(p pattern, weak int, t *tree) *Analysis {
	nodes, n := t.postorder(), len(t.nextPivot)
	a := &Analysis{pattern: p, weak: weak, dissectAfter: math.Inf(1), order: make([]int32, n), fronts: make([]frontPlan, len(nodes)), idle: new(sync.Pool)}
	below := 0
	for k, node := range nodes {
		a.fronts[k] = frontPlan{first: int32(n) - node.pivots.count, end: int32(n), children: node.children.count}
		for _, row := range t.pivotsOf(node, weak) {
			n--
			a.order[n] = row
		}
		below += int(node.below)
	}
	a.placeRows(a.dealEntries(), below)
	a.divide()
	return a
}
