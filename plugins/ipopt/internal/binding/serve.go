// Package binding is the nlpx plugin for Ipopt. It loads Ipopt's
// shared library, version 3.11 or later, at run time.
package binding

import (
	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
)

// Main is the whole of the program nlpx-solver-ipopt.
func Main() {
	plugin.Serve(func() (solver.Solver, plugin.Info, error) {
		lib, err := loadLibrary()
		if err != nil {
			return nil, plugin.Info{}, err
		}
		return newIpopt(lib), plugin.Info{Name: "ipopt", Version: lib.version, Library: lib.file}, nil
	})
}
