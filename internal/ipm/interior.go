package ipm

import "github.com/nlpx-go/nlpx/internal/kkt"

// An opening makes an interior for a feasible set that has none, as when
// equalities hold a variable on its bound. The barrier problem then has no
// solution: the gaps shrink with the violation, and the multipliers grow
// without end. But every iterate is inside the bounds, so rows that are shifted
// by a small share of an iterate's violation do leave room, and no bound moves.
type opening struct {
	// from is the last iterate whose violation, miss, exceeded the margin. Its barrier was mu.
	from     *iterate
	miss, mu float64
	// Since then, short counts the steps that were cut short, and least is the least size of the multipliers.
	short int
	least float64
	done  bool
}

// mayShift spares a nonlinear row until a retry: where it is flat, the least shift moves the optimum far.
func (a *attempt) mayShift(row int) bool { return a.isLinear(row) || a.p.how.retry }

// watchInterior shifts the rows, once, if short steps at nearly feasible points only inflate the multipliers.
func (a *attempt) watchInterior() {
	const patience, growth = 4, 30
	o := &a.opening
	// On a cusp the multipliers must grow, and the least shift costs much.
	if o.done || a.best != nil || a.barrier.gentle || len(a.bounds) == 0 {
		return
	}
	margin, miss := min(a.tolerance, feasibleViolation)*kkt.Floor/2, 0.0
	for row, c := range a.at.c {
		if a.mayShift(row) {
			miss = larger(miss, abs(c))
		}
	}
	if miss > margin {
		if o.from == nil {
			o.from = newIterate(a.shape)
		}
		o.from.copyFrom(a.at)
		o.miss, o.mu, o.short, o.least = miss, a.mu, 0, infinity
		return
	}
	if normInf(a.at.c) > 100*margin {
		o.short, o.least = 0, infinity
	} else if a.search.primal < 0.9 {
		o.short++
	}
	size := max(1, normInf(a.at.y))
	o.least = min(o.least, size)
	if o.from == nil || o.short < patience || size < growth*o.least {
		return
	}
	a.open(margin)
}

// open shifts the rows, and goes back to where the multipliers were still of use.
func (a *attempt) open(margin float64) {
	a.log.printf("the feasible set seems to have no interior; shifting the rows by up to %.0e\n", margin)
	o := &a.opening
	o.done = true
	for row, c := range o.from.c {
		if a.mayShift(row) {
			a.p.shift[row] = c * margin / o.miss
		}
	}
	a.at.copyFrom(o.from)
	a.evaluate(a.at)
	a.differentiate(a.at)
	a.system.correction, a.barrier.recent = correctionState{}, nil
	a.setMu(o.mu)
}
