package cli_test

import (
	"fmt"
	"io"
	"log"

	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/cli"
)

// The command with one more atom. A main would leave out Args and Stdout, and pass the status to os.Exit.
func Example() {
	cube := atoms.Elementwise{
		Name: "cube", Doc: "x ** 3",
		Eval: func(x float64) (f, df, d2f float64) { return x * x * x, 3 * x * x, 6 * x },
	}.Atom()
	registry, err := atoms.Standard().With(cube)
	if err != nil {
		log.Fatal(err)
	}
	status := cli.Run(cli.Config{Atoms: registry, Args: []string{"solve", "testdata/cube.nlpx"}, Stdout: io.Discard})
	fmt.Println(status)
	// Output: 0
}
