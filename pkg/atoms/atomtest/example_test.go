package atomtest_test

import (
	"fmt"

	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/atoms/atomtest"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

func Example() {
	cube := atoms.Elementwise{
		Name: "cube", Doc: "x ** 3", Monotone: graph.Increasing,
		Eval: func(x float64) (f, df, d2f float64) { return x * x * x, 3 * x * x, 6 * x },
	}
	fmt.Println(atomtest.Check(cube.Atom()))

	cube.Curvature = graph.Convex // which it is only for x ≥ 0
	fmt.Println("a counterexample is found:", atomtest.Check(cube.Atom()) != nil)
	// Output:
	// <nil>
	// a counterexample is found: true
}
