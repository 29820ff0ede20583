package graph

import "math"

// Open stands for an end of a [Span] that is left out, as in x[2:].
const Open = math.MinInt

// A Selector chooses along one axis. Negative indices count from the end.
type Selector struct {
	kind              selectorKind
	start, stop, step int
	list              []int
	shape             Shape // of list
}

type selectorKind uint8

const (
	selectSingle selectorKind = iota
	selectSpan
	selectList
)

// Single chooses index i, and drops the axis.
func Single(i int) Selector { return Selector{kind: selectSingle, start: i} }

// Span chooses start:stop:step as NumPy does. Either end may be [Open].
func Span(start, stop, step int) Selector {
	return Selector{kind: selectSpan, start: start, stop: stop, step: step}
}

// List chooses the listed indices, which fill the shape in row-major order.
func List(shape Shape, indices []int) Selector {
	return Selector{kind: selectList, list: indices, shape: shape}
}

// A choice is the indices that a selector takes from an axis of known length.
type choice struct {
	stride
	list []int // replaces start and step
}

func (c choice) at(k int) int {
	if c.list != nil {
		return c.list[k]
	}
	return c.stride.at(k)
}

// A slicing is the detail of opSlice: every chosen column of every chosen row.
type slicing struct{ rows, cols choice }

func (s Selector) resolve(length int) (choice, *Node) {
	switch s.kind {
	case selectSingle:
		i, f := wrapIndex(s.start, length)
		return choice{stride: stride{i, 1, 1}}, f
	case selectSpan:
		return s.resolveSpan(length)
	}
	if len(s.list) != s.shape.Size() {
		return choice{}, faultf("give one index for each entry", "%d indices do not fill the shape %v", len(s.list), s.shape)
	}
	c := choice{stride{count: len(s.list)}, make([]int, len(s.list))}
	for k, i := range s.list {
		var f *Node
		if c.list[k], f = wrapIndex(i, length); f != nil {
			return c, f
		}
	}
	return c, nil
}

func wrapIndex(i, length int) (int, *Node) {
	if i < -length || i >= length {
		return 0, faultf("indices start at 0, and negative ones count from the end",
			"index %d is out of range for an axis of length %d", i, length)
	}
	if i < 0 {
		i += length
	}
	return i, nil
}

func (s Selector) resolveSpan(length int) (choice, *Node) {
	if s.step == 0 {
		return choice{}, Fault("the step of a slice is zero", "give a positive or a negative step")
	}
	step := min(max(s.step, -length-1), length+1)
	lo, hi := 0, length
	if step < 0 {
		lo, hi = -1, length-1
	}
	end := func(i, open int) int {
		if i == Open {
			return open
		}
		if i < 0 {
			i += length
		}
		return min(max(i, lo), hi)
	}
	if step > 0 {
		start := end(s.start, lo)
		return choice{stride: stride{start, step, max(0, (end(s.stop, hi)-start+step-1)/step)}}, nil
	}
	start := end(s.start, hi)
	return choice{stride: stride{start, step, max(0, (start-end(s.stop, lo)-step-1)/-step)}}, nil
}

// Index returns a[selectors...] as NumPy does: one selector of a matrix
// chooses rows, and two lists choose pairs.
func Index(a *Node, selectors ...Selector) *Node {
	if f := firstFault(a); f != nil {
		return f
	}
	if len(selectors) == 0 || len(selectors) > a.shape.rank {
		return faultf("a vector takes one index, a matrix one or two, and a scalar none",
			"the shape %v cannot take %d indices", a.shape, len(selectors))
	}
	byRow, byCol := Single(0), selectors[len(selectors)-1]
	if a.shape.rank == 2 {
		if byRow = selectors[0]; len(selectors) == 1 {
			byCol = Span(Open, Open, 1)
		}
	}
	rows, f := byRow.resolve(a.shape.rows())
	if f != nil {
		return f
	}
	cols, f := byCol.resolve(a.shape.cols())
	if f != nil {
		return f
	}
	switch {
	case byRow.kind == selectSingle && byCol.kind == selectSingle:
		entry := rows.start*a.shape.cols() + cols.start
		if a.op == opLiteral {
			return Number(a.Literal().At(entry))
		}
		n := newNode(opPick, Shape{}, a)
		n.k = entry
		return n
	case byRow.kind != selectSpan && byCol.kind != selectSpan:
		return pairs(a, byRow.shape, rows, byCol.shape, cols)
	case byRow.shape.rank == 2 || byCol.shape.rank == 2:
		return Fault("a matrix of indices beside a slice would give three axes", "index with a vector")
	}
	shape := Matrix(rows.count, cols.count)
	if byRow.kind == selectSingle || byCol.kind == selectSingle {
		shape = Vector(shape.Size())
	}
	return view(opSlice, shape, &slicing{rows, cols}, a)
}

// pairs takes the entries of a at rows and cols, broadcast together.
func pairs(a *Node, rowShape Shape, rows choice, colShape Shape, cols choice) *Node {
	shape, ok := broadcast(rowShape, colShape)
	if !ok {
		return faultf("two lists of indices choose pairs; for a block, write X[rows][:, cols]",
			"row indices of shape %v do not pair with column indices of shape %v", rowShape, colShape)
	}
	if f := shape.checkDense(); f != nil {
		return f
	}
	from := make([]int, shape.Size())
	for i := range from {
		from[i] = rows.at(rowShape.stretched(shape, i))*a.shape.cols() + cols.at(colShape.stretched(shape, i))
	}
	return gather(a, shape, from)
}
