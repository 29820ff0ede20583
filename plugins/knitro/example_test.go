package knitro_test

import "github.com/nlpx-go/nlpx/plugins/knitro"

// A module can ship the plugin beside its own programs: this is the main
// function of its cmd/nlpx-solver-knitro.
func Example() {
	knitro.Main()
}
