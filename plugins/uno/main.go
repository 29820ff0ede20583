// Command uno is the plugin through which nlpx runs Uno.
// Build it as nlpx-solver-uno, the name by which nlpx finds it.
package main

import "github.com/nlpx-go/nlpx/plugins/uno/internal/binding"

func main() { binding.Main() }
