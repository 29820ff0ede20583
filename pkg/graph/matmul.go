package graph

// A constant factor counts as a dense block if it has this many lines and
// columns, and one entry in denseShare is nonzero. Below that share, skipping
// the zeros beats the speed of a matrix product.
const (
	denseLines = 4
	denseInner = 8
	denseShare = 8
)

// denseTermsPerStep is how many terms of a dense row take the time of one step.
const denseTermsPerStep = 256

// A denseProduct is a matrix product of which one factor is a dense block.
type denseProduct struct {
	side  int              // which factor, or -1 for neither
	coefs []float64        // its lines, one after the other
	terms map[int][]Scalar // the lines of the other factor that were built
}

func newDenseProduct(s *state) *denseProduct {
	inner := s.node.args[0].shape.cols()
	for side, factor := range s.node.args {
		a := factor.Literal()
		if a == nil || a.IsSparse() || s.args[1-side].support != nil || inner < denseInner || len(a.values) < denseLines*inner {
			continue
		}
		nonzeros := 0
		for _, v := range a.values {
			if v != 0 {
				nonzeros++
			}
		}
		if nonzeros*denseShare < len(a.values) {
			continue
		}
		if side == 1 {
			a = Transpose(factor).Literal()
		}
		return &denseProduct{side, a.values, map[int][]Scalar{}}
	}
	return &denseProduct{side: -1}
}

// productEntry builds entry i of a matrix product.
func (l *Lowering) productEntry(s *state, i int) Scalar {
	left, right := s.args[0], s.args[1]
	inner, cols := left.node.shape.cols(), right.node.shape.asRightFactor().cols()
	index := [2]int{i / cols, i % cols}
	lines := [2]stride{{index[0] * inner, 1, inner}, {index[1], cols, inner}}

	if s.many().product == nil {
		s.more.product = newDenseProduct(s)
	}
	if p := s.more.product; p.side >= 0 {
		other := 1 - p.side
		terms := p.terms[index[other]]
		if terms == nil {
			terms = make([]Scalar, l.demand(s.origin, inner))
			for k := range terms {
				terms[k] = l.entry(s.args[other], lines[other].at(k))
			}
			p.terms[index[other]] = terms
		}
		l.spend(s.origin, inner/denseTermsPerStep)
		return l.emitter(s).DenseRow(p.coefs[index[p.side]*inner:][:inner], terms)
	}

	// Walk whichever line stores fewer entries.
	var stored support
	if left.support != nil {
		stored = left.storedInLine(1, index[0])
	}
	if right.support != nil {
		column := right.support
		if right.node.shape.rank == 2 {
			column = right.storedInLine(0, index[1])
		}
		if stored == nil || len(column) < len(stored) {
			stored = column
		}
	}
	terms, coefs := len(l.terms), len(l.coefs)
	for place := range l.demand(s.origin, stored.count(Vector(inner))) {
		k := stored.at(place) % inner
		l.pushTerm(l.factors(s, left, lines[0].at(k), right, lines[1].at(k)))
	}
	return l.sum(s, terms, coefs)
}
