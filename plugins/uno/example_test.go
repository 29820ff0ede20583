package uno_test

import "github.com/nlpx-go/nlpx/plugins/uno"

// A module can ship the plugin beside its own programs: this is the main
// function of its cmd/nlpx-solver-uno.
func Example() {
	uno.Main()
}
