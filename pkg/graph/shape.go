package graph

import (
	"fmt"
	"math"
)

// Shape is that of a scalar, a vector or a matrix. The zero value is a
// scalar's, and shapes compare with ==.
type Shape struct {
	rank int
	// Stored less one, for the zero value's sake. A vector is one row, which
	// is how broadcasting aligns it.
	lastRow, lastCol int
}

// Vector returns the shape of a vector of n entries.
func Vector(n int) Shape { return Shape{1, 0, n - 1} }

// Matrix returns the shape of a matrix.
func Matrix(rows, cols int) Shape { return Shape{2, rows - 1, cols - 1} }

// Rank is 0 for a scalar, 1 for a vector and 2 for a matrix.
func (s Shape) Rank() int { return s.rank }

// Size returns the number of entries.
func (s Shape) Size() int { return s.rows() * s.cols() }

// Dims returns the length of each of the Rank axes.
func (s Shape) Dims() []int { return []int{s.rows(), s.cols()}[2-s.rank:] }

func (s Shape) rows() int { return s.lastRow + 1 }
func (s Shape) cols() int { return s.lastCol + 1 }

// String writes the shape as NumPy does.
func (s Shape) String() string {
	switch s.rank {
	case 0:
		return "()"
	case 1:
		return fmt.Sprintf("(%d,)", s.cols())
	}
	return fmt.Sprintf("(%d, %d)", s.rows(), s.cols())
}

// Subscript writes the index of entry i in row-major order, such as "[2, 0]".
// A scalar's is empty.
func (s Shape) Subscript(i int) string {
	switch s.rank {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf("[%d]", i)
	}
	return fmt.Sprintf("[%d, %d]", i/s.cols(), i%s.cols())
}

// check returns a fault for a shape that cannot exist, or nil.
func (s Shape) check() *Node {
	if min(s.rows(), s.cols()) < 0 || max(s.rows(), s.cols()) > math.MaxInt32 {
		return faultf("give lengths from 0 to 2147483647", "the shape %v is impossible", s)
	}
	return nil
}

// checkDense is check for a shape of which every entry is to be stored.
func (s Shape) checkDense() *Node {
	if f := s.check(); f != nil {
		return f
	}
	return s.checkStored(float64(s.Size()))
}

// broadcast returns the shape that a and b stretch to under NumPy's rules.
func broadcast(a, b Shape) (Shape, bool) {
	stretch := func(m, n int) (int, bool) {
		if m == 0 {
			return n, true
		}
		return m, n == 0 || m == n
	}
	lastRow, rowsFit := stretch(a.lastRow, b.lastRow)
	lastCol, colsFit := stretch(a.lastCol, b.lastCol)
	return Shape{max(a.rank, b.rank), lastRow, lastCol}, rowsFit && colsFit
}

// stretchesTo reports whether s broadcasts to exactly the shape to.
func (s Shape) stretchesTo(to Shape) bool {
	both, ok := broadcast(s, to)
	return ok && both == to
}

// stretched returns the entry of s that lands on entry i when s is broadcast to the shape to.
func (s Shape) stretched(to Shape, i int) int {
	switch {
	case s.lastRow == to.lastRow && s.lastCol == to.lastCol:
		return i
	case s.lastRow == 0 && s.lastCol == 0:
		return 0
	case s.lastRow == 0:
		return i % to.cols()
	}
	return i / to.cols()
}

// Axis is the axis that an operation runs along, numbered as in NumPy: 0 down
// the columns of a matrix, 1 along its rows, negative from the end.
type Axis int

// Whole makes an operation run over all entries, in row-major order.
const Whole Axis = math.MinInt32

// along settles an axis for the shape s: it is Whole unless s is a matrix, and never negative.
func (s Shape) along(axis Axis) (Axis, *Node) {
	switch rank := Axis(s.rank); {
	case axis == Whole:
		return Whole, nil
	case axis < -rank || axis >= rank:
		return Whole, faultf("a vector has axis 0, and a matrix has axes 0 and 1",
			"there is no axis %d in the shape %v", axis, s)
	case rank == 1:
		return Whole, nil
	}
	return (axis + 2) % 2, nil
}

// reduced returns the shape that is left when a settled axis is reduced.
func (s Shape) reduced(axis Axis) Shape {
	switch axis {
	case 0:
		return Vector(s.cols())
	case 1:
		return Vector(s.rows())
	}
	return Shape{}
}

// A stride is an arithmetic sequence of entries.
type stride struct{ start, step, count int }

func (s stride) at(k int) int { return s.start + k*s.step }

// line returns the entries that reduce to entry i of s.reduced(axis).
func (s Shape) line(axis Axis, i int) stride {
	switch axis {
	case 0:
		return stride{i, s.cols(), s.rows()}
	case 1:
		return stride{i * s.cols(), 1, s.cols()}
	}
	return stride{0, 1, s.Size()}
}
