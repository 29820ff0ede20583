// Command nlpx-solver-knitro is the plugin through which nlpx runs Artelys Knitro.
package main

import "github.com/nlpx-go/nlpx/plugins/knitro"

func main() { knitro.Main() }
