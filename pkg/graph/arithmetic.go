package graph

// Add returns a + b, entry by entry with broadcasting.
func Add(a, b *Node) *Node { return elementwise(opAdd, "+", a, b) }

// Sub returns a - b, entry by entry with broadcasting.
func Sub(a, b *Node) *Node { return elementwise(opSub, "-", a, b) }

// Mul returns a * b, entry by entry with broadcasting. Where one side is a
// literal zero, the other is never evaluated.
func Mul(a, b *Node) *Node { return elementwise(opMul, "*", a, b) }

var minusOne = Number(-1)

// Neg returns -a.
func Neg(a *Node) *Node { return Mul(minusOne, a) }

func elementwise(o op, name string, a, b *Node) *Node {
	if f := firstFault(a, b); f != nil {
		return f
	}
	if a.shape.rank == 0 && b.shape.rank == 0 {
		if a.op == opLiteral && b.op == opLiteral {
			return Number(o.of(a.Literal().At(0), b.Literal().At(0)))
		}
		return newNode(o, Shape{}, a, b)
	}
	shape, f := commonShape(name, []*Node{a, b})
	if f != nil {
		return f
	}
	return folded(newNode(o, shape, a, b))
}

// of computes opAdd, opSub or opMul.
func (o op) of(x, y float64) float64 {
	switch o {
	case opAdd:
		return x + y
	case opSub:
		return x - y
	}
	return timesEnd(x, y)
}

// commonShape returns the shape that all the nodes broadcast to.
func commonShape(operation string, nodes []*Node) (Shape, *Node) {
	var shape Shape
	for _, n := range nodes {
		both, ok := broadcast(shape, n.shape)
		if !ok {
			return shape, faultf("lengths must be equal or 1, counted from the last axis; transpose or reshape one side",
				"the shapes %v and %v do not match in %s", shape, n.shape, operation)
		}
		shape = both
	}
	return shape, nil
}

// MatMul returns the matrix product a @ b. A vector is a row on the left and a
// column on the right, and that axis is dropped from the result.
func MatMul(a, b *Node) *Node {
	if f := firstFault(a, b); f != nil {
		return f
	}
	if a.shape.rank == 0 || b.shape.rank == 0 {
		return Fault("a matrix product cannot take a scalar", "use * to multiply by a scalar")
	}
	right := b.shape.asRightFactor()
	if a.shape.cols() != right.rows() {
		return faultf("the last length on the left must equal the first on the right; transpose one side, or use * for an elementwise product",
			"the shapes %v and %v do not match in a matrix product", a.shape, b.shape)
	}
	var shape Shape
	switch {
	case a.shape.rank == 2 && b.shape.rank == 2:
		shape = Matrix(a.shape.rows(), right.cols())
	case a.shape.rank == 2 || b.shape.rank == 2:
		shape = Vector(a.shape.rows() * right.cols())
	}
	return folded(newNode(opMatMul, shape, a, b))
}

// asRightFactor returns the matrix that s counts as on the right of a product.
func (s Shape) asRightFactor() Shape {
	if s.rank == 1 {
		return Matrix(s.cols(), 1)
	}
	return s
}

// Sum adds up the entries of a along an axis.
func Sum(a *Node, axis Axis) *Node {
	axis, f := settle(a, axis)
	if f != nil {
		return f
	}
	n := newNode(opSum, a.shape.reduced(axis), a)
	n.k = int(axis)
	return folded(n)
}

// Mean averages the entries of a along an axis.
func Mean(a *Node, axis Axis) *Node {
	axis, f := settle(a, axis)
	if f != nil {
		return f
	}
	count := a.shape.line(axis, 0).count
	if count == 0 {
		return faultf("give it at least one entry", "mean has nothing to average in the shape %v", a.shape)
	}
	total := Sum(a, axis)
	if sum := total.Literal(); sum != nil {
		// Dividing keeps the mean of whole numbers exact.
		means := sum.Values()
		for i := range means {
			means[i] /= float64(count)
		}
		return Dense(total.shape, means)
	}
	return Mul(Number(1/float64(count)), total)
}

// Cumsum returns the running sums of a along an axis. Along [Whole] they form a vector.
func Cumsum(a *Node, axis Axis) *Node {
	axis, f := settle(a, axis)
	if f != nil {
		return f
	}
	if axis == Whole {
		a = Vec(a)
	}
	n := newNode(opCumsum, a.shape, a)
	n.k = int(axis)
	return folded(n)
}

// settle checks an operand and the axis to run along.
func settle(a *Node, axis Axis) (Axis, *Node) {
	if f := firstFault(a); f != nil {
		return Whole, f
	}
	return a.shape.along(axis)
}
