package ipm

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A layout is a pattern cut into stretches, so that products take its dense parts as vectors.
type layout struct {
	solver.Pattern
	stretches []stretch
}

// A stretch is a range of entries. If it is dense, they have one row and
// consecutive columns, none of which has the number of the row if the matrix is symmetric.
type stretch struct {
	from, to int
	dense    bool
}

// cut finds the stretches.
func (l *layout) cut(symmetric bool) {
	const shortest = 12 // a call of a kernel costs as much as a few entries
	p, done := l.Pattern, 0
	for from, to := 0, 0; from < p.Len(); from = to {
		row := p.Rows[from]
		for to = from + 1; to < p.Len() && p.Rows[to] == row && p.Cols[to] == p.Cols[to-1]+1 && (!symmetric || p.Cols[to] != row); {
			to++
		}
		if to-from >= shortest {
			l.add(stretch{done, from, false})
			l.add(stretch{from, to, true})
			done = to
		}
	}
	l.add(stretch{done, p.Len(), false})
}

func (l *layout) add(s stretch) {
	if s.from < s.to {
		l.stretches = append(l.stretches, s)
	}
}

// span returns the range of entries of the rows from first to last.
func (l *layout) span(first, last int32) (from, to int) {
	from, _ = slices.BinarySearch(l.Rows, first)
	to, _ = slices.BinarySearch(l.Rows, last+1)
	return from, to
}

// within returns the layout of the rows from first to last, with the others taken as zero.
func (l *layout) within(first, last int32) layout {
	part := layout{Pattern: l.Pattern}
	from, to := l.span(first, last)
	for _, s := range l.stretches {
		part.add(stretch{max(from, s.from), min(to, s.to), s.dense})
	}
	return part
}

// entries returns the rows, columns and values of a stretch.
func (l *layout) entries(s stretch, all []float64) (rows, cols []int32, values []float64) {
	values = all[s.from:s.to]
	return l.Rows[s.from:][:len(values)], l.Cols[s.from:][:len(values)], values
}

// addProduct adds A·x to dst.
func (l *layout) addProduct(dst, a, x []float64) {
	for _, s := range l.stretches {
		rows, cols, values := l.entries(s, a)
		if s.dense {
			dst[rows[0]] += kernel.Dot(values, x[cols[0]:])
			continue
		}
		for k, value := range values {
			dst[rows[k]] += value * x[cols[k]]
		}
	}
}

// addTransposed adds Aᵀy to dst.
func (l *layout) addTransposed(dst, a, y []float64) {
	for _, s := range l.stretches {
		rows, cols, values := l.entries(s, a)
		if s.dense {
			kernel.Axpy(dst[cols[0]:], y[rows[0]], values)
			continue
		}
		for k, value := range values {
			dst[cols[k]] += value * y[rows[k]]
		}
	}
}

// addBoth adds A·x to ax and Aᵀy to aty, in one pass over A.
func (l *layout) addBoth(ax, aty, a, x, y []float64) {
	for _, s := range l.stretches {
		rows, cols, values := l.entries(s, a)
		if s.dense {
			ax[rows[0]] += kernel.Dot(values, x[cols[0]:])
			kernel.Axpy(aty[cols[0]:], y[rows[0]], values)
			continue
		}
		for k, value := range values {
			i, j := rows[k], cols[k]
			ax[i] += value * x[j]
			aty[j] += value * y[i]
		}
	}
}

// addSymmetric adds W·x to dst, where the layout is of the lower triangle of W.
func (l *layout) addSymmetric(dst, w, x []float64) {
	for _, s := range l.stretches {
		rows, cols, values := l.entries(s, w)
		if s.dense {
			dst[rows[0]] += kernel.Dot(values, x[cols[0]:])
			kernel.Axpy(dst[cols[0]:], x[rows[0]], values)
			continue
		}
		for k, value := range values {
			i, j := rows[k], cols[k]
			if dst[i] += value * x[j]; i != j {
				dst[j] += value * x[i]
			}
		}
	}
}
