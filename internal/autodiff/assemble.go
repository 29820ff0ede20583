package autodiff

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// mostUpdates is the work up to which a term is written out entry by entry, which needs no loop to run.
const mostUpdates = 4

// An assembly finds the pattern of the Hessian's lower triangle row by row, as in
// Gustavson's sparse product (ACM TOMS 4, 1978), and tells each term where its entries go.
type assembly struct {
	*compiler
	// Until an update of the Hessian is placed, its to is its column, and this has its row.
	updateRows []int32
	// The incidences of row i are those from starts[i] to starts[i+1].
	starts     []int32
	incidences []incidence
	// The entries before this one are in Program.gaps, or else set by a move.
	cleared int32
}

// An incidence says that a term reaches a row through entry k of one of its sides.
type incidence struct {
	// side is twice the index of a block, or after those of an outer, plus 1 for the second side.
	// If it is negative, k is the index of an update.
	side, k int32
}

func (c *compiler) assemble(terms []term) {
	a := assembly{compiler: c}
	entries := a.divide(terms)
	for i := range c.blocks {
		entries += c.blocks[i].size()
	}
	entries = min(entries, c.variables*(c.variables+1)/2)
	checkSize(entries)
	a.sortIncidences()
	h := &c.Hessian
	h.Cols = make([]int32, 0, entries)
	ends := a.starts // each takes the place of a start that has been read
	for row := range int32(c.variables) {
		c.line.begin(&h.Cols)
		for _, in := range a.incidences[a.starts[row]:a.starts[row+1]] {
			switch index := int(in.side / 2); {
			case in.side < 0:
				u := &c.hessian.updates[in.k]
				u.to = c.line.start + c.line.place(u.to)
			case index < len(c.blocks):
				a.placeBlock(row, &c.blocks[index], in)
			default:
				a.placeOuter(row, &c.outers[index-len(c.blocks)], in)
			}
		}
		ends[row] = int32(len(h.Cols))
	}
	a.clearUpTo(int32(len(h.Cols)))
	h.Rows = make([]int32, len(h.Cols))
	start := int32(0)
	for row, end := range ends[:c.variables] {
		setAll(h.Rows[start:end], int32(row))
		start = end
	}
}

func (a *assembly) clearUpTo(end int32) {
	if a.cleared < end {
		flat.Push(&a.gaps, gap{a.cleared, end})
	}
	a.cleared = end
}

// divide makes updates of the small terms and outers of the others, and returns the number of their entries.
func (a *assembly) divide(terms []term) (entries int) {
	updates, outers := 0, 0
	for _, t := range terms {
		switch work := a.work(t); {
		case work > mostUpdates:
			outers++
		case t.isSymmetric():
			updates += work - work/4
		default:
			updates += work
		}
	}
	a.hessian.updates, a.updateRows, a.outers = make([]update, 0, updates), make([]int32, 0, updates), make([]outer, 0, outers)
	for _, t := range terms {
		sides := a.sides(t)
		if int(sides[0].n)*int(sides[1].n) <= mostUpdates {
			a.addUpdates(t, sides)
			continue
		}
		// The longer side makes the inner loop.
		if t.isSymmetric() {
			sides[1] = gradient{}
		} else if sides[0].n > sides[1].n {
			sides[0], sides[1] = sides[1], sides[0]
		}
		o := outer{t.weight.ref, sides, int32(entries)}
		entries += o.size()
		checkSize(entries)
		a.outers, a.widest = append(a.outers, o), max(a.widest, int(sides[0].n), int(sides[1].n))
	}
	a.targets = make([]int32, entries)
	return entries + len(a.updateRows)
}

func (a *assembly) addUpdates(t term, sides [2]gradient) {
	others := a.colsOf(sides[1])
	for i, col := range a.colsOf(sides[0]) {
		factor := a.times(t.weight.ref, a.refAt(sides[0], i))
		for j, other := range others {
			if t.isSymmetric() && j > i {
				break
			}
			u := newUpdate(min(col, other), factor, a.refAt(sides[1], j))
			a.hessian.updates, a.updateRows = append(a.hessian.updates, u), append(a.updateRows, max(col, other))
			if col == other && !t.isSymmetric() {
				a.hessian.updates, a.updateRows = append(a.hessian.updates, u), append(a.updateRows, col)
			}
		}
	}
}

// eachSide visits the columns of the sides of all blocks and outers. Those below least reach no entry of the lower triangle.
func (a *assembly) eachSide(visit func(side int32, cols []int32, least int32)) {
	side := int32(0)
	both := func(left, right []int32, symmetric bool) {
		if symmetric {
			visit(side, left, 0)
		} else {
			visit(side, left, slices.Min(right))
			visit(side+1, right, slices.Min(left))
		}
		side += 2
	}
	for i := range a.blocks {
		b := &a.blocks[i]
		both(b.cols[0], b.cols[1], b.symmetric)
	}
	for i := range a.outers {
		o := &a.outers[i]
		both(a.colsOf(o.sides[0]), a.colsOf(o.sides[1]), o.isSymmetric())
	}
}

func (a *assembly) sortIncidences() {
	// Counting two places ahead leaves the starts in place once the rows are filled.
	starts := make([]int32, a.variables+2)
	a.eachSide(func(_ int32, cols []int32, least int32) {
		for _, col := range cols {
			if col >= least {
				starts[col+2]++
			}
		}
	})
	for _, row := range a.updateRows {
		starts[row+2]++
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	incidences := make([]incidence, starts[len(starts)-1])
	a.eachSide(func(side int32, cols []int32, least int32) {
		for k, col := range cols {
			if col >= least {
				incidences[starts[col+1]] = incidence{side, int32(k)}
				starts[col+1]++
			}
		}
	})
	for k, row := range a.updateRows {
		incidences[starts[row+1]] = incidence{-1, int32(k)}
		starts[row+1]++
	}
	a.starts, a.incidences = starts, incidences
}

func (a *assembly) placeOuter(row int32, o *outer, in incidence) {
	l, targets, i := &a.line, a.targets[o.targets:], int(in.k)
	if o.isSymmetric() {
		for j, col := range a.colsOf(o.sides[0]) {
			if col <= row {
				k := max(i, j)
				targets[k*(k+1)/2+min(i, j)] = l.start + l.place(col)
			}
		}
		return
	}
	side, first, step := in.side%2, i*int(o.sides[1].n), 1
	if side == 1 {
		first, step = i, int(o.sides[1].n)
	}
	for j, col := range a.colsOf(o.sides[1-side]) {
		switch {
		case col > row:
		case col < row || side == 0:
			targets[first+j*step] = l.start + l.place(col)
		default:
			// An entry on the diagonal is its own mirror image, and so counts twice.
			factor := a.times(o.weight, a.refAt(o.sides[0], j))
			flat.Push(&a.hessian.updates, newUpdate(l.start+l.place(col), factor, a.refAt(o.sides[1], i)))
		}
	}
}

func (a *assembly) placeBlock(row int32, b *block, in incidence) {
	l, side, stride := &a.line, in.side%2, int32(len(b.cols[1]))
	cols := b.cols[1-side]
	if b.ascends[1-side] {
		n, found := slices.BinarySearch(cols, row)
		if found {
			n++
		}
		before := l.length
		if at, inOrder := l.placeAscending(cols[:n]); inOrder {
			m := move{in.k * stride, 1, l.start + at, int32(n), at == before && n >= leastVector}
			if m.sets {
				a.clearUpTo(m.to)
				a.cleared += m.n
			}
			if side == 1 {
				m.from, m.step = in.k, stride
			}
			flat.Push(&b.moves, m)
			return
		}
	}
	for k, col := range cols {
		if col > row {
			continue
		}
		i, j := in.k, int32(k)
		if side == 1 || b.symmetric && j > i {
			i, j = j, i
		}
		b.addMove(i*stride+j, l.start+l.place(col))
	}
}
