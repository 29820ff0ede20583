package graph_test

import (
	"fmt"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

func Example() {
	A := graph.Dense(graph.Matrix(2, 3), []float64{1, 2, 3, 4, 5, 6})
	x := graph.NewVariable(graph.Variable{Name: "x", Shape: graph.Vector(3)})

	product := graph.MatMul(A, x)
	fmt.Println(product.Shape(), product.Varies())

	// Constants are computed at once.
	fmt.Println(graph.Sum(A, 1).Literal().Values())

	// A fault travels on in what is built from it.
	total := graph.Sum(graph.Add(product, x), graph.Whole)
	fmt.Println(total.Err() != nil)
	// Output:
	// (2,) true
	// [6 15]
	// true
}
