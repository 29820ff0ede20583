package plugin_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
)

// A program asks whether a plugin is usable. The client is then a solver.Solver.
func Example() {
	client, err := plugin.Find("mine") // the executable nlpx-solver-mine
	if errors.Is(err, solver.ErrUnavailable) {
		fmt.Println("mine is not installed")
		return
	}
	defer client.Close()
	info, err := client.Describe(context.Background())
	fmt.Println(info.Version, err)
	// Output: mine is not installed
}

type mySolver struct{}

func (mySolver) Solve(_ context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
	return solver.Result{Status: solver.Failed, Message: "this solver never leaves its start", X: p.Start}, nil
}

// This is the main function of nlpx-solver-mine.
func ExampleServe() {
	plugin.Serve(func() (solver.Solver, plugin.Info, error) {
		return mySolver{}, plugin.Info{Name: "mine", Version: "1.0"}, nil
	})
}
