package autodiff

import (
	"math/bits"
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// A block is terms of the Hessian that are summed as one dense product GᵀWH,
// where row r of G and H holds the gradients of term r.
type block struct {
	cols      [2][]int32 // the variables of G and H
	symmetric bool       // G is H
	constant  bool       // neither depends on the point
	ascends   bool       // the variables of H are in order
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

// A move adds n entries of a block's product to the Hessian.
type move struct{ from, to, n int32 }

func (b *block) size() int {
	if b.symmetric {
		return len(b.cols[0]) * (len(b.cols[0]) + 1) / 2
	}
	return len(b.cols[0]) * len(b.cols[1])
}

func (b *block) addMove(from, to int32) {
	if len(b.moves) > 0 {
		if m := &b.moves[len(b.moves)-1]; from == m.from+m.n && to == m.to+m.n {
			m.n++
			return
		}
	}
	flat.Push(&b.moves, move{from, to, 1})
}

// The work of a term is the entries of its outer product.
const (
	leastWork = 16  // below this a term is never part of a block
	ampleWork = 256 // from this on, it may join terms with other patterns
	fewRows   = 6   // between the two, it needs this many of its pattern
	// speedup is about how much quicker a dense product does a multiplication than an outer does.
	speedup = 24
)

// formBlocks moves the wide terms that share their patterns into blocks, and returns the rest.
func (c *compiler) formBlocks(terms []term) []term {
	keys := c.patternKeys(terms)
	// Most narrow terms have a pattern of their own, which a rough count shows without a map.
	counts := make([]uint8, 1<<bits.Len(uint(2*len(keys))))
	count := func(key uint64) *uint8 { return &counts[key>>32&uint64(len(counts)-1)] }
	for _, key := range keys {
		*count(key) = min(*count(key)+1, fewRows)
	}
	index := map[uint64]int{}
	var groups [][]term
	rest := terms[:0]
	for _, t := range terms {
		work := c.work(t)
		if t.weight.ref == zero || work == 0 {
			continue
		}
		if work < leastWork {
			rest = append(rest, t)
			continue
		}
		key := take(&keys, 1)[0]
		if work < ampleWork && *count(key) < fewRows {
			rest = append(rest, t)
			continue
		}
		i, ok := index[key]
		if !ok {
			i, index[key], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], t)
	}
	return c.addGroups(groups, rest)
}

// patternKeys returns a hash of the patterns of each term that could be in a block, whose
// lowest bit is set for a symmetric one. A collision only makes a block wider than it need be.
func (c *compiler) patternKeys(terms []term) (keys []uint64) {
	pattern := func(g gradient) uint64 {
		if g.isWide() {
			return c.vectors[^g.refs].pattern
		}
		return hashColumns(c.colsOf(g))
	}
	for i := range terms {
		t := &terms[i]
		if t.weight.ref == zero || c.work(*t) < leastWork {
			continue
		}
		sides := c.sides(*t)
		if t.isSymmetric() {
			flat.Push(&keys, pattern(sides[0])|1)
			continue
		}
		// With the later variables on the left, the rows of the product are rows of the Hessian.
		if c.cols[sides[0].cols] < c.cols[sides[1].cols] {
			t.left, t.right, sides = t.right, t.left, [2]gradient{sides[1], sides[0]}
		}
		flat.Push(&keys, (3*pattern(sides[0])+pattern(sides[1]))&^1)
	}
	return keys
}

// addGroups makes blocks of the groups that repay it, and appends the other terms to rest.
func (c *compiler) addGroups(groups [][]term, rest []term) []term {
	var loners [2][]term // wide terms of rare patterns: unsymmetric, then symmetric
	for _, g := range groups {
		switch {
		case len(g) >= fewRows:
			c.addBlock(g)
		case c.work(g[0]) < ampleWork:
			rest = append(rest, g...)
		case g[0].isSymmetric():
			loners[1] = append(loners[1], g...)
		default:
			loners[0] = append(loners[0], g...)
		}
	}
	for _, terms := range loners {
		if c.overlapMuch(terms) {
			c.addBlock(terms)
		} else {
			rest = append(rest, terms...)
		}
	}
	return rest
}

// overlapMuch reports whether terms are quicker as one block, as those of a
// long recurrence are, or those of a data matrix with many zeros.
func (c *compiler) overlapMuch(terms []term) bool {
	apart := 0.0
	for _, t := range terms {
		apart += float64(c.work(t))
	}
	return float64(len(c.unionOf(terms, 0)))*float64(len(c.unionOf(terms, 1)))*(1+float64(len(terms))/speedup) < apart
}

// unionOf returns the variables on one side of the terms, in the order of their first appearance. They are then the present line.
func (c *compiler) unionOf(terms []term, side int) (union []int32) {
	c.line.begin(&union)
	last := gradient{cols: deferred}
	for _, t := range terms {
		if g := c.sides(t)[side]; g.cols != last.cols || g.n != last.n {
			c.line.placeAll(c.colsOf(g))
			last = g
		}
	}
	return union
}

func (c *compiler) addBlock(terms []term) {
	b := block{symmetric: terms[0].isSymmetric(), constant: true, rows: make([]blockRow, len(terms))}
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
	checkSize(len(b.cols[0]) * len(b.cols[1]))
	b.ascends = slices.IsSorted(b.cols[1])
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
