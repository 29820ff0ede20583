// Package binding is the nlpx plugin for Artelys Knitro. It loads
// Knitro's shared library at run time, and needs a licence for it.
package binding

import (
	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
)

// Main is the whole of the program nlpx-solver-knitro.
func Main() {
	plugin.Serve(func() (solver.Solver, plugin.Info, error) {
		lib, err := loadLibrary()
		if err != nil {
			return nil, plugin.Info{}, err
		}
		// Taking a licence now lets the list of solvers tell that there is none.
		kc, err := lib.acquire()
		if err != nil {
			return nil, plugin.Info{}, err
		}
		lib.free(&kc)
		return newKnitro(lib), plugin.Info{Name: "knitro", Version: lib.version, Library: lib.file}, nil
	})
}
