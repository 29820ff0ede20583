// Package binding is the nlpx plugin for COPT, the Cardinal Optimizer.
// COPT has no C interface for evaluation callbacks, so the plugin drives the
// vendor's Python package, coptpy 8.0.3 or later, in a child process.
package binding

import (
	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
)

// Main is the whole of the program nlpx-solver-copt.
func Main() {
	plugin.Serve(func() (solver.Solver, plugin.Info, error) {
		d, err := startDriver()
		if err != nil {
			return nil, plugin.Info{}, err
		}
		return &copt{driver: d}, plugin.Info{Name: "copt", Version: d.Version, Library: d.Folder}, nil
	})
}
