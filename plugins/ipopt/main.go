// Command ipopt is the plugin through which nlpx runs Ipopt.
// Build it as nlpx-solver-ipopt, the name by which nlpx finds it.
package main

import "github.com/nlpx-go/nlpx/plugins/ipopt/internal/binding"

func main() { binding.Main() }
