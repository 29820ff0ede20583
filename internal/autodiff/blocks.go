package autodiff

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// A block is terms of the Hessian that are summed as one dense product GᵀWH,
// where row r of G and H holds the gradients of term r.
type block struct {
	cols      [2][]int32 // the variables of G and H
	symmetric bool       // G is H
	constant  bool       // neither depends on the point
	thin      bool       // each row of G has few entries, so the product goes row by row
	ascends   [2]bool    // the variables are in order
	rows      []blockRow
	moves     []move
}

type blockRow struct {
	weight ref
	sides  [2]blockSide
}

// A blockSide is a row of G or H.
type blockSide struct {
	gradient
	// Its entries go to these columns of the block or, without those, to all in order.
	places []int32
}

// A move adds n entries of a block's product, which lie step apart, to neighbours in the Hessian.
type move struct {
	from, step, to, n int32
	// sets says that it is the first to reach them, so they need not be cleared.
	sets bool
}

func (b *block) size() int {
	if b.symmetric {
		return len(b.cols[0]) * (len(b.cols[0]) + 1) / 2
	}
	return len(b.cols[0]) * len(b.cols[1])
}

func (b *block) addMove(from, to int32) {
	if len(b.moves) > 0 {
		if m := &b.moves[len(b.moves)-1]; !m.sets && from == m.from+m.n*m.step && to == m.to+m.n {
			m.n++
			return
		}
	}
	flat.Push(&b.moves, move{from, 1, to, 1, false})
}

// unionOf returns the variables on one side of the terms, in the order of their first appearance. They are then the present line.
func (c *compiler) unionOf(terms []term, side int) (union []int32) {
	c.line.begin(&union)
	last := gradient{cols: deferred}
	for _, t := range terms {
		if g := c.sides(t)[side]; g.cols != last.cols || g.n != last.n {
			c.placeGradient(g)
			last = g
		}
	}
	return union
}

func (c *compiler) addBlock(terms []term) {
	b := block{symmetric: terms[0].isSymmetric(), thin: c.isThin(terms[0]), constant: true, rows: make([]blockRow, len(terms))}
	for side := range 2 {
		if side == 1 && b.symmetric {
			b.cols[1] = b.cols[0]
			break
		}
		b.cols[side] = c.unionOf(terms, side)
		last := blockSide{gradient: gradient{cols: deferred}}
		for r, t := range terms {
			s := blockSide{c.sides(t)[side], last.places}
			if s.cols != last.cols || s.n != last.n {
				s.places = c.placesIn(b.cols[side], c.colsOf(s.gradient))
			}
			b.rows[r].weight, b.rows[r].sides[side], last = t.weight.ref, s, s
			b.constant = b.constant && c.isConstant(s.gradient)
		}
		c.widest = max(c.widest, len(b.cols[side]))
	}
	// Keeping a thin product would save nothing.
	b.constant = b.constant && !b.thin
	checkSize(len(b.cols[0]) * len(b.cols[1]))
	b.ascends = [2]bool{slices.IsSorted(b.cols[0]), slices.IsSorted(b.cols[1])}
	c.blocks = append(c.blocks, b)
}

// placesIn returns where some columns are in union, the present line, or nil if they are the same.
func (c *compiler) placesIn(union, cols []int32) []int32 {
	if slices.Equal(cols, union) {
		return nil
	}
	places := make([]int32, len(cols))
	for k, col := range cols {
		places[k] = c.line.place(col)
	}
	return places
}

func (c *compiler) isConstant(g gradient) bool {
	varies := func(r ref) bool { return r.stage() == whenEvaluated }
	if g.isWide() {
		return !varies(c.vectors[^g.refs].first)
	}
	return !slices.ContainsFunc(c.refs[g.refs:][:g.n], varies)
}
