// Command nlpx-solver-knitro is plugins/knitro in a folder after which go install names it rightly.
package main

import "github.com/nlpx-go/nlpx/plugins/knitro/internal/binding"

func main() { binding.Main() }
