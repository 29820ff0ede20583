package ldl

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// Solve replaces b with the solution of A·x = b, for the last matrix that was
// factored. If that was singular, it solves the equations that had pivots.
func (f *Factor) Solve(b []float64) { f.solve([][]float64{b}) }

// SolvePair is Solve for two right-hand sides. It reads the factors once, and gives the same bits.
func (f *Factor) SolvePair(b, c []float64) { f.solve([][]float64{b, c}) }

// A side is the room for solving with one right-hand side: all of it by label, and the part in one front.
type side struct{ x, gathered []float64 }

func (f *Factor) solve(rights [][]float64) {
	order, sides := f.a.order, f.sides[:len(rights)]
	scale := f.scale[:len(order)]
	for s, b := range rights {
		if sides[s].x == nil {
			sides[s].x = make([]float64, len(order))
		}
		x := sides[s].x[:len(order)]
		for k, i := range order {
			x[k] = b[i] * scale[k]
		}
	}
	for _, w := range f.workers {
		w.lower.forward(sides)
	}
	for s := range sides {
		f.divide(sides[s].x)
	}
	for _, w := range slices.Backward(f.workers) {
		w.lower.backward(sides)
	}
	for s, b := range rights {
		x := sides[s].x[:len(order)]
		for k, i := range order {
			b[i] = x[k] * scale[k]
		}
	}
}

// divide solves with D.
func (f *Factor) divide(x []float64) {
	crossed := f.scratch[:0]
	for _, w := range f.workers {
		for _, p := range w.pairs {
			crossed = append(crossed, p.inverse*x[p.j], p.inverse*x[p.i])
		}
	}
	for i, inverse := range f.inverses[:len(x)] {
		x[i] *= inverse
	}
	for _, w := range f.workers {
		for _, p := range w.pairs {
			x[p.i] += crossed[0]
			x[p.j] += crossed[1]
			crossed = crossed[2:]
		}
	}
}

// between returns the sparse columns before block k and after the one before it.
func (l *lower) between(k int) sparseColumns {
	s := sparseColumns{l.columns, l.rows, l.values}
	if k < len(l.blocks) {
		b := &l.blocks[k]
		s = sparseColumns{s.columns[:b.columns], s.rows[:b.entries], s.values[:b.entries]}
	}
	if k > 0 {
		b := &l.blocks[k-1]
		s = sparseColumns{s.columns[b.columns:], s.rows[b.entries:], s.values[b.entries:]}
	}
	return s
}

// forward solves with L.
func (l *lower) forward(sides []side) {
	for k := range len(l.blocks) + 1 {
		if s := l.between(k); len(sides) == 1 {
			s.forward(sides[0].x)
		} else {
			s.forwardPair(sides[0].x, sides[1].x)
		}
		if k < len(l.blocks) {
			l.blocks[k].forward(sides)
		}
	}
}

// backward solves with Lᵀ.
func (l *lower) backward(sides []side) {
	for k := len(l.blocks); k >= 0; k-- {
		if k < len(l.blocks) {
			l.blocks[k].backward(sides)
		}
		if s := l.between(k); len(sides) == 1 {
			s.backward(sides[0].x)
		} else {
			s.backwardPair(sides[0].x, sides[1].x)
		}
	}
}

type sparseColumns struct {
	columns []column
	rows    []int32
	values  []float64
}

func (s *sparseColumns) forward(x []float64) {
	rows, values, k := s.rows, s.values[:len(s.rows)], 0
	for _, c := range s.columns {
		u := x[c.label]
		for end := k + int(c.count); k < end; k++ {
			x[rows[k]] -= values[k] * u
		}
	}
}

func (s *sparseColumns) forwardPair(x, y []float64) {
	rows, values, k := s.rows, s.values[:len(s.rows)], 0
	y = y[:len(x)]
	for _, c := range s.columns {
		u, v := x[c.label], y[c.label]
		for end := k + int(c.count); k < end; k++ {
			i, l := rows[k], values[k]
			x[i] -= l * u
			y[i] -= l * v
		}
	}
}

// backward takes the entries of a column from the first, whose unknowns have been known the longest.
func (s *sparseColumns) backward(x []float64) {
	rows, values, end := s.rows, s.values[:len(s.rows)], len(s.rows)
	for at := len(s.columns) - 1; at >= 0; at-- {
		c := s.columns[at]
		u, start := x[c.label], end-int(c.count)
		for k := start; k < end; k++ {
			u -= values[k] * x[rows[k]]
		}
		x[c.label], end = u, start
	}
}

func (s *sparseColumns) backwardPair(x, y []float64) {
	rows, values, end := s.rows, s.values[:len(s.rows)], len(s.rows)
	y = y[:len(x)]
	for at := len(s.columns) - 1; at >= 0; at-- {
		c := s.columns[at]
		u, v, start := x[c.label], y[c.label], end-int(c.count)
		for k := start; k < end; k++ {
			i, l := rows[k], values[k]
			u -= l * x[i]
			v -= l * y[i]
		}
		x[c.label], y[c.label], end = u, v, start
	}
}

// together is how many rows of a block are read side by side.
const together = 4

func (b *block) gather(sides []side) {
	for s := range sides {
		x, gathered := sides[s].x, resized(sides[s].gathered, len(b.labels))
		for k, i := range b.labels {
			gathered[k] = x[i]
		}
		sides[s].gathered = gathered
	}
}

// scatter stores the rows from start on.
func (b *block) scatter(sides []side, start int) {
	for _, s := range sides {
		for k := start; k < len(b.labels); k++ {
			s.x[b.labels[k]] = s.gathered[k]
		}
	}
}

func (b *block) rows(room *[together][]float64, start, end int) [][]float64 {
	stride := strideFor(len(b.labels))
	for k := start; k < end; k++ {
		room[k-start] = b.panel[(k-b.first)*stride:][:k]
	}
	return room[:end-start]
}

func (b *block) forward(sides []side) {
	var room [together][]float64
	var weights [together]float64
	b.gather(sides)
	for end := len(b.labels); end > b.first; end -= together {
		start := max(b.first, end-together)
		rows := b.rows(&room, start, end)
		for _, s := range sides {
			x := s.gathered[start:end]
			for k := len(x) - 1; k >= 0; k-- {
				weights[k] = -x[k]
				for j, v := range rows[k][start:] {
					x[j] -= v * x[k]
				}
			}
			kernel.AddRows(s.gathered[:start], weights[:], rows)
		}
	}
	b.scatter(sides, 0)
}

func (b *block) backward(sides []side) {
	var room [together][]float64
	var sums [together]float64
	b.gather(sides)
	for start := b.first; start < len(b.labels); start += together {
		rows := b.rows(&room, start, min(len(b.labels), start+together))
		for _, s := range sides {
			kernel.DotRows(sums[:], rows, s.gathered[:start])
			x := s.gathered[start:]
			for k, row := range rows {
				u := x[k] - sums[k]
				for j, v := range row[start:] {
					u -= v * x[j]
				}
				x[k] = u
			}
		}
	}
	b.scatter(sides, b.first)
}
