// Command nlpx-solver-copt is plugins/copt in a folder after which go install names it rightly.
package main

import "github.com/nlpx-go/nlpx/plugins/copt/internal/binding"

func main() { binding.Main() }
