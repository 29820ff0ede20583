package explain

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/internal/kernel"
)

// Invalid finds the first operation whose value is not finite at an unscaled point of
// the smooth problem, or else whose first or second derivative is. It may return nil.
func (f *Failure) Invalid(x []float64) *InvalidNumber {
	if slices.ContainsFunc(x, notFinite) {
		return nil
	}
	smooth := f.Problem.Smooth
	used := make([]bool, len(smooth.Nodes))
	used[smooth.Objective] = true
	for _, row := range smooth.Rows {
		used[row] = true
	}
	smooth.Reach(used)
	values := f.smoothValues(x)
	slopes, bends := f.derivativeBounds(values)
	for order, numbers := range [][]float64{values, slopes, bends} {
		for id, n := range smooth.Nodes {
			if used[id] && n.Varies && notFinite(numbers[id]) {
				return f.invalidAt(flat.ID(id), order, x, values)
			}
		}
	}
	return nil
}

func (f *Failure) smoothValues(x []float64) []float64 {
	smooth, values := f.Problem.Smooth, slices.Clone(f.Run.Values)
	interpreter := flat.Interpreter{DAG: smooth.DAG}
	for id, n := range smooth.Nodes {
		if n.Op == flat.Variable {
			values[id] = x[n.Index]
		} else if n.Varies {
			values[id] = interpreter.Value(flat.ID(id), values)
		}
	}
	return values
}

// derivativeBounds bounds the first and second derivatives of each node by the
// variables that can move, so that an overflow in the chain rule shows too.
func (f *Failure) derivativeBounds(values []float64) (slopes, bends []float64) {
	smooth := f.Problem.Smooth
	slopes, bends = make([]float64, len(values)), make([]float64, len(values))
	moves := make([]bool, len(values))
	for i, n := range smooth.Nodes {
		if n.Op == flat.Variable && f.Run.Lower[n.Index] != f.Run.Upper[n.Index] {
			slopes[i], moves[i] = 1, true
		}
		if !n.Varies || n.Op == flat.Variable {
			continue
		}
		args := smooth.Args(flat.ID(i))
		first, second := smooth.Partials(flat.ID(i), values)
		for k, partial := range first {
			if !moves[args[k]] {
				continue
			}
			moves[i] = true
			slopes[i] += math.Abs(partial) * slopes[args[k]]
			bends[i] += math.Abs(partial) * bends[args[k]]
			for l := range len(second) / len(first) {
				if moves[args[l]] {
					bends[i] += math.Abs(second[k*len(first)+l]) * slopes[args[k]] * slopes[args[l]]
				}
			}
		}
	}
	return slopes, bends
}

func (f *Failure) invalidAt(id flat.ID, order int, x, values []float64) *InvalidNumber {
	smooth := f.Problem.Smooth
	bad := &InvalidNumber{Atom: "+", Source: smooth.SourceOf(id), Index: f.indexOf(f.counterpart(id, values, f.Run.ModelValues(x))), Derivative: order}
	if origin := smooth.OriginOf(id); origin != nil {
		bad.Expression = origin.String()
	}
	bad.Arguments = (&flat.Interpreter{DAG: smooth.DAG}).ArgValues(id, values)
	switch smooth.Nodes[id].Op {
	case flat.Call:
		bad.Atom = smooth.Atom(id).Name
	case flat.Product:
		bad.Atom = "*"
	default:
		bad.Arguments = []float64{kernel.Largest(bad.Arguments)}
	}
	return bad
}
