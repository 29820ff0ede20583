package kernel

import "math"

const (
	// TriangleOrder is the most rows that a Triangle has.
	TriangleOrder = 48
	// TriangleStride spreads a column over the cache.
	TriangleStride = 52
	// Overrun is the capacity that Pack needs to spare. What it holds is lost.
	Overrun = 4
)

// A Triangle is the lower triangle of a small symmetric matrix with many
// zeros. Its methods leave any values above the diagonal. Assembly knows its layout.
type Triangle struct {
	Entries [TriangleOrder * TriangleStride]float64
	// Magnitudes sums the sizes of what elimination takes from each diagonal entry.
	Magnitudes [TriangleOrder]float64
	// Labels names the rows.
	Labels [TriangleOrder]int32
}

// A TriangleRow has room for any row of a Triangle.
type TriangleRow = [TriangleStride]float64

// Row returns row i.
func (t *Triangle) Row(i int) *TriangleRow { return (*TriangleRow)(t.Entries[i*TriangleStride:]) }

// Clear sets the first n rows to zero.
func (t *Triangle) Clear(n int) {
	if _ = t.Labels[:n]; active != portable {
		clearTriangleAVX2(&t.Entries[0], n)
		return
	}
	for i := range n {
		clear(t.Row(i)[:i+1])
	}
}

// Pack copies the first n rows to dst, end to end.
func (t *Triangle) Pack(dst []float64, n int) {
	if dst = dst[:len(t.Labels[:n])*(n+1)/2+Overrun]; active != portable {
		packTriangleAVX2(&t.Entries[0], n, &dst[0])
		return
	}
	for i := range n {
		dst = dst[copy(dst, t.Row(i)[:i+1]):]
	}
}

// AddPacked adds a packed triangle to the rows and columns at some ascending places.
func (t *Triangle) AddPacked(places []uint16, packed []float64) {
	for k, i := range places {
		row, from := t.Row(int(i)), packed[:k+1]
		for l, j := range places[:k+1] {
			row[j] += from[l]
		}
		packed = packed[k+1:]
	}
}

// Eliminate subtracts wᵀ·(a·l) from the first n rows, of which l and w are none.
// It lists the nonzeros of a·l with their labels, and returns their number. If
// a size in w is above limit, it changes nothing and returns -1.
func (t *Triangle) Eliminate(n int, l, w *TriangleRow, a, limit float64, values *[TriangleOrder]float64, labels *[TriangleOrder]int32) int {
	if _ = t.Labels[:n]; active != portable {
		return eliminateAVX2(&t.Entries[0], n, &l[0], &w[0], a, limit, &values[0], &labels[0])
	}
	if Largest(w[:n]) > limit {
		return -1
	}
	return t.eliminate(l[:n], w[:n], a, values[:], labels[:])
}

func (t *Triangle) eliminate(l, w []float64, a float64, values []float64, labels []int32) (count int) {
	var places [TriangleOrder]uint8
	for i, weight := range w {
		v := a * l[i]
		if v != 0 {
			places[count], values[count], labels[count] = uint8(i), v, t.Labels[i]
			count++
		}
		if weight == 0 {
			continue
		}
		t.Magnitudes[i] += math.Abs(weight * v)
		row := t.Row(i)
		for k, j := range places[:count] {
			row[j] -= weight * values[k]
		}
	}
	return count
}
