// Command nlpx-solver-uno is the plugin through which nlpx runs Uno.
package main

import "github.com/nlpx-go/nlpx/plugins/uno"

func main() { uno.Main() }
