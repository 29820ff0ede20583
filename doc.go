// Package nlpx states and solves nonlinear programs that obey the rules of
// disciplined nonlinear programming (DNLP): smooth functions may appear
// anywhere, and nonsmooth convex or concave ones wherever they can be relaxed
// without loss.
//
//	x := nlpx.VectorVar(n)
//	fit := nlpx.SumSquares(nlpx.MatMul(A, x).Sub(b))
//	res, err := nlpx.Minimize(fit.Add(nlpx.Norm1(x))).Solve(ctx)
//	if err != nil {
//		return err
//	}
//	fmt.Println(res.Objective, res.Value(x).Slice())
//
// # Operands
//
// Expressions are scalars, vectors and matrices, indexed from 0, laid out by
// rows and broadcast as in NumPy. Wherever a function takes a value of type
// any, that may be
//
//   - an [Expr], a [Value] or a *graph.Node;
//   - a number of any integer or floating-point type;
//   - a gonum mat.Vector, which is a vector, or another mat.Matrix;
//   - a slice or an array of scalars, which is a vector, or of vectors, which
//     is a matrix with those rows: []float64, []int, [][]float64, []Expr, []any.
//
// Numbers are copied, so the caller may change them afterwards.
//
// # Faults
//
// Building a model neither panics nor returns an error. A fault, such as two
// shapes that do not match, travels in the expression with the caller's file
// and line, and comes out of Check, Compile or Solve as a [*Diagnostic].
//
// Solve returns a nil error only with an answer. See [Compiled.Solve].
package nlpx
