package graph

// Diag returns the diagonal of a matrix, or the sparse matrix that has a vector on its diagonal.
func Diag(a *Node) *Node {
	if f := firstFault(a); f != nil {
		return f
	}
	s := a.shape
	count := s.cols()
	if s.rank == 2 {
		count = min(s.rows(), s.cols())
	}
	if f := Vector(count).checkDense(); f != nil {
		return f
	}
	if s.rank == 2 {
		return gather(a, Vector(count), stride{0, s.cols() + 1, count}.list())
	}
	return scatter(a, Matrix(s.cols(), s.cols()), stride{0, s.cols() + 1, s.cols()}.list())
}

func (s stride) list() []int {
	all := make([]int, s.count)
	for k := range all {
		all[k] = s.at(k)
	}
	return all
}

// Trace returns the sum of the diagonal of a square matrix.
func Trace(a *Node) *Node {
	if f := firstFault(a); f != nil {
		return f
	}
	if a.shape.rank != 2 || a.shape.rows() != a.shape.cols() {
		return faultf("give it a square matrix", "trace cannot take the shape %v", a.shape)
	}
	return Sum(Diag(a), Whole)
}

// Diff returns the differences of neighbouring entries along an axis, taken
// order times. [Whole] means the last axis.
func Diff(a *Node, order int, axis Axis) *Node {
	if axis == Whole {
		axis = -1
	}
	axis, f := settle(a, axis)
	if f != nil {
		return f
	}
	if length := a.shape.line(axis, 0).count; order < 0 || order > length {
		return faultf("give an order from 0 to the length of the axis", "diff cannot take order %d along %d entries", order, length)
	}
	part := func(s Selector) *Node {
		if axis == 1 {
			return Index(a, Span(Open, Open, 1), s)
		}
		return Index(a, s)
	}
	for range order {
		a = Sub(part(Span(1, Open, 1)), part(Span(Open, -1, 1)))
	}
	return a
}

// Outer returns the matrix of all products of an entry of a and an entry of b.
func Outer(a, b *Node) *Node { return Mul(Reshape(a, Matrix(-1, 1)), Vec(b)) }

// Kron returns the Kronecker product. It is as sparse as a constant factor makes it.
func Kron(a, b *Node) *Node {
	if f := firstFault(a, b); f != nil {
		return f
	}
	as, bs := a.shape, b.shape
	shape := Shape{max(as.rank, bs.rank), as.rows()*bs.rows() - 1, as.cols()*bs.cols() - 1}
	left, right := a.plainSupport(), b.plainSupport()
	products := Matrix(left.count(as), right.count(bs))
	if f := shape.check(); f != nil {
		return f
	}
	const tables = 5 // of indices, below
	if f := shape.checkStored(tables * float64(left.count(as)) * float64(right.count(bs))); f != nil {
		return f
	}
	positions := make([]int, products.Size())
	for k := range positions {
		i, j := left.at(k/products.cols()), right.at(k%products.cols())
		positions[k] = (i/as.cols()*bs.rows()+j/bs.cols())*shape.cols() + i%as.cols()*bs.cols() + j%bs.cols()
	}
	count := len(positions)
	fromA, fromB, to := make([]int, count), make([]int, count), make(support, count)
	for place, k := range ascendingOrder(positions) {
		fromA[place], fromB[place], to[place] = left.at(k/products.cols()), right.at(k%products.cols()), positions[k]
	}
	entries := Mul(gather(a, Vector(count), fromA), gather(b, Vector(count), fromB))
	if count == shape.Size() {
		return Reshape(entries, shape)
	}
	return scatter(entries, shape, to)
}
