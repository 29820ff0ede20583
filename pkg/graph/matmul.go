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

// isFull reports whether one value in denseShare is nonzero.
func isFull(values []float64) bool {
	lacking := (len(values) + denseShare - 1) / denseShare
	for _, v := range values {
		if v != 0 {
			if lacking--; lacking == 0 {
				return true
			}
		}
	}
	return false
}

func (s *state) denseProduct() *denseProduct {
	if s.many().product == nil {
		s.more.product = newDenseProduct(s)
	}
	return s.more.product
}

func newDenseProduct(s *state) *denseProduct {
	inner := s.node.args[0].shape.cols()
	for side, factor := range s.node.args {
		a := factor.Literal()
		if a == nil || a.IsSparse() || s.args[1-side].support != nil || inner < denseInner || len(a.values) < denseLines*inner {
			continue
		}
		if !isFull(a.values) {
			continue
		}
		if side == 1 {
			a = Transpose(factor).Literal()
		}
		return &denseProduct{side, a.values, map[int][]Scalar{}}
	}
	return &denseProduct{side: -1}
}

// An innerLine is the row and the column that make one entry of a matrix product.
type innerLine struct {
	row, column stride
	stored      support // of whichever stores fewer entries
}

func (l *innerLine) count() int { return l.stored.count(Vector(l.row.count)) }

// findLine sets line to that of entry i of s.
func (s *state) findLine(line *innerLine, i int) {
	left, right := s.args[0], s.args[1]
	inner, cols := left.node.shape.cols(), 1
	if right.node.shape.rank == 2 {
		cols = right.node.shape.cols()
	}
	row, col := i/cols, i%cols
	line.row, line.column, line.stored = stride{row * inner, 1, inner}, stride{col, cols, inner}, nil
	if left.support != nil {
		line.stored = left.storedInLine(1, row)
	}
	if column := right.support; column != nil {
		if right.node.shape.rank == 2 {
			column = right.storedInLine(0, col)
		}
		if line.stored == nil || len(column) < len(line.stored) {
			line.stored = column
		}
	}
}

// pushInner pushes the terms of an entry of a matrix product, as pushTerms does.
func (l *lowering) pushInner(s *state, line *innerLine, weight float64) (offset float64) {
	for k := range l.demand(s.origin, line.count()) {
		if line.stored != nil {
			k = line.stored[k] % line.row.count
		}
		offset += l.pushProduct(s, s.args[0], line.row.at(k), s.args[1], line.column.at(k), weight, deepestMerge, deepestMerge)
	}
	return offset
}

// productEntry builds entry i of a matrix product.
func (l *lowering) productEntry(s *state, i int) Scalar {
	p := s.denseProduct()
	if p.side < 0 {
		var line innerLine
		s.findLine(&line, i)
		terms, coefs := len(l.terms), len(l.coefs)
		return l.sum(s.origin, l.pushInner(s, &line, 1), terms, coefs)
	}
	inner, cols := s.args[0].node.shape.cols(), s.args[1].node.shape.asRightFactor().cols()
	index, other := [2]int{i / cols, i % cols}, 1-p.side
	terms := p.terms[index[other]]
	if terms == nil {
		line := [2]stride{{index[0] * inner, 1, inner}, {index[1], cols, inner}}[other]
		terms = make([]Scalar, l.demand(s.origin, inner))
		for k := range terms {
			terms[k] = l.entry(s.args[other], line.at(k))
		}
		p.terms[index[other]] = terms
	}
	l.spend(s.origin, inner/denseTermsPerStep)
	return l.emitter(s.origin).DenseRow(p.coefs[index[p.side]*inner:][:inner], terms)
}
