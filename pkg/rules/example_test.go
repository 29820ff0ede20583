package rules_test

import (
	"fmt"

	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/rules"
)

func Example() {
	x := graph.NewVariable(graph.Variable{Name: "x", Lower: graph.Number(-2), Upper: graph.Number(3)})
	size := graph.Apply(atoms.Abs, graph.Whole, x)

	analysis, err := rules.Check(&graph.Model{Objective: size})
	fmt.Println(analysis.Objective, analysis.Convex, err)

	_, err = rules.Check(&graph.Model{Objective: size, Maximize: true})
	fmt.Println("maximizing is refused:", err != nil)
	// Output:
	// [0, 3] true <nil>
	// maximizing is refused: true
}
