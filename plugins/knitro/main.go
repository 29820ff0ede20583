// Command knitro is the plugin through which nlpx runs Artelys Knitro.
// Build it as nlpx-solver-knitro, the name by which nlpx finds it.
package main

import "github.com/nlpx-go/nlpx/plugins/knitro/internal/binding"

func main() { binding.Main() }
