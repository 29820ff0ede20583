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
	rows      []blockRow
	moves     []move
}

type blockRow struct {
	weight ref
	sides  [2]blockSide
}

// A blockSide is a row of G or H.
type blockSide struct {
	// Its slots are refs or, without those, a run from first on.
	first slot
	refs  []ref
	// They go to these columns of the block or, without those, to all in order.
	places []int32
}

// A move adds an entry of a block's product to an entry of the Hessian.
type move struct{ from, to int32 }

// The work of a term is the entries of its outer product.
const (
	leastWork = 16  // below this a term is never part of a block
	ampleWork = 256 // from this on, it is a block even alone
	fewRows   = 4   // between the two, it needs this many of its pattern
	// speedup is about how much quicker a dense product does a multiplication than an instruction does.
	speedup = 24
)

// A group is outers with the same patterns.
type group struct {
	patterns  [2]int32
	symmetric bool
}

// formBlocks moves the wide terms into blocks, and returns the rest.
func (c *compiler) formBlocks(terms []outer) []outer {
	patterns := patternTable{byPlace: map[[2]int32]int32{}, byHash: map[uint64]int32{}}
	index := map[group]int{}
	var groups [][]outer
	rest := terms[:0]
	for _, t := range terms {
		if t.weight.ref == zero {
			continue
		}
		if c.work(t) < leastWork {
			rest = append(rest, t)
			continue
		}
		key := group{[2]int32{patterns.of(c, c.gradientOf(t.left))}, t.left == t.right}
		if key.patterns[1] = key.patterns[0]; !key.symmetric {
			key.patterns[1] = patterns.of(c, c.gradientOf(t.right))
		}
		if key.patterns[0] > key.patterns[1] {
			key.patterns, t.left, t.right = [2]int32{key.patterns[1], key.patterns[0]}, t.right, t.left
		}
		i, ok := index[key]
		if !ok {
			i, index[key], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], t)
	}
	var loners [2][][]outer // wide groups of few terms: unsymmetric, then symmetric
	for _, g := range groups {
		switch {
		case len(g) >= fewRows:
			c.addBlockOf(g)
		case c.work(g[0]) < ampleWork:
			rest = append(rest, g...)
		case g[0].left == g[0].right:
			loners[1] = append(loners[1], g)
		default:
			loners[0] = append(loners[0], g)
		}
	}
	for _, groups := range loners {
		c.addLoners(groups)
	}
	return rest
}

func (c *compiler) work(t outer) int {
	return int(c.gradientOf(t.left).n) * int(c.gradientOf(t.right).n)
}

// addLoners makes one block of groups whose patterns overlap much, as in a
// long recurrence or a data matrix with many zeros, and otherwise one of each.
func (c *compiler) addLoners(groups [][]outer) {
	all, apart := slices.Concat(groups...), 0.0
	if len(all) == 0 {
		return
	}
	for _, t := range all {
		apart += float64(c.work(t))
	}
	together := float64(len(c.unionOf(all, 0))) * float64(len(c.unionOf(all, 1))) * (1 + float64(len(all))/speedup)
	if together < apart {
		c.addBlockOf(all)
		return
	}
	checkSize(int(min(apart/2, 1<<30)))
	for _, g := range groups {
		c.addBlockOf(g)
	}
}

func (t outer) side(side int) flat.ID { return [2]flat.ID{t.left, t.right}[side] }

// unionOf returns the variables on one side of the terms, in the order of their first appearance.
func (c *compiler) unionOf(terms []outer, side int) (union []int32) {
	last := gradient{cols: -1}
	for _, t := range terms {
		g := c.gradientOf(t.side(side))
		if g.cols == last.cols && g.n == last.n {
			continue
		}
		last = g
		for _, col := range c.colsOf(g) {
			if c.place[col] == 0 {
				union, c.place[col] = append(union, col), 1
			}
		}
	}
	for _, col := range union {
		c.place[col] = 0
	}
	return union
}

func (c *compiler) addBlockOf(terms []outer) {
	b := block{symmetric: terms[0].left == terms[0].right, constant: true, rows: make([]blockRow, len(terms))}
	for side := range 2 {
		if side == 1 && b.symmetric {
			b.cols[1] = b.cols[0]
			break
		}
		b.cols[side] = c.unionOf(terms, side)
		for k, col := range b.cols[side] {
			c.place[col] = int32(k)
		}
		for r, t := range terms {
			b.rows[r].weight, b.rows[r].sides[side] = t.weight.ref, c.sideOf(&b, side, c.gradientOf(t.side(side)))
		}
		for _, col := range b.cols[side] {
			c.place[col] = 0
		}
	}
	size := len(b.cols[0]) * len(b.cols[1])
	if checkSize(size); b.symmetric {
		size = (size + len(b.cols[0])) / 2
	}
	b.moves = make([]move, 0, size)
	c.blocks = append(c.blocks, b)
}

// sideOf describes a gradient as a row of a block, while c.place holds the block's columns.
func (c *compiler) sideOf(b *block, side int, g gradient) (s blockSide) {
	if g.refs < 0 {
		s.first = slot(-g.refs)
	} else {
		s.refs = c.refs[g.refs : g.refs+g.n]
		b.constant = b.constant && !slices.ContainsFunc(s.refs, func(r ref) bool { return r.stage() == whenEvaluated })
	}
	if cols := c.colsOf(g); !slices.Equal(cols, b.cols[side]) {
		s.places = make([]int32, len(cols))
		for k, col := range cols {
			s.places[k] = c.place[col]
		}
	}
	return s
}

// A patternTable numbers lists of columns. Two lists that share a number by a
// collision only make a block wider than it need be.
type patternTable struct {
	byPlace map[[2]int32]int32
	byHash  map[uint64]int32
}

func (t patternTable) of(c *compiler, g gradient) int32 {
	// Only the rows of a dense matrix share their place.
	place, shared := [2]int32{g.cols, g.n}, g.refs < 0
	if shared {
		if id, ok := t.byPlace[place]; ok {
			return id
		}
	}
	hash := uint64(g.n)
	for _, col := range c.colsOf(g) {
		hash = (hash ^ hash>>29 ^ uint64(col)) * 0x9e3779b97f4a7c15
	}
	id, ok := t.byHash[hash]
	if !ok {
		id = int32(len(t.byHash))
		t.byHash[hash] = id
	}
	if shared {
		t.byPlace[place] = id
	}
	return id
}
