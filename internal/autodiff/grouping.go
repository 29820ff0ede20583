package autodiff

import (
	"math/bits"
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// The work of a term is the entries of its outer product.
const (
	leastWork = 16  // below this a term is never part of a block
	ampleWork = 256 // from this on, it may join terms with other patterns
	fewRows   = 6   // between the two, it needs this many of its pattern
	// speedup is about how much quicker a dense product does a multiplication than an outer does.
	speedup = 24
	// A thin term has at most thinSide entries on the left, and a vector's worth on the
	// right. So many of those make a block, whose product then stays in the cache.
	thinSide, thinRows = 4, 64
)

func (c *compiler) isThin(t term) bool {
	sides := c.sides(t)
	return sides[0].n <= thinSide && sides[1].n >= leastVector
}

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
		if work < ampleWork && *count(key) < fewRows && !c.isThin(t) {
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
		mirrored := term{t.right, t.left, t.weight}
		if !c.isThin(*t) && (c.isThin(mirrored) || c.cols[sides[0].cols] < c.cols[sides[1].cols]) {
			*t, sides = mirrored, c.sides(mirrored)
		}
		key := pattern(sides[1])
		if !c.isThin(*t) {
			key += 3 * pattern(sides[0])
		}
		flat.Push(&keys, key&^1)
	}
	return keys
}

// addGroups makes blocks of the groups that repay it, and appends the other terms to rest.
func (c *compiler) addGroups(groups [][]term, rest []term) []term {
	var loners [2][]term // wide terms of rare patterns: unsymmetric, then symmetric
	for _, g := range groups {
		switch {
		case c.isThin(g[0]):
			for chunk := range slices.Chunk(g, thinRows) {
				c.addBlock(chunk)
			}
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
