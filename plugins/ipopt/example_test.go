package ipopt_test

import "github.com/nlpx-go/nlpx/plugins/ipopt"

// A module can ship the plugin beside its own programs: this is the main
// function of its cmd/nlpx-solver-ipopt.
func Example() {
	ipopt.Main()
}
