package copt_test

import "github.com/nlpx-go/nlpx/plugins/copt"

// A module can ship the plugin beside its own programs: this is the main
// function of its cmd/nlpx-solver-copt.
func Example() {
	copt.Main()
}
