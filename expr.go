package nlpx

import (
	"fmt"

	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/rules"
)

// An Expr is a scalar, a vector or a matrix that may depend on variables and
// parameters. It is immutable, so problems and goroutines may share it. The
// zero Expr is a fault.
type Expr struct{ node *graph.Node }

func (e Expr) get() *graph.Node {
	if e.node == nil {
		return graph.Fault("an Expr is used before it is assigned", "assign it first; a running sum starts from Const(0)")
	}
	return e.node
}

// Err returns the [*Diagnostic] that e carries, or nil. The rules are not
// checked here, since they depend on where e is used.
func (e Expr) Err() error { return e.get().Err() }

// Shape returns the length of each axis: none for a scalar or a fault, one for a vector, two for a matrix.
func (e Expr) Shape() []int { return e.get().Shape().Dims() }

// Properties are what the rules can prove of an expression: its range, and so
// its sign; whether it is smooth, L-convex or L-concave; and its DCP curvature.
type Properties = rules.Properties

// Properties returns what holds for every entry of e, given the bounds of its
// variables and its parameters' own values. The error is a [*Diagnostic] for a fault.
func (e Expr) Properties() (Properties, error) { return rules.PropertiesOf(e.get()) }

// Node returns e for package graph and those that build on it. [Const] is the way back.
func (e Expr) Node() *graph.Node { return e.get() }

// String shows e for people, cut short where it is deep or long.
func (e Expr) String() string { return e.get().String() }

// Add returns e + y, entry by entry.
func (e Expr) Add(y any) Expr { return built(graph.Add(e.get(), operand(y))) }

// Sub returns e - y, entry by entry.
func (e Expr) Sub(y any) Expr { return built(graph.Sub(e.get(), operand(y))) }

// Mul returns e * y, entry by entry.
func (e Expr) Mul(y any) Expr { return built(graph.Mul(e.get(), operand(y))) }

// Div is [Div](e, y).
func (e Expr) Div(y any) Expr { return apply(atoms.Divide, nil, e, y) }

// Pow is [Pow](e, p).
func (e Expr) Pow(p any) Expr { return apply(atoms.Power, nil, e, p) }

// MatMul is [MatMul](e, y).
func (e Expr) MatMul(y any) Expr { return built(graph.MatMul(e.get(), operand(y))) }

// Neg returns -e.
func (e Expr) Neg() Expr { return built(graph.Neg(e.get())) }

// T returns the transpose of a matrix, and a vector or a scalar as it is.
func (e Expr) T() Expr { return built(graph.Transpose(e.get())) }

// Reshape gives the entries of e, in row-major order, another shape. One
// length may be -1, and is then inferred.
func (e Expr) Reshape(lengths ...int) Expr {
	n := e.get()
	shape, fault := shapeOf(lengths)
	if fault != nil && n.Err() == nil {
		n = fault
	}
	return built(graph.Reshape(n, shape))
}

func shapeOf(lengths []int) (shape graph.Shape, fault *graph.Node) {
	switch len(lengths) {
	case 0:
		return shape, nil
	case 1:
		return graph.Vector(lengths[0]), nil
	case 2:
		return graph.Matrix(lengths[0], lengths[1]), nil
	}
	return shape, graph.Fault(fmt.Sprintf("the shape %v has more than two axes", lengths), "give at most two lengths")
}

// Add returns the sum of two or more terms, entry by entry.
func Add(x, y any, more ...any) Expr {
	total := graph.Add(operand(x), operand(y))
	for _, term := range more {
		total = graph.Add(total, operand(term))
	}
	return built(total)
}

// Sub returns x - y, entry by entry.
func Sub(x, y any) Expr { return built(graph.Sub(operand(x), operand(y))) }

// Mul returns x * y, entry by entry. Where a constant factor is zero, the other is never evaluated.
func Mul(x, y any) Expr { return built(graph.Mul(operand(x), operand(y))) }

// MatMul returns the matrix product of x and y. A vector is a row on the left
// and a column on the right, so two vectors give their inner product.
func MatMul(x, y any) Expr { return built(graph.MatMul(operand(x), operand(y))) }
