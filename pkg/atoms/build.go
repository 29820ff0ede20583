package atoms

import (
	"fmt"
	"slices"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// apply applies an elementwise atom.
func apply(atom *graph.Atom, args ...*graph.Node) *graph.Node {
	return graph.Apply(atom, graph.Whole, args...)
}

func faultf(fix, cause string, args ...any) *graph.Node {
	return graph.Fault(fmt.Sprintf(cause, args...), fix)
}

// number returns the value of n if it is a literal scalar.
func number(n *graph.Node) (float64, bool) {
	if a := n.Literal(); a != nil && a.Shape().Rank() == 0 {
		return a.At(0), true
	}
	return 0, false
}

// offender returns an entry of a, stored or not, that fails the test.
func offender(a *graph.Array, valid func(float64) bool) (v float64, found bool) {
	stored := 0
	for _, v := range a.Stored() {
		if !valid(v) {
			return v, true
		}
		stored++
	}
	return 0, stored < a.Shape().Size() && !valid(0)
}

// lineLength returns how many entries a reduction along axis takes together,
// or false if the shape has no such axis.
func lineLength(shape graph.Shape, axis graph.Axis) (int, bool) {
	if axis == graph.Whole {
		return shape.Size(), true
	}
	rank := shape.Rank()
	if int(axis) < -rank || int(axis) >= rank {
		return 0, false
	}
	return shape.Dims()[(int(axis)+rank)%rank], true
}

// splitLast parts the reduced scalars from the one that follows them.
func splitLast[T any](args []T) (reduced []T, last T) { return args[:len(args)-1], args[len(args)-1] }

func total(b graph.Builder, terms ...graph.Scalar) graph.Scalar {
	return b.Linear(0, slices.Repeat([]float64{1}, len(terms)), terms...)
}

func scaled(b graph.Builder, c float64, x graph.Scalar) graph.Scalar {
	return b.Linear(0, []float64{c}, x)
}

// A builder retains no slice, so these can serve every call.
var plusPlus, plusMinus = []float64{1, 1}, []float64{1, -1}

func difference(b graph.Builder, x, y graph.Scalar) graph.Scalar {
	return b.Linear(0, plusMinus, x, y)
}

// mapped returns f of each scalar.
func mapped(xs []graph.Scalar, f func(graph.Scalar) graph.Scalar) []graph.Scalar {
	ys := make([]graph.Scalar, len(xs))
	for i, x := range xs {
		ys[i] = f(x)
	}
	return ys
}

func sumOfSquares(b graph.Builder, xs []graph.Scalar) graph.Scalar {
	return total(b, mapped(xs, func(x graph.Scalar) graph.Scalar { return b.Call(Square, x) })...)
}

// boundSize adds -t <= x <= t.
func boundSize(b graph.Rewriter, x, t graph.Scalar) {
	terms := []graph.Scalar{t, x}
	b.Constrain(b.Linear(0, plusMinus, terms...), nonnegative)
	b.Constrain(b.Linear(0, plusPlus, terms...), nonnegative)
}
