// Command copt is the plugin through which nlpx runs COPT.
// Build it as nlpx-solver-copt, the name by which nlpx finds it.
package main

import "github.com/nlpx-go/nlpx/plugins/copt/internal/binding"

func main() { binding.Main() }
