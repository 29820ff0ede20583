// Command nlpx-solver-copt is the plugin through which nlpx runs COPT.
package main

import "github.com/nlpx-go/nlpx/plugins/copt"

func main() { copt.Main() }
