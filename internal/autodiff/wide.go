package autodiff

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// leastVector is the length from which a gradient is worth keeping as a vector, to be added to others in one pass.
const leastVector = 24

// wideLists lets wide gradients with equal columns share one list of them.
type wideLists struct {
	byPattern map[uint64]gradient
	// ofMatrix has the columns of a dense matrix, or none if its terms are not distinct variables.
	ofMatrix flat.ByTerms[*wideList]
}

type wideList struct {
	cols, n int32
	pattern uint64
	ascends bool
}

func hashColumns(cols []int32) uint64 {
	// Summing lets the columns be mixed in parallel.
	hash := uint64(len(cols))
	for k, col := range cols {
		mixed := (uint64(k)<<32 | uint64(col)) * 0x9e3779b97f4a7c15
		hash += (mixed ^ mixed>>29) * 0xbf58476d1ce4e5b9
	}
	return hash
}

// shareLine ends a line in c.cols, and gives it up for an equal one if there is one.
func (c *compiler) shareLine() wideList {
	own := wideList{c.line.start, c.line.length, hashColumns(c.line.columns()), slices.IsSorted(c.line.columns())}
	if old, ok := c.byPattern[own.pattern]; ok && slices.Equal(c.colsOf(old), c.line.columns()) {
		c.line.discard()
		own.cols = old.cols
		return own
	}
	if c.byPattern == nil {
		c.byPattern = map[uint64]gradient{}
	}
	c.byPattern[own.pattern] = gradient{cols: own.cols, n: own.n}
	return own
}

func (c *compiler) newVector(list wideList, literals []float64, first ref) gradient {
	flat.Push(&c.vectors, vector{literals, first, list.n, list.pattern, list.ascends})
	return gradient{list.cols, ^int32(len(c.vectors) - 1), list.n}
}

// coefsAsGradient takes the numbers of a dense row or a long sum as its gradient, if its terms are distinct variables.
func (c *compiler) coefsAsGradient(id flat.ID, terms []flat.ID) (gradient, bool) {
	var list wideList
	switch op := c.nlp.Nodes[id].Op; {
	case op == flat.Dense:
		known := c.ofMatrix.Of(c.nlp.DAG, id)
		if *known == nil {
			*known = new(c.listVariables(terms))
		}
		list = **known
	case op == flat.Linear && len(terms) >= leastVector:
		list = c.listVariables(terms)
	}
	if list.n == 0 {
		return gradient{}, false
	}
	return c.newVector(list, c.nlp.Coefs(id), zero), true
}

func (c *compiler) listVariables(terms []flat.ID) wideList {
	c.line.begin(&c.cols)
	for k, term := range terms {
		if n := &c.nlp.Nodes[term]; n.Op != flat.Variable || int(c.line.place(n.Index)) != k {
			c.line.discard()
			return wideList{}
		}
	}
	return c.shareLine()
}

// combineWide returns the sum of some parts as a vector.
func (c *compiler) combineWide(parts []part) gradient {
	t := &tally{}
	c.line.begin(&c.cols)
	c.tallyLine(t, 0, parts)
	list, when, code := c.listOfSum(parts), c.stageOf(t), c.current
	if when != whenEvaluated {
		code = &c.bound
	}
	first := c.allocate(int(list.n), when)
	code.endSegment(filling{t, first.slot(), list.n})
	return c.newVector(list, nil, first)
}

// listOfSum ends the line of a sum of parts. Mostly it has just the columns of its first vector, and so needs no hash.
func (c *compiler) listOfSum(parts []part) wideList {
	if i := slices.IndexFunc(parts, part.isWide); i >= 0 && parts[i].n == c.line.length {
		c.line.discard()
		v := &c.vectors[^parts[i].refs]
		return wideList{parts[i].cols, v.n, v.pattern, v.ascends}
	}
	return c.shareLine()
}

// tallyLine makes the present line that of a sum of parts, and adds to t the code that puts it at an offset.
func (c *compiler) tallyLine(t *tally, offset int32, parts []part) {
	// Vectors go first, so that each is likely to lie in one piece.
	last, at, inOrder := gradient{cols: deferred}, int32(0), false
	for _, p := range parts {
		if !p.isWide() {
			continue
		}
		if p.cols != last.cols || p.n != last.n {
			last = p.gradient
			at, inOrder = c.placeGradient(last)
		}
		if inOrder {
			flat.Push(&t.runs, run{offset + at, ^p.refs, p.factor})
		} else {
			c.tallyEntries(t, offset, p)
		}
	}
	for _, p := range parts {
		switch {
		case p.refs == ofVariable:
			flat.Push(&t.updates, newUpdate(offset+c.line.place(p.cols), p.factor, one))
		case !p.isWide():
			c.tallyEntries(t, offset, p)
		}
	}
	checkSize(len(t.updates) + len(t.runs))
}

// placeGradient is [line.placeAll] for the columns of a gradient.
func (c *compiler) placeGradient(g gradient) (first int32, inOrder bool) {
	if g.isWide() && c.vectors[^g.refs].ascends {
		return c.line.placeAscending(c.colsOf(g))
	}
	return c.line.placeAll(c.colsOf(g))
}

func (c *compiler) tallyEntries(t *tally, offset int32, p part) {
	checkSize(len(t.updates) + int(p.n))
	for k, col := range c.colsOf(p.gradient) {
		if value := c.refAt(p.gradient, k); value != zero {
			flat.Push(&t.updates, newUpdate(offset+c.line.place(col), p.factor, value))
		}
	}
}
