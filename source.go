package nlpx

import (
	"runtime"
	"sync"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Diagnostic is a fault in a model, or a warning about one: its place, its cause and a way out.
type Diagnostic = graph.Diagnostic

// A Source is the place in a program where something was written.
type Source = graph.Source

// sources maps a program counter to its *graph.Source, so that a loop looks up its line once.
var sources sync.Map

// callSite returns the place in the user's program that led here. Between the
// two lie depth functions of this package.
func callSite(depth int) *graph.Source {
	var pc [1]uintptr
	runtime.Callers(depth+2, pc[:])
	if known, ok := sources.Load(pc[0]); ok {
		return known.(*graph.Source)
	}
	frame, _ := runtime.CallersFrames([]uintptr{pc[0]}).Next()
	source := &graph.Source{File: frame.File, Line: frame.Line}
	sources.Store(pc[0], source)
	return source
}

// built wraps the result of an operation that an exported function has just
// made. Only a fault gets a place, since finding it costs more than the operation.
func built(n *graph.Node) Expr {
	if n.Source() == nil && n.Err() != nil {
		n = graph.WithSource(n, callSite(2))
	}
	return Expr{n}
}
