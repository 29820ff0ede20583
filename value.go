package nlpx

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nlpx-go/nlpx/internal/grow"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Value is an immutable scalar, vector or matrix of numbers, or the fault
// that kept them from being computed. It can serve as an operand.
type Value struct {
	_    grow.Struct // == would compare identities, not numbers
	node *graph.Node
}

func valueOf(e Expr) Value { return Value{node: e.node} }

// Eval returns the value of an operand that depends on no variable or parameter.
func Eval(constant any) Value {
	n := operand(constant)
	if n.Err() == nil && n.Literal() == nil {
		n = graph.Fault(n.String()+" depends on a variable or a parameter", "ask a Result for its Value")
	}
	return valueOf(built(n))
}

func (v Value) get() *graph.Node {
	if v.node == nil {
		return graph.Fault("a Value is used before it is assigned", "get it from Result.Value, Result.Dual or Eval")
	}
	return v.node
}

// Err returns the [*Diagnostic] that says why there are no numbers, or nil.
func (v Value) Err() error { return v.get().Err() }

// Shape returns the length of each axis, as [Expr.Shape] does.
func (v Value) Shape() []int { return v.get().Shape().Dims() }

// Float returns the only entry of v. It is NaN for a fault, and for any other number of entries.
func (v Value) Float() float64 {
	a := v.get().Literal()
	if a == nil || a.Shape().Size() != 1 {
		return math.NaN()
	}
	return a.At(0)
}

// Slice returns a copy of the entries in row-major order, or nil for a fault.
func (v Value) Slice() []float64 {
	a := v.get().Literal()
	if a == nil {
		return nil
	}
	return a.Values()
}

// Dense returns a copy of the entries as a gonum matrix, in which a vector is
// a column. The matrix is empty for a fault.
func (v Value) Dense() *mat.Dense {
	values := v.Slice()
	if len(values) == 0 {
		return &mat.Dense{}
	}
	lengths := append(v.Shape(), 1, 1)
	return mat.NewDense(lengths[0], lengths[1], values)
}

// Format prints v as fmt prints a float64, a []float64 or a [][]float64, so
// that a verb such as %.3f applies to each entry. A fault prints as its message.
func (v Value) Format(f fmt.State, verb rune) {
	format := fmt.FormatString(f, verb)
	var shown any
	switch lengths := v.Shape(); {
	case v.Err() != nil:
		format, shown = "%v", v.Err()
	case len(lengths) == 0:
		shown = v.Float()
	case len(lengths) == 1:
		shown = v.Slice()
	default:
		shown = slices.Collect(slices.Chunk(v.Slice(), max(1, lengths[1])))
	}
	_, _ = fmt.Fprintf(f, format, shown)
}
