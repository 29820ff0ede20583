package graph

import (
	"cmp"
	"iter"
	"math"
	"math/bits"
	"slices"
)

// An Array is an immutable scalar, vector or matrix of numbers, dense or sparse.
type Array struct {
	shape  Shape
	values []float64
	stored support // where the values lie
}

// NewArray returns the array whose entries in row-major order are values. If
// positions is not nil, values lie at those ascending row-major positions and
// the rest is zero. The array owns both slices from then on. It panics if the
// lengths disagree; [Dense] and [Sparse] check what users give.
func NewArray(shape Shape, positions []int, values []float64) *Array {
	if positions == nil && len(values) != shape.Size() || positions != nil && len(values) != len(positions) {
		panic("graph: NewArray: the values do not fit")
	}
	return &Array{shape, values, positions}
}

// Shape returns the shape of a.
func (a *Array) Shape() Shape { return a.shape }

// IsSparse reports whether a leaves some zeros unstored.
func (a *Array) IsSparse() bool { return a.stored != nil }

// At returns entry i in row-major order.
func (a *Array) At(i int) float64 {
	if a.stored == nil {
		return a.values[i]
	}
	return a.sparseAt(i)
}

func (a *Array) sparseAt(i int) float64 {
	if k, ok := a.stored.find(i); ok {
		return a.values[k]
	}
	return 0
}

// Values returns a copy of all entries in row-major order.
func (a *Array) Values() []float64 {
	all := make([]float64, a.shape.Size())
	for i, v := range a.Stored() {
		all[i] = v
	}
	return all
}

// Stored yields the row-major position and the value of each stored entry, in order.
func (a *Array) Stored() iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for k, v := range a.values {
			if !yield(a.stored.at(k), v) {
				return
			}
		}
	}
}

// Constant returns the expression whose value is a.
func Constant(a *Array) *Node {
	return &Node{op: opLiteral, serial: serials.Add(1), shape: a.shape, detail: a}
}

// smallNumbers are the whole numbers from leastSmall on, which loops would
// make again and again. The k of each is 1 + its place here.
var smallNumbers = func() (nodes [16]*Node) {
	for i := range nodes {
		nodes[i] = newNumber(float64(leastSmall + i))
		nodes[i].k = 1 + i
	}
	return nodes
}()

const leastSmall = -4

// Number returns a scalar constant.
func Number(v float64) *Node {
	if i := int(v) - leastSmall; uint(i) < uint(len(smallNumbers)) && math.Float64bits(float64(int(v))) == math.Float64bits(v) {
		return smallNumbers[i]
	}
	return newNumber(v)
}

func newNumber(v float64) *Node {
	// Loops make many of these, so one allocation holds all three parts.
	s := &struct {
		node  Node
		array Array
		value [1]float64
	}{value: [1]float64{v}}
	s.array.values = s.value[:]
	s.node.op, s.node.detail = opLiteral, &s.array
	return &s.node
}

// Dense returns the constant with these entries in row-major order. It owns values from then on.
func Dense(shape Shape, values []float64) *Node {
	if f := shape.check(); f != nil {
		return f
	}
	if len(values) != shape.Size() {
		return faultf("give one number for each entry", "%d numbers do not fill the shape %v", len(values), shape)
	}
	return Constant(&Array{shape: shape, values: values})
}

// Full returns the constant whose every entry is v. Zeros take no storage.
func Full(shape Shape, v float64) *Node {
	if v == 0 && shape.rank == 2 && shape.check() == nil {
		return Constant(&Array{shape: shape, stored: support{}})
	}
	if f := shape.checkDense(); f != nil {
		return f
	}
	return Dense(shape, slices.Repeat([]float64{v}, shape.Size()))
}

// Sparse returns the constant matrix with values[k] at (rows[k], cols[k]) and
// zeros elsewhere. Values at the same place add up.
func Sparse(shape Shape, rows, cols []int, values []float64) *Node {
	positions, f := positionsOf(shape, rows, cols)
	if f != nil {
		return f
	}
	if len(values) != len(positions) {
		return faultf("give one value for each pair of indices",
			"a sparse matrix has %d pairs of indices but %d values", len(positions), len(values))
	}
	a := &Array{shape, make([]float64, 0, len(values)), make(support, 0, len(values))}
	for _, k := range ascendingOrder(positions) {
		if last := len(a.stored) - 1; last >= 0 && a.stored[last] == positions[k] {
			a.values[last] += values[k]
			continue
		}
		a.stored, a.values = append(a.stored, positions[k]), append(a.values, values[k])
	}
	return Constant(a)
}

// positionsOf turns pairs of indices into row-major positions.
func positionsOf(shape Shape, rows, cols []int) ([]int, *Node) {
	if f := shape.check(); f != nil {
		return nil, f
	}
	if shape.rank != 2 {
		return nil, faultf("give a shape of two lengths", "only a matrix can be sparse, and the shape is %v", shape)
	}
	if len(rows) != len(cols) {
		return nil, faultf("give a row and a column for each entry",
			"there are %d row indices but %d column indices", len(rows), len(cols))
	}
	positions := make([]int, len(rows))
	for k, row := range rows {
		if row < 0 || row >= shape.rows() || cols[k] < 0 || cols[k] >= shape.cols() {
			return nil, faultf("indices start at 0", "entry (%d, %d) lies outside the shape %v", row, cols[k], shape)
		}
		positions[k] = row*shape.cols() + cols[k]
	}
	return positions, nil
}

// ascendingOrder returns the permutation that sorts nonnegative keys, with ties in their first order.
func ascendingOrder(keys []int) []int {
	order := make([]int, len(keys))
	// Where its place fits below each key, plain numbers can be sorted, which is far quicker.
	if shift := bits.Len(uint(len(keys))); len(keys) > 0 && slices.Max(keys) <= math.MaxInt>>shift {
		for k, key := range keys {
			order[k] = key<<shift | k
		}
		slices.Sort(order)
		for k := range order {
			order[k] &= 1<<shift - 1
		}
		return order
	}
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), a-b) })
	return order
}
