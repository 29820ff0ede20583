package binding

import (
	"context"
	"maps"
	"testing"

	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/solvertest"
)

// withPreset is the plugin with one of its methods chosen.
type withPreset struct {
	solver.Solver
	preset string
}

func (s withPreset) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	native := map[string]string{"preset": s.preset}
	maps.Copy(native, opts.Native)
	opts.Native = native
	return s.Solver.Solve(ctx, p, opts)
}

func forEachPreset(t *testing.T, test func(*testing.T, solver.Solver)) {
	t.Helper()
	for _, preset := range choices["preset"] {
		t.Run(preset, func(t *testing.T) { test(t, withPreset{testenv.Solver(t, "uno"), preset}) })
	}
}

func TestContract(t *testing.T) {
	forEachPreset(t, func(t *testing.T, s solver.Solver) { solvertest.Run(t, s) })
}
