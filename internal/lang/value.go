package lang

import (
	"math"
	"slices"
	"strconv"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A value is what an expression comes to: a *graph.Node, a truth, a string, a
// *list, none, a *data.Table, a *data.Object, a *data.List, a *data.Hole, or
// something to call: a *function, a *builtin, a *method or a *graph.Atom.
type value any

// A truth is a constant array of ones and zeros that came from a test. It is a
// number in arithmetic, but as an index it chooses the entries where it holds.
type truth struct{ node *graph.Node }

var yes, no = truth{graph.Number(1)}, truth{graph.Number(0)}

func truthOf(holds bool) truth {
	if holds {
		return yes
	}
	return no
}

type none struct{}

// A list holds any values. It becomes an array only when it is used as one.
type list struct {
	items []value
	tuple bool
	at    *span
	array *graph.Node
	// places is 0, 1, 2 and so on for each item, kept so that a slice costs only its own length.
	places *graph.Node
}

// An operand is a value and the place that gave it. Its methods convert it, or abort there.
type operand struct {
	value value
	*span
}

// with returns another value at the same place.
func (o operand) with(v value) operand { return operand{v, o.span} }

func (o operand) isNone() bool { return o.value == nil || o.value == none{} }

// isTruth reports whether o is a truth, or an array written as a list of them.
func (o operand) isTruth() bool { return isTruth(o.value, 2) }

func isTruth(v value, axes int) bool {
	if l, ok := v.(*list); ok && axes > 0 && len(l.items) > 0 {
		return !slices.ContainsFunc(l.items, func(item value) bool { return !isTruth(item, axes-1) })
	}
	_, ok := v.(truth)
	return ok
}

func (o operand) describe() string {
	switch v := o.value.(type) {
	case *graph.Node:
		if v.Literal() != nil && v.Shape().Rank() == 0 {
			return "the number " + v.Literal().String()
		}
		return [...]string{"a scalar", "a vector", "a matrix"}[v.Shape().Rank()]
	case truth:
		return "a truth value"
	case string:
		return "the string " + strconv.Quote(v)
	case *list, *data.List:
		return "a list"
	case none:
		return "none"
	case *data.Table:
		return "a table"
	case *data.Object:
		return "a set of named entries"
	case *data.Hole:
		return "a missing value"
	}
	return "a function"
}

// node returns o as an expression.
func (o operand) node() *graph.Node {
	fix := "give a number, an array or an expression"
	switch v := o.value.(type) {
	case *graph.Node:
		return v
	case truth:
		return v.node
	case *list:
		if v.array == nil {
			v.array = v.at.place(o.stack(v.items))
		}
		return v.array
	case data.Numeric:
		a, err := v.Array()
		o.check(err)
		return graph.Constant(a)
	case *function, *builtin, *method, *graph.Atom:
		fix = "call it with its arguments in round brackets, or define this name first"
	}
	panic(o.fault(fix, "expected a number or an array, but found %s", o.describe()))
}

// stack joins scalars into a vector, or vectors into a matrix.
func (o operand) stack(items []value) *graph.Node {
	if len(items) == 0 {
		return graph.Dense(graph.Vector(0), []float64{})
	}
	nodes := make([]*graph.Node, len(items))
	for k, item := range items {
		if inner, ok := item.(*list); ok && inner.holdsList() {
			panic(o.tooManyAxes())
		}
		nodes[k] = o.with(item).node()
		if first, shape := nodes[0].Shape(), nodes[k].Shape(); shape != first {
			panic(o.fault("give items of one shape, or join them with hstack or vstack",
				"the list is not an array: item 0 has the shape %v, but item %d has %v", first, k, shape))
		}
	}
	switch nodes[0].Shape().Rank() {
	case 0:
		return graph.HStack(nodes...)
	case 1:
		return graph.VStack(nodes...)
	}
	panic(o.tooManyAxes())
}

// holdsList reports whether l holds a list. Asking first keeps conversion from recursing deeply.
func (l *list) holdsList() bool {
	return slices.ContainsFunc(l.items, func(item value) bool { _, ok := item.(*list); return ok })
}

func (o operand) tooManyAxes() abort {
	return o.fault("loop over the list, or join its items with hstack or vstack", "the list is not an array: it would have more than two axes")
}

// constant returns the numbers of o, which must be known as the model loads.
func (o operand) constant() *graph.Array {
	n := o.node()
	switch {
	case n.Varies():
		panic(o.fault("use numbers and data here; among variables, choose with max, min or constraints",
			"a constant is needed here, but this depends on a variable"))
	case n.Literal() == nil:
		panic(o.fault("make it a plain constant, which --set can still change", "a constant is needed here, but this depends on a parameter"))
	}
	return n.Literal()
}

// numbers returns all entries of a constant in row-major order.
func (o operand) numbers() []float64 {
	a := o.constant()
	o.checkSize(float64(a.Shape().Size()))
	return a.Values()
}

func (o operand) number() float64 {
	a := o.constant()
	if a.Shape().Rank() != 0 {
		panic(o.fault("give one number", "expected a scalar, but found the shape %v", a.Shape()))
	}
	return a.At(0)
}

func (o operand) integer() int { return o.whole(o.number()) }

func (o operand) integers() []int {
	numbers := o.numbers()
	all := make([]int, len(numbers))
	for k, v := range numbers {
		all[k] = o.whole(v)
	}
	return all
}

func (o operand) whole(v float64) int {
	if v != math.Trunc(v) || math.Abs(v) > 1<<53 {
		panic(o.fault("divide with //, or use floor, ceil or round", "expected a whole number, but found %v", v))
	}
	return int(v)
}

func (o operand) text() string {
	s, ok := o.value.(string)
	if !ok {
		panic(o.fault("put the text in quotes", "expected a string, but found %s", o.describe()))
	}
	return s
}

// holds says whether o is true as a condition.
func (o operand) holds() bool {
	if s, ok := o.value.(string); ok {
		return s != ""
	}
	if o.isNone() {
		return false
	}
	a := o.constant()
	if a.Shape().Rank() != 0 {
		panic(o.fault("reduce it with any or all", "a condition must be a scalar, but this has the shape %v", a.Shape()))
	}
	return a.At(0) != 0
}

// flag is holds for an option that must be true or false.
func (o operand) flag() bool {
	if o.value == nil {
		return false
	}
	if v := o.number(); v != 0 && v != 1 {
		panic(o.fault("write true or false", "expected true or false, but found %v", v))
	}
	return o.holds()
}

// shape reads n, (n,) or (m, n). Nothing, or (), is the shape of a scalar.
func (o operand) shape() graph.Shape {
	if o.isNone() {
		return graph.Shape{}
	}
	switch dims := o.integers(); {
	case len(o.dims()) > 1:
		panic(o.fault("give n or (m, n)", "a shape cannot be a matrix"))
	case len(dims) > 2:
		panic(o.fault("give n or (m, n); for more axes keep a list of matrices", "a shape has at most two lengths, but this has %d", len(dims)))
	case slices.ContainsFunc(dims, func(n int) bool { return n < -1 || n > math.MaxInt32 }):
		panic(o.fault("give lengths from 0 to 2147483647", "the lengths %v are impossible", dims))
	case len(dims) == 2:
		return graph.Matrix(dims[0], dims[1])
	case len(dims) == 1:
		return graph.Vector(dims[0])
	}
	return graph.Shape{}
}

func (o operand) axis() graph.Axis {
	if o.isNone() {
		return graph.Whole
	}
	axis := o.integer()
	if axis < -2 || axis > 1 {
		panic(o.fault("a vector has axis 0, and a matrix has axes 0 and 1", "there is no axis %d", axis))
	}
	return graph.Axis(axis)
}

// dims returns the lengths of the axes of o. A table need not be all numbers for that.
func (o operand) dims() []int {
	if t, ok := o.value.(*data.Table); ok {
		return t.Shape().Dims()
	}
	return o.node().Shape().Dims()
}
