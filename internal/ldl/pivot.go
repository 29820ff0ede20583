package ldl

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// pivotWithin takes pivots from the rows from start on, and keeps those rows up
// to date, until all that are left have failed in turn.
func (w *worker) pivotWithin(start int) {
	fr := &w.front
	for p, failures := fr.left-1, 0; failures < fr.left-start; p-- {
		if p >= fr.left || p < start {
			p = fr.left - 1
		}
		if fr.small && p == fr.left-1 && w.takeEasySingles() {
			if p, failures = fr.left-1, 0; p < start {
				return
			}
		}
		if failures++; w.tryPivot(p, start) {
			failures = 0
		}
	}
}

// takeEasySingles takes the last row of a small front as long as that is stable, and reports whether it took any.
func (w *worker) takeEasySingles() bool {
	fr, t, growth := &w.front, w.front.triangle, 1/w.threshold
	k, before := fr.left-1, fr.left
	for ; k >= fr.below; k-- {
		row := t.Row(k)
		diagonal := row[k]
		if !isTrusted(diagonal, t.Magnitudes[k]) {
			break
		}
		inverse := 1 / diagonal
		if !w.lower.addColumn(t, k, k, row, row, inverse, growth*math.Abs(diagonal)) {
			break
		}
		w.inverses[t.Labels[k]] = inverse
		w.count(inverse)
	}
	fr.left = k + 1
	return fr.left < before
}

// takePendants takes the rows of a small front that failed, but have only one other entry. Such a
// pivot changes just one diagonal entry, so its growth is no worse than a change of scale, and
// refinement recovers its unknown. Delaying it would widen a front that may be dense.
func (w *worker) takePendants() {
	const leastPivot, mostCancelled = 1e-24, 1e-3
	fr := &w.front
	for p := fr.left - 1; p >= fr.below; p-- {
		q, link := fr.strongestLink(p, 0)
		least := max(leastPivot*math.Abs(link), mostCancelled*fr.magnitudes[p])
		if q < fr.below && math.Abs(fr.trusted(p)) > least && fr.largestBeside(p, q) == 0 {
			fr.swap(p, fr.left-1)
			w.takeSingle(fr.below)
		}
	}
}

// tryPivot takes row p as a pivot, alone or with a partner from start on, if that is stable.
func (w *worker) tryPivot(p, start int) bool {
	fr := &w.front
	diagonal, largest := fr.trusted(p), fr.largestBeside(p, p)
	if diagonal != 0 && math.Abs(diagonal) >= w.threshold*largest {
		fr.swap(p, fr.left-1)
		w.takeSingle(start)
		return true
	}
	if size := fr.magnitudes[p]; diagonal == 0 && largest <= 4*noise*max(size, math.Sqrt(size)) {
		fr.swap(p, fr.left-1)
		w.takeZero()
		return true
	}
	q, link := fr.strongestLink(p, start)
	if q == p {
		return false
	}
	other := fr.trusted(q)
	determinant := math.Abs(diagonal*other - link*link)
	if determinant <= link*link/2 {
		return false
	}
	// The test of Duff and Reid: |E⁻¹| times the largest other entries is at most 1/threshold.
	restQ := fr.largestBeside(q, p)
	passes := func(restP float64) bool {
		return determinant >= w.threshold*max(math.Abs(other)*restP+math.Abs(link)*restQ, math.Abs(link)*restP+math.Abs(diagonal)*restQ)
	}
	if !passes(largest) && !passes(fr.largestBeside(p, q)) {
		return false
	}
	fr.row(p)[p], fr.row(q)[q] = diagonal, other
	fr.swap(max(p, q), fr.left-1)
	fr.swap(min(p, q), fr.left-2)
	w.takePair(start)
	return true
}

func (w *worker) count(eigenvalue float64) {
	negative := int(math.Float64bits(eigenvalue) >> 63)
	w.inertia.Positive += 1 - negative
	w.inertia.Negative += negative
}

// takeZero passes over the last row, whose unknown every solve then sets to zero.
func (w *worker) takeZero() {
	fr := &w.front
	fr.left--
	if !fr.small {
		clear(fr.row(fr.left))
		clear(fr.weightedRow(fr.left))
	}
	w.inverses[fr.labels[fr.left]] = 0
	w.inertia.Zero++
}

func (w *worker) takeSingle(start int) {
	fr := &w.front
	fr.left--
	k := fr.left
	inverse := 1 / fr.row(k)[k]
	w.inverses[fr.labels[k]] = inverse
	w.count(inverse)
	if t := fr.triangle; fr.small {
		w.lower.addColumn(t, k, k, t.Row(k), t.Row(k), inverse, math.Inf(1))
		return
	}
	kernel.Divide(fr.row(k)[:k], inverse, fr.weightedRow(k), fr.magnitudes)
	fr.updateWindow(k, start)
}

func (w *worker) takePair(start int) {
	fr := &w.front
	fr.left -= 2
	k := fr.left
	row0, row1 := fr.row(k), fr.row(k+1)
	a, b, c := row0[k], row1[k], row1[k+1]
	determinant := a*c - b*b
	a, b, c = c/determinant, -b/determinant, a/determinant
	w.inverses[fr.labels[k]], w.inverses[fr.labels[k+1]] = a, c
	w.pairs = append(w.pairs, pair{fr.labels[k], fr.labels[k+1], b})
	w.count(a)
	w.count(math.Copysign(1, a) * determinant)

	magnitudes := fr.magnitudes[:k]
	if t := fr.triangle; fr.small {
		l0, l1 := &w.pairRows[0], &w.pairRows[1]
		for j := range magnitudes {
			u, v := row0[j], row1[j]
			l0[j], l1[j] = a*u+b*v, b*u+c*v
			magnitudes[j] += math.Abs(2 * b * u * v) // which may cancel in what the columns add
		}
		w.lower.addColumn(t, k+1, k, l1, t.Row(k+1), 1, math.Inf(1))
		w.lower.addColumn(t, k, k, l0, t.Row(k), 1, math.Inf(1))
		return
	}
	w0, w1 := fr.weightedRow(k), fr.weightedRow(k+1)
	row1[k] = 0
	for j := range magnitudes {
		u, v := row0[j], row1[j]
		w0[j], w1[j], row0[j], row1[j] = u, v, a*u+b*v, b*u+c*v
		magnitudes[j] += math.Abs(a*u*u) + math.Abs(2*b*u*v) + math.Abs(c*v*v)
	}
	fr.updateWindow(k+1, start)
	fr.updateWindow(k, start)
}
