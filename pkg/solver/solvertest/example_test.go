package solvertest_test

import (
	"testing"

	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
	"github.com/nlpx-go/nlpx/pkg/solver/solvertest"
)

// Run takes the *testing.T of a test, such as func TestContract(t *testing.T).
func Example() {
	var t *testing.T

	client := plugin.Open("bin/nlpx-solver-mine") // or any other solver.Solver
	defer client.Close()
	solvertest.Run(t, client, solvertest.Weakness{
		Check:  "statuses/unbounded",
		Reason: "it runs into its limit of iterations instead",
	})
}
