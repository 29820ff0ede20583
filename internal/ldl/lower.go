package ldl

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A lower holds L, in the order of elimination: sparse columns from the small fronts, and among them a dense block from each large one.
type lower struct {
	columns []column
	rows    []int32 // the labels of the columns' entries
	values  []float64

	blocks []block
	labels arena[int32]
	panels arena[float64]
}

// A column belongs to the pivot with some label, and has count entries.
type column struct{ label, count int32 }

// A block has the pivots of a front from row first on, each as a row that is as long as the front.
type block struct {
	labels []int32
	first  int
	panel  []float64
	// The columns, and their entries, that come before it.
	columns, entries int
}

func (l *lower) entries() int { return len(l.values) + l.panels.taken }

func (l *lower) reset(p *part) {
	sparse := p.sparseEntries/2 + kernel.TriangleOrder*kernel.TriangleOrder/4 // about half are zero
	l.columns, l.blocks = slices.Grow(l.columns[:0], p.pivots), l.blocks[:0]
	l.rows, l.values = slices.Grow(l.rows[:0], sparse), slices.Grow(l.values[:0], sparse)
	l.labels.reset(p.pivots)
	l.panels.reset(p.denseEntries)
}

// reserveColumns makes room for some columns of a small front.
func (l *lower) reserveColumns(count, size int) {
	if room := count*size + kernel.TriangleOrder; min(cap(l.rows), cap(l.values))-len(l.rows) < room {
		room += len(l.rows) / 2
		l.rows, l.values = slices.Grow(l.rows, room), slices.Grow(l.values, room)
	}
}

// addColumn is [kernel.Triangle.Eliminate] for the pivot in row k. It keeps the column, or reports false if that is refused.
func (l *lower) addColumn(t *kernel.Triangle, k, n int, entries, weighted *kernel.TriangleRow, a, limit float64) bool {
	const room = kernel.TriangleOrder
	at := len(l.rows)
	count := t.Eliminate(n, entries, weighted, a, limit, (*[room]float64)(l.values[at:at+room]), (*[room]int32)(l.rows[at:at+room]))
	if count > 0 {
		l.columns = append(l.columns, column{t.Labels[k], int32(count)})
		l.rows, l.values = l.rows[:at+count], l.values[:at+count]
	}
	return count >= 0
}

func (l *lower) addBlock(labels []int32, first int, panel []float64) {
	l.blocks = append(l.blocks, block{labels, first, panel, len(l.columns), len(l.rows)})
}

// An arena hands out slices with any content. It grows without moving them, and reuses its room after a reset.
type arena[T any] struct {
	chunks   [][]T
	planned  int
	taken    int
	at, used int // the present chunk, and how much of it
}

func (a *arena[T]) reset(planned int) { a.planned, a.taken, a.at, a.used = planned, 0, 0, 0 }

func (a *arena[T]) take(n int) []T {
	if a.used > 0 && a.used+n > len(a.chunks[a.at]) {
		a.at, a.used = a.at+1, 0
	}
	if a.at == len(a.chunks) {
		a.chunks = append(a.chunks, nil)
	}
	if n > len(a.chunks[a.at]) {
		a.chunks[a.at] = make([]T, max(n+n/8, a.planned-a.taken, a.taken/4))
	}
	a.taken, a.used = a.taken+n, a.used+n
	return a.chunks[a.at][a.used-n : a.used]
}
