// Command nlpx-solver-ipopt is plugins/ipopt in a folder after which go install names it rightly.
package main

import "github.com/nlpx-go/nlpx/plugins/ipopt/internal/binding"

func main() { binding.Main() }
