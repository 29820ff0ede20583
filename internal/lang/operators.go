package lang

import (
	"math"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

func unary(x *unaryExpr, o operand) value {
	switch {
	case x.op == "-":
		return x.placeNew(graph.Neg(o.node()))
	case x.op == "+":
		return o.node()
	case o.isArray():
		return truth{mapConstant(o, func(v float64) float64 { return indicator(v == 0) })}
	}
	return truthOf(!o.holds())
}

func binary(l *link, a, b operand) value {
	switch l.op {
	case "in":
		return truthOf(contains(b, a))
	case "//", "%":
		return divideWhole(l, a, b)
	}
	if s, ok := a.value.(string); ok && l.op == "+" {
		a.checkSize(float64(len(s) + len(b.text())))
		return s + b.text()
	}
	n := l.placeNew(arithmetic(l.op, a.node(), b.node()))
	if a := n.Literal(); a != nil && hasNaN(a) {
		panic(l.fault("keep inf out of this arithmetic", "the result is not a number, as with inf - inf"))
	}
	if l.op == "*" && a.isTruth() && b.isTruth() {
		return truth{n}
	}
	return n
}

func hasNaN(a *graph.Array) bool {
	for _, v := range a.Stored() {
		if math.IsNaN(v) {
			return true
		}
	}
	return false
}

func arithmetic(op string, a, b *graph.Node) *graph.Node {
	switch op {
	case "+":
		return graph.Add(a, b)
	case "-":
		return graph.Sub(a, b)
	case "*":
		return graph.Mul(a, b)
	case "@":
		return graph.MatMul(a, b)
	case "/":
		return graph.Apply(atoms.Divide, graph.Whole, a, b)
	}
	return graph.Apply(atoms.Power, graph.Whole, a, b)
}

// divideWhole rounds the quotient down, so that the remainder has the sign of the divisor.
func divideWhole(l *link, a, b operand) value {
	return combineConstants(&l.span, l.op, a, b, func(x, y float64) float64 {
		if y == 0 {
			panic(l.fault("give a divisor other than zero", "%v %s 0 divides by zero", x, l.op))
		}
		remainder := math.Mod(x, y)
		if remainder != 0 && (remainder < 0) != (y < 0) {
			remainder += y
		}
		if l.op == "%" {
			return remainder
		}
		return math.Round((x - remainder) / y)
	})
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// mapConstant applies f to each entry of a constant, and keeps it sparse if f keeps zero.
func mapConstant(o operand, f func(float64) float64) *graph.Node {
	a := o.constant()
	if a.IsSparse() && f(0) == 0 {
		positions, values := []int{}, []float64{}
		for i, v := range a.Stored() {
			positions, values = append(positions, i), append(values, f(v))
		}
		return graph.Constant(graph.NewArray(a.Shape(), positions, values))
	}
	values := o.numbers()
	for i, v := range values {
		values[i] = f(v)
	}
	return graph.Dense(a.Shape(), values)
}

// combineConstants applies f to the entries of two constants, with broadcasting.
func combineConstants(at *span, op string, a, b operand, f func(x, y float64) float64) *graph.Node {
	left, right := a.constant(), b.constant()
	switch {
	case right.Shape().Rank() == 0:
		return mapConstant(a, func(x float64) float64 { return f(x, right.At(0)) })
	case left.Shape().Rank() == 0:
		return mapConstant(b, func(y float64) float64 { return f(left.At(0), y) })
	}
	both := graph.Add(graph.Full(left.Shape(), 0), graph.Full(right.Shape(), 0))
	if err := both.Err(); err != nil {
		panic(at.fault(diagnosticOf(err).Fix, "the shapes %v and %v do not match in %s", left.Shape(), right.Shape(), op))
	}
	xs, ys := a.stretched(both.Shape()), b.stretched(both.Shape())
	for i := range xs {
		xs[i] = f(xs[i], ys[i])
	}
	return graph.Dense(both.Shape(), xs)
}

// stretched returns the entries of a constant, broadcast to a shape.
func (o operand) stretched(to graph.Shape) []float64 {
	o.checkSize(float64(to.Size()))
	if a := o.constant(); a.Shape().Rank() == 0 && !slices.Contains(to.Dims(), -1) {
		return slices.Repeat([]float64{a.At(0)}, to.Size())
	}
	n := graph.Add(o.place(graph.Full(to, 0)), graph.Constant(o.constant()))
	if n.Err() != nil || n.Shape() != to {
		panic(o.fault("give a scalar, or an array that broadcasts to that shape", "the shape %v does not fit the shape %v", o.node().Shape(), to))
	}
	return o.with(n).numbers()
}

var tests = map[string]func(x, y float64) bool{
	"<": func(x, y float64) bool { return x < y }, "<=": func(x, y float64) bool { return x <= y },
	">": func(x, y float64) bool { return x > y }, ">=": func(x, y float64) bool { return x >= y },
	"==": func(x, y float64) bool { return x == y }, "!=": func(x, y float64) bool { return x != y },
}

// compare evaluates a comparison that is no constraint.
func (e *evaluator) compare(x *comparisonExpr) value {
	all, left := yes.node, e.operand(x.first)
	for k := range x.links {
		l := &x.links[k]
		right := e.operand(l.operand)
		all = l.place(graph.Mul(all, compareOnce(l, left, right)))
		for _, v := range [...]value{left.value, right.value, all} {
			e.made(&l.span, v)
		}
		left = right
	}
	return truth{all}
}

func compareOnce(l *link, a, b operand) *graph.Node {
	if (l.op == "==" || l.op == "!=") && (a.isLabel() || b.isLabel()) {
		if a.isLabel() != b.isLabel() && !a.isNone() && !b.isNone() {
			panic(l.fault("compare a string with a string, and a number with a number", "cannot compare %s with %s", a.describe(), b.describe()))
		}
		return truthOf(equal(a, b) == (l.op == "==")).node
	}
	if a.node().Varies() || b.node().Varies() {
		panic(l.fault("write subject to before a constraint; among variables, choose with max or min",
			"a comparison that depends on a variable has no value"))
	}
	test := tests[l.op]
	return combineConstants(&l.span, l.op, a, b, func(x, y float64) float64 { return indicator(test(x, y)) })
}

// isLabel reports whether o is a string or none, which can be equal but have no order.
func (o operand) isLabel() bool {
	_, ok := o.value.(string)
	return ok || o.isNone()
}

func (o operand) isArray() bool { return !o.isLabel() && len(o.dims()) > 0 }

// logical works entry by entry on arrays. On scalars it stops as soon as the result is known.
func (e *evaluator) logical(x *logicalExpr) value {
	result := e.operand(x.first)
	for k := range x.links {
		l := &x.links[k]
		either := l.op == "or"
		if !result.isArray() {
			if result.holds() == either {
				return truthOf(either)
			}
			result.value = truthOf(!either)
		}
		next := e.operand(l.operand)
		if !next.isArray() {
			next.value = truthOf(next.holds())
		}
		result = operand{truth{combineConstants(&l.span, l.op, result, next, func(a, b float64) float64 {
			return indicator(a != 0 && b != 0 || either && (a != 0 || b != 0))
		})}, &l.span}
		e.made(&l.span, result.value)
	}
	return result.value
}

// contains reports whether an item of the collection equals item as a whole.
func contains(collection, item operand) bool {
	items := collection.sequence()
	for k := range items.length {
		candidate := collection.with(items.item(k))
		if !item.isLabel() && !candidate.isLabel() && item.isArray() != candidate.isArray() {
			panic(collection.fault("write any(A == value) to search all entries", "in compares whole items, and cannot compare a number with an array"))
		}
		if equal(item, candidate) {
			return true
		}
	}
	return false
}

func equal(a, b operand) bool {
	if s, ok := a.value.(string); ok && b.isLabel() && !b.isNone() {
		return norm.NFC.String(s) == norm.NFC.String(b.text()) // systems differ in how they store an accent
	}
	if a.isLabel() || b.isLabel() {
		return a.value == b.value
	}
	return a.constant().Shape() == b.constant().Shape() && slices.Equal(a.numbers(), b.numbers())
}
