package autodiff

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/flat"
)

const pageSize = 32

// A layout hands out the slots of the workspace. All slots of a page have one
// stage, so only literals take any room before there is an evaluator.
type layout struct {
	pages []page
	// The unused slots at the end of the last page of each stage.
	next, end [whenEvaluated + 1]slot
	literals  []float64
	// The coefs of all sums lie in the slots from firstCoef on.
	coefs     []float64
	firstCoef slot
	recent    [256]ref // literals, by a hash of their value
}

type page struct {
	stage stage
	// A page of literals has its numbers from this index on, or if that is negative, among the coefs.
	index int32
}

func (l *layout) start(variables int) {
	l.allocate(2, whenCompiled)
	l.literals[one.slot()] = 1
	l.allocate(variables, whenEvaluated)
}

// addPages returns the first slot of enough new pages for n slots.
func (l *layout) addPages(n int, p page) slot {
	first := len(l.pages) * pageSize
	checkSize(first + n)
	for ; n > 0; n -= pageSize {
		flat.Push(&l.pages, p)
	}
	return slot(first)
}

// allocate returns the first of n new slots. Literals come at most a page at a time.
func (l *layout) allocate(n int, s stage) ref {
	if int(l.end[s]-l.next[s]) < n {
		l.turnPage(n, s)
	}
	first := l.next[s]
	l.next[s] += slot(n)
	return first.known(s)
}

func (l *layout) turnPage(n int, s stage) {
	l.next[s] = l.addPages(n, page{s, int32(len(l.literals))})
	l.end[s] = slot(len(l.pages) * pageSize)
	if s == whenCompiled {
		l.literals = flat.Grow(l.literals, pageSize)[:len(l.literals)+pageSize]
	}
}

// placeCoefs makes room for the coefs of the sums.
func (l *layout) placeCoefs(n int) {
	l.firstCoef, l.coefs = l.addPages(n, page{whenCompiled, -1}), make([]float64, n)
}

// literal returns a ref that stands for v for good.
func (l *layout) literal(v float64) ref {
	if v < 0 {
		return l.stored(-v) | negated
	}
	return l.stored(v)
}

// stored is literal for where a sign cannot be carried.
func (l *layout) stored(v float64) ref {
	switch v {
	case 0:
		return zero
	case 1:
		return one
	}
	r := &l.recent[math.Float64bits(v)*0x9e3779b97f4a7c15>>56]
	if l.literalAt(*r) != v {
		*r = l.allocate(1, whenCompiled)
		l.literals[len(l.literals)-pageSize+int(r.slot()%pageSize)] = v
	}
	return *r
}

func (l *layout) literalAt(r ref) float64 {
	s, sign := r.slot(), signs[r&negated]
	index := l.pages[s/pageSize].index
	if index >= 0 {
		return sign * l.literals[index+int32(s%pageSize)]
	}
	return sign * l.coefs[s-l.firstCoef]
}

// workspace returns all the slots, with the literals in place.
func (l *layout) workspace() []float64 {
	w := make([]float64, len(l.pages)*pageSize)
	for i, p := range l.pages {
		if p.stage == whenCompiled && p.index >= 0 {
			copy(w[i*pageSize:], l.literals[p.index:][:pageSize])
		}
	}
	copy(w[l.firstCoef:], l.coefs)
	return w
}
