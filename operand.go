package nlpx

import (
	"fmt"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

const operandKinds = "give an Expr, a number, a gonum matrix or vector, or a slice of these"

// operand returns the node that v stands for, or a fault; never nil.
func operand(v any) *graph.Node { return nested(v, 0) }

func operands[T any](values []T) []*graph.Node {
	nodes := make([]*graph.Node, len(values))
	for i, v := range values {
		nodes[i] = operand(v)
	}
	return nodes
}

// nested is operand for a value that lies within depth slices.
func nested(v any, depth int) *graph.Node {
	switch v := v.(type) {
	case nil:
		return graph.Fault("an operand is nil", operandKinds)
	case Expr:
		return v.get()
	case Value:
		return v.get()
	case *graph.Node:
		if v == nil {
			return nested(nil, depth)
		}
		return v
	case float64:
		return graph.Number(v)
	case int:
		return graph.Number(float64(v))
	case []float64:
		return graph.Dense(graph.Vector(len(v)), slices.Clone(v))
	case mat.Matrix:
		return fromGonum(v)
	}
	switch r := reflect.ValueOf(v); {
	case r.Kind() == reflect.Slice || r.Kind() == reflect.Array:
		return fromList(r, depth)
	case isNumber(r):
		return graph.Number(number(r))
	}
	return graph.Fault(fmt.Sprintf("a value of type %T cannot be an operand", v), operandKinds)
}

func isNumber(r reflect.Value) bool { return r.CanFloat() || r.CanInt() || r.CanUint() }

func number(r reflect.Value) float64 {
	switch {
	case r.CanInt():
		return float64(r.Int())
	case r.CanUint():
		return float64(r.Uint())
	}
	return r.Float()
}

// fromList makes a vector of scalars, or a matrix of vectors.
func fromList(list reflect.Value, depth int) *graph.Node {
	if depth == 2 {
		return tooManyAxes()
	}
	n := list.Len()
	if n == 0 || isNumber(list.Index(0)) {
		values := make([]float64, n)
		for i := range values {
			values[i] = number(list.Index(i))
		}
		return graph.Dense(graph.Vector(n), values)
	}
	parts := make([]*graph.Node, n)
	for i := range parts {
		parts[i] = nested(list.Index(i).Interface(), depth+1)
		if parts[i].Err() != nil {
			return parts[i]
		}
		if first, shape := parts[0].Shape(), parts[i].Shape(); shape != first {
			return graph.Fault(fmt.Sprintf("a slice is ragged: entry 0 has the shape %v, but entry %d has %v", first, i, shape),
				"give entries of one shape; HStack joins vectors of any length")
		}
	}
	switch parts[0].Shape().Rank() {
	case 0:
		return graph.HStack(parts...)
	case 1:
		return graph.VStack(parts...)
	}
	return tooManyAxes()
}

func tooManyAxes() *graph.Node {
	return graph.Fault("a slice would have more than two axes", "give scalars or vectors; HStack and VStack join matrices")
}

// fromGonum copies m. One that can list its nonzeros stays sparse.
func fromGonum(m mat.Matrix) (n *graph.Node) {
	// A matrix that is nil, or wraps one that is, has no other way to say so.
	defer func() {
		if cause := recover(); cause != nil {
			n = graph.Fault(fmt.Sprintf("a matrix of type %T cannot be read: %v", m, cause), "give a matrix that is not nil")
		}
	}()
	rows, cols := m.Dims()
	switch m := m.(type) {
	case *mat.Dense:
		if raw := m.RawMatrix(); raw.Stride == cols {
			// A clone is not zeroed first.
			return graph.Dense(graph.Matrix(rows, cols), slices.Clone(raw.Data[:rows*cols]))
		}
	case mat.Vector:
		return tabulate(m.Len(), m.AtVec)
	case mat.Diagonal:
		return graph.Diag(tabulate(rows, func(i int) float64 { return m.At(i, i) }))
	case mat.NonZeroDoer:
		return fromNonzeros(m, graph.Matrix(rows, cols))
	case mat.Untransposer:
		if inner, ok := m.Untranspose().(mat.NonZeroDoer); ok {
			return graph.Transpose(fromNonzeros(inner, graph.Matrix(cols, rows)))
		}
	}
	values := make([]float64, rows*cols)
	if len(values) > 0 {
		mat.NewDense(rows, cols, values).Copy(m)
	}
	return graph.Dense(graph.Matrix(rows, cols), values)
}

func tabulate(n int, entry func(i int) float64) *graph.Node {
	values := make([]float64, n)
	for i := range values {
		values[i] = entry(i)
	}
	return graph.Dense(graph.Vector(n), values)
}

func fromNonzeros(m mat.NonZeroDoer, shape graph.Shape) *graph.Node {
	var rows, cols []int
	var values []float64
	m.DoNonZero(func(i, j int, v float64) {
		rows, cols, values = append(rows, i), append(cols, j), append(values, v)
	})
	return graph.Sparse(shape, rows, cols, values)
}
