// Command nlpx-solver-uno is plugins/uno in a folder after which go install names it rightly.
package main

import "github.com/nlpx-go/nlpx/plugins/uno/internal/binding"

func main() { binding.Main() }
