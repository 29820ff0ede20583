package ldl

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A front is the lower triangle of the dense matrix that is being worked on. The
// rows from below on are fully summed. Pivots leave from the end, so that a pivot's
// entries lie side by side and what is left stays where it is.
type front struct {
	below int
	left  int // the rows that are not eliminated yet
	// idle counts the last rows, if they are delayed ones that have no entry in any other summed row.
	idle int
	// labels and magnitudes have an entry for each row. A magnitude sums the sizes
	// of all that went into the diagonal entry, which bounds its rounding error.
	labels     []int32
	magnitudes []float64

	// A small front lies in triangle, and leaves only its nonzeros to L.
	small    bool
	triangle *kernel.Triangle
	// A large one has its summed rows in a panel that becomes part of L, and the others in the square rest.
	// Past the diagonal they hold anything, so an update may overshoot to fill its vectors.
	panel, rest        []float64
	stride, restStride int
	// weighted holds the latest pivot rows as they were before division, those of D·Lᵀ, from row weightedFrom on.
	weighted     []float64
	weightedFrom int
	// ownMagnitudes is the room for those of a large front.
	ownMagnitudes []float64
}

// padded rounds a length up to whole cache lines.
func padded(n int) int { return (n + 7) &^ 7 }

// strideFor returns a padded length that spreads a column over the cache.
func strideFor(n int) int {
	if n = padded(n); n > 0 && n%64 == 0 {
		return n + 8
	}
	return n
}

// row returns the entries of row i up to the diagonal.
func (fr *front) row(i int) []float64 {
	switch {
	case fr.small:
		return fr.triangle.Entries[i*kernel.TriangleStride:][:i+1]
	case i < fr.below:
		return fr.rest[i*fr.restStride:][:i+1]
	}
	return fr.panel[(i-fr.below)*fr.stride:][:i+1]
}

// column returns the entries of a summed column j from the diagonal down, which lie stride apart.
func (fr *front) column(j int) (entries []float64, stride int) {
	if fr.small {
		return fr.triangle.Entries[j*kernel.TriangleStride+j:], kernel.TriangleStride
	}
	return fr.panel[(j-fr.below)*fr.stride+j:], fr.stride
}

// swap exchanges summed rows and columns i ≤ j.
func (fr *front) swap(i, j int) {
	if i == j {
		return
	}
	fr.labels[i], fr.labels[j] = fr.labels[j], fr.labels[i]
	fr.magnitudes[i], fr.magnitudes[j] = fr.magnitudes[j], fr.magnitudes[i]
	a, b := fr.row(i), fr.row(j)
	kernel.Swap(a[:i], b)
	a[i], b[j] = b[j], a[i]
	column, stride := fr.column(i)
	for k := i + 1; k < j; k++ {
		column[(k-i)*stride], b[k] = b[k], column[(k-i)*stride]
	}
	// Weighted needs no swap: only its columns before the window are read again.
	end := len(fr.labels)
	if fr.small {
		end = fr.left
	}
	for k := j + 1; k < end; k++ {
		row := column[(k-i)*stride:]
		row[0], row[j-i] = row[j-i], row[0]
	}
}

// trusted returns a diagonal entry, or zero if it is no more than its own rounding error.
func (fr *front) trusted(p int) float64 {
	if v := fr.row(p)[p]; isTrusted(v, fr.magnitudes[p]) {
		return v
	}
	return 0
}

// noise is the rounding error of a sum, relative to the sizes of its terms.
const noise = 4 * 0x1p-52

func isTrusted(diagonal, magnitude float64) bool {
	const least = 1e-250 // whose inverse is still safe to compute with
	size := math.Abs(diagonal)
	return size > least && size > noise*magnitude
}

// largestBeside returns the largest size in row p, off the diagonal and outside column skip.
func (fr *front) largestBeside(p, skip int) (largest float64) {
	if row := fr.row(p)[:p]; skip < p {
		largest = max(kernel.Largest(row[:skip]), kernel.Largest(row[skip+1:]))
	} else {
		largest = kernel.Largest(row)
	}
	column, stride := fr.column(p)
	for i := p + 1; i < fr.left; i++ {
		if v := math.Abs(column[(i-p)*stride]); v > largest && i != skip {
			largest = v
		}
	}
	return largest
}

// strongestLink returns the row from start on with the largest entry in column p, and that entry.
func (fr *front) strongestLink(p, start int) (q int, link float64) {
	q = p
	column, stride := fr.column(p)
	for i := p + 1; i < fr.left; i++ {
		if v := column[(i-p)*stride]; math.Abs(v) > math.Abs(link) {
			q, link = i, v
		}
	}
	for i, row := p-1, fr.row(p); i >= start; i-- {
		if math.Abs(row[i]) > math.Abs(link) {
			q, link = i, row[i]
		}
	}
	return q, link
}

// resized returns s with length n, and any content.
func resized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n, n+n/4)
}
