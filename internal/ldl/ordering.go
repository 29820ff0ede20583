package ldl

import (
	"context"
	"math"
)

// firstElimination orders a graph by minimum degree, and tries nested dissection if a few
// factorizations would pay for that. Otherwise it also returns how much they must have cost
// before it is worth trying.
func firstElimination(ctx context.Context, g adjacency) (best elimination, dissectAfter float64, err error) {
	const (
		perEdge           = 4000 // nanoseconds of factoring that it takes to win back a dissection
		leastFlopsPerEdge = 300  // below which there is too little fill to save
		urgentFlops       = 20_000
		mostEdgesPerRow   = 100
	)
	if best, err = eliminationBy(ctx, g, nil); err != nil {
		return best, 0, err
	}
	flops, edges := best.flops(), float64(len(g.neighbours))
	switch {
	case flops <= leastFlopsPerEdge*edges || edges > mostEdgesPerRow*float64(g.order()):
		return best, math.Inf(1), nil
	case flops < urgentFlops*edges:
		return best, perEdge * edges, nil
	}
	dissected, err := eliminationBy(ctx, g, dissect(ctx, g))
	if dissected.flops() < flops {
		best = dissected
	}
	return best, math.Inf(1), err
}

func eliminationBy(ctx context.Context, g adjacency, stage []int32) (elimination, error) {
	order, err := minimumDegree(ctx, g, stage)
	if err != nil {
		return elimination{}, err
	}
	return newElimination(g, order), nil
}

// reconsider orders the matrix anew: once with pairs, if delayed pivots made the last factorization
// far dearer than planned, and once by dissection, when all so far have cost more than that will.
func (f *Factor) reconsider(ctx context.Context, values []float64) error {
	const dearer, worthwhile, perEntry = 2, 1e6, 100
	if !f.triedPairs && f.spent >= max(dearer*f.a.cost, worthwhile, perEntry*float64(len(values))) {
		scale := f.scratch
		f.scaler.equilibrate(&f.a.pattern, values, scale, f.scale)
		paired, err := f.a.withPairs(ctx, f.a.partners(values, scale))
		if err != nil {
			return err
		}
		if f.triedPairs = true; dearer*paired.cost < f.spent { // it may suffer delays too
			f.a, f.triedDissection = paired, true
		}
	}
	if !f.triedDissection && f.spentInAll > f.a.dissectAfter {
		g := newAdjacency(len(f.a.order), &f.a.pattern)
		e, err := eliminationBy(ctx, g, dissect(ctx, g))
		if err != nil {
			return err
		}
		f.triedDissection = true
		if dissected := newAnalysis(f.a.pattern, f.a.weak, assemblyTree(e, nil)); dissected.cost < f.a.cost {
			f.a = dissected
		}
	}
	return nil
}
