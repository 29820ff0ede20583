package nlpx_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/autodiff"
	"github.com/nlpx-go/nlpx/pkg/canon"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Fit a decay curve to data with an outlier.
func Example() {
	t := []float64{0, 1, 2, 3, 4, 5, 6, 7}
	y := []float64{6.00, 4.03, 2.84, 5.00, 1.68, 1.41, 1.25, 1.15}

	a, rate, c := nlpx.Var(nlpx.Start(1)), nlpx.Var(nlpx.Lower(0)), nlpx.Var()
	fit := a.Mul(nlpx.Exp(rate.Neg().Mul(t))).Add(c)
	res, err := nlpx.Minimize(nlpx.Norm1(fit.Sub(y)), c.Ge(0)).Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("a, rate, c = %.1f\n", res.Value([]nlpx.Expr{a, rate, c}))
	fmt.Printf("half-life = %.1f\n", res.Value(nlpx.Div(math.Ln2, rate)).Float())
	// Output:
	// a, rate, c = [5.0 0.5 1.0]
	// half-life = 1.4
}

// Pack circles into the smallest square. The problem has many local optima.
func ExampleWithBestOf() {
	r := []float64{1, 1, 1, 1, 1}
	centres := nlpx.MatrixVar(len(r), 2, nlpx.Sample(-5, 5))
	p := nlpx.Minimize(nlpx.Max(nlpx.NormInf(centres, nlpx.Along(1)).Add(r)))
	for i := range r {
		for j := range i {
			p.SubjectTo(nlpx.SumSquares(centres.At(i).Sub(centres.At(j))).Ge(nlpx.Square(r[i] + r[j])))
		}
	}
	res, err := p.Solve(context.Background(), nlpx.WithBestOf(10))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("half the side is %.4f, and 1 + √2 is %.4f\n", res.Objective, 1+math.Sqrt2)
	// Output: half the side is 2.4142, and 1 + √2 is 2.4142
}

// Compile a lasso once, and solve it for several weights at the same time.
func ExampleCompiled_Solve() {
	a, b := mat.NewDense(3, 2, []float64{1, 0, 0, 1, 0, 0}), []float64{3, 2, 1}
	x, weight := nlpx.VectorVar(2), nlpx.Param("weight", 1)
	lasso, err := nlpx.Minimize(nlpx.SumSquares(nlpx.MatMul(a, x).Sub(b)).Add(nlpx.Norm1(x).Mul(weight))).Compile()
	if err != nil {
		log.Fatal(err)
	}

	path := make([]nlpx.Value, 3)
	var solves sync.WaitGroup
	for i := range path {
		solves.Go(func() {
			res, err := lasso.Solve(context.Background(), nlpx.WithParam(weight, i+1))
			if err != nil {
				log.Fatal(err)
			}
			path[i] = res.Value(x)
		})
	}
	solves.Wait()
	fmt.Printf("%.2f\n", path)
	// Output: [[2.50 1.50] [2.00 1.00] [1.50 0.50]]
}

// One more unit of budget is worth about its dual.
func ExampleResult_Dual() {
	x := nlpx.VectorVar(2)
	budget := nlpx.MatMul([]int{1, 2}, x).Le(8).Label("budget")
	res, err := nlpx.Maximize(nlpx.Sum(nlpx.Log(x)), budget).Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("x = %.3f, dual = %.3f, global = %t\n", res.Value(x), res.Dual(budget), res.Global)
	// Output: x = [4.000 2.000], dual = 0.250, global = true
}

// A solve without an answer is an error, and its result says more.
func ExampleProblem_Solve_infeasible() {
	x := nlpx.Var()
	res, err := nlpx.Satisfy(nlpx.Square(x).Eq(-1)).Solve(context.Background(), nlpx.WithStart(x, 1))
	if errors.Is(err, nlpx.ErrNotSolved) {
		fmt.Printf("%s, by %.1f\n", res.Status, res.Violation)
	}
	// Output: infeasible, by 1.0
}

func ExampleProblem_Check() {
	x := nlpx.VectorVar(3)
	err := nlpx.Minimize(nlpx.Sum(x.Add([]int{1, 2}))).Check()
	if d, ok := errors.AsType[*nlpx.Diagnostic](err); ok {
		fmt.Println(filepath.Base(d.Source.File)+":", d.Cause)
	}
	// Output: example_test.go: the shapes (3,) and (2,) do not match in +
}

func ExampleExpr_At() {
	m := nlpx.Const([][]int{{1, 2, 3}, {4, 5, 6}})
	fmt.Println(nlpx.Eval(m.At(1, -1)))
	fmt.Println(nlpx.Eval(m.At(0)))
	fmt.Println(nlpx.Eval(m.At(nlpx.All(), nlpx.From(1))))
	fmt.Println(nlpx.Eval(m.At([]int{0, 1}, []int{2, 0})))
	// Output:
	// 6
	// [1 2 3]
	// [[2 3] [5 6]]
	// [3 4]
}

// An atom of one's own needs no registration.
func ExampleApply() {
	xexp := atoms.Elementwise{
		Name: "xexp", Doc: "x * exp(x), for x >= 0",
		Domain: graph.AtLeast(0), Curvature: graph.Convex, Monotone: graph.Increasing,
		Eval: func(x float64) (f, df, d2f float64) {
			e := math.Exp(x)
			return x * e, (x + 1) * e, (x + 2) * e
		},
	}.Atom()

	x := nlpx.Var()
	res, err := nlpx.Maximize(x, nlpx.Apply(xexp, x).Le(1)).Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the omega constant is %.5f\n", res.Objective)
	// Output: the omega constant is 0.56714
}

// Ask the rules about an expression before it is part of a problem.
func ExampleExpr_Properties() {
	x := nlpx.Var()
	p, err := nlpx.Abs(nlpx.Sin(x)).Properties()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Range, "smooth:", p.Smooth, "L-convex:", p.LConvex, "convex:", p.Convex)
	// Output: [0, 1] smooth: false L-convex: true convex: false
}

// Take a problem through the stages by hand.
func ExampleProblem_Model() {
	x := nlpx.Var()
	smooth, err := canon.Rewrite(nlpx.Minimize(nlpx.Abs(x.Sub(3)), x.Le(1)).Model())
	if err != nil {
		log.Fatal(err)
	}
	nlp, err := autodiff.Compile(smooth)
	if err != nil {
		log.Fatal(err)
	}
	res, err := nlpx.BuiltinSolver().Solve(context.Background(), nlp, solver.Options{})
	if err != nil || !res.Status.OK() {
		log.Fatal(res.Status, err)
	}
	point, err := smooth.Recover(res.X, res.Y)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("x = %.3f, dual = %.3f\n", point.Values[x.Node().Variable()].At(0), point.Duals[0].At(0))
	// Output: x = 1.000, dual = -1.000
}

// An atom that stands for an expression can build that with this package.
func ExampleExpr_Node() {
	rms := &graph.Atom{
		Name: "rms", Doc: "the root of the mean square", Args: []graph.Arg{{Name: "x"}},
		Expand: func(_ graph.Axis, args []*graph.Node) *graph.Node {
			return nlpx.Norm2(args[0]).Div(math.Sqrt(float64(args[0].Shape().Size()))).Node()
		},
	}
	fmt.Printf("%.3f\n", nlpx.Eval(nlpx.Apply(rms, []int{1, 7})))
	// Output: 5.000
}
