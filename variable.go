package nlpx

import (
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Var returns a new scalar variable.
func Var(attributes ...Attribute) Expr { return variable(graph.Shape{}, attributes) }

// VectorVar returns a new variable of n entries.
func VectorVar(n int, attributes ...Attribute) Expr { return variable(graph.Vector(n), attributes) }

// MatrixVar returns a new variable of m rows and n columns.
func MatrixVar(m, n int, attributes ...Attribute) Expr {
	return variable(graph.Matrix(m, n), attributes)
}

// These count the variables and parameters that had to be given a name.
var unnamedVariables, unnamedParameters atomic.Int64

func variable(shape graph.Shape, attributes []Attribute) Expr {
	v := graph.Variable{Shape: shape, Source: callSite(2)}
	for _, a := range attributes {
		if a.set != nil {
			a.set(&v)
		}
	}
	if v.Name == "" {
		v.Name = "var#" + strconv.FormatInt(unnamedVariables.Add(1), 10)
	}
	return Expr{graph.NewVariable(v)}
}

// Param returns a new parameter: a constant that a solve may replace, through
// [WithParam], without compiling again. The value fixes its shape, and serves
// each solve that gives no other. The name is for messages, and may be empty.
func Param(name string, value any) Expr {
	if name == "" {
		name = "param#" + strconv.FormatInt(unnamedParameters.Add(1), 10)
	}
	return Expr{graph.NewParameter(name, operand(value), callSite(1))}
}

// An Attribute describes a variable. Its values are constants or depend on
// parameters, and are broadcast to the variable's shape. Of two attributes
// that set the same thing, the later counts. The zero Attribute does nothing.
type Attribute struct{ set func(*graph.Variable) }

// Name is what messages call the variable. One without a name gets a number, as in "var#3".
func Name(name string) Attribute {
	return Attribute{func(v *graph.Variable) { v.Name = name }}
}

// Lower bounds the variable from below; an entry of -Inf is no bound. The rules
// take signs from bounds, and from constraints on a single entry, such as x.Ge(0).
func Lower(bound any) Attribute {
	n := operand(bound)
	return Attribute{func(v *graph.Variable) { v.Lower = n }}
}

// Upper bounds the variable from above; an entry of +Inf is no bound.
func Upper(bound any) Attribute {
	n := operand(bound)
	return Attribute{func(v *graph.Variable) { v.Upper = n }}
}

// Bounds is [Lower] and [Upper] together.
func Bounds(lower, upper any) Attribute {
	lo, hi := operand(lower), operand(upper)
	return Attribute{func(v *graph.Variable) { v.Lower, v.Upper = lo, hi }}
}

// Start is where the solver sets out from. The default is the middle of two
// bounds, one unit inside a single bound, or else zero.
func Start(value any) Attribute {
	n := operand(value)
	return Attribute{func(v *graph.Variable) { v.Start = n }}
}

// Nominal is the variable's typical size, which must be positive and finite.
// It replaces the unit that the solve would choose for the variable.
func Nominal(size any) Attribute {
	n := operand(size)
	return Attribute{func(v *graph.Variable) { v.Nominal = n }}
}

// Sample is the box from which [WithBestOf] draws the variable's starts.
func Sample(lower, upper any) Attribute {
	lo, hi := operand(lower), operand(upper)
	return Attribute{func(v *graph.Variable) { v.SampleLower, v.SampleUpper = lo, hi }}
}

// Sparsity leaves only the entries (rows[k], cols[k]) of a matrix free. The rest are zero.
func Sparsity(rows, cols []int) Attribute {
	rows, cols = slices.Clone(rows), slices.Clone(cols)
	return Attribute{func(v *graph.Variable) { v.Sparse, v.Rows, v.Cols = true, rows, cols }}
}

// LowerTriangular makes the entries above the diagonal zero.
func LowerTriangular() Attribute {
	return Attribute{func(v *graph.Variable) { v.LowerTriangular = true }}
}

// Symmetric makes the entries above the diagonal mirror those below.
func Symmetric() Attribute {
	return Attribute{func(v *graph.Variable) { v.Symmetric = true }}
}
