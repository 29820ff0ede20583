package autodiff_test

import (
	"fmt"
	"log"

	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/autodiff"
	"github.com/nlpx-go/nlpx/pkg/canon"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// The first two derivatives of x·sin(x) at 0.
func Example() {
	x := graph.NewVariable(graph.Variable{Name: "x"})
	problem, err := canon.Rewrite(&graph.Model{Objective: graph.Mul(x, graph.Apply(atoms.Sin, graph.Whole, x))})
	if err != nil {
		log.Fatal(err)
	}
	nlp, err := autodiff.Compile(problem)
	if err != nil {
		log.Fatal(err)
	}

	at, gradient, hessian := []float64{0}, make([]float64, 1), make([]float64, nlp.Hessian.Len())
	if err := nlp.Oracles.Gradient(gradient, at); err != nil {
		log.Fatal(err)
	}
	if err := nlp.Oracles.Hessian(hessian, at, 1, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Println(gradient, hessian)
	// Output: [0] [2]
}
