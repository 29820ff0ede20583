// Command nlpx-solver-ipopt is the plugin through which nlpx runs Ipopt.
package main

import "github.com/nlpx-go/nlpx/plugins/ipopt"

func main() { ipopt.Main() }
