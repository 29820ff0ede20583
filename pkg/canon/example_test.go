package canon_test

import (
	"fmt"
	"log"

	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/autodiff"
	"github.com/nlpx-go/nlpx/pkg/canon"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// The smooth form of |x - 3| has one more variable, and two rows that keep it above x - 3 and 3 - x.
func Example() {
	x := graph.NewVariable(graph.Variable{Name: "x", Start: graph.Number(1)})
	distance := graph.Apply(atoms.Abs, graph.Whole, graph.Sub(x, graph.Number(3)))
	problem, err := canon.Rewrite(&graph.Model{Objective: distance})
	if err != nil {
		log.Fatal(err)
	}
	nlp, err := autodiff.Compile(problem)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(nlp.Start), "variables,", len(nlp.RowLower), "rows")

	// A solver's Result.X and Result.Y go back in the same way as the start.
	point, err := problem.Recover(nlp.Start, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("x =", point.Values[x.Variable()], "objective =", point.Objective)
	// Output:
	// 2 variables, 2 rows
	// x = 1 objective = 2
}
