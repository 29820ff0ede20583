// Package binding is the nlpx plugin for Uno, both its interior-point
// and its SQP method. It loads Uno's shared library at run time.
package binding

import (
	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
)

// Main is the whole of the program nlpx-solver-uno.
func Main() {
	plugin.Serve(func() (solver.Solver, plugin.Info, error) {
		lib, err := loadLibrary()
		if err != nil {
			return nil, plugin.Info{}, err
		}
		return newUno(lib), plugin.Info{Name: "uno", Version: supportedVersion, Library: lib.file}, nil
	})
}
