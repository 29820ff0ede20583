package binding

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestWarmStartSavesIterations(t *testing.T) {
	for _, strategy := range []string{"adaptive", "monotone"} {
		opts := solver.Options{Native: native{"mu_strategy": strategy}}
		earlier, p := solve(t, hs071(), opts), hs071()
		p.Start, p.RowLower[0] = earlier.X, 25.1
		cold := solve(t, p, opts)
		p.Warm = &earlier
		warm := solve(t, p, opts)
		requireKKT(t, p, warm)
		assert.Less(t, warm.Iterations, cold.Iterations, strategy)
		t.Log(strategy, warm.Iterations, cold.Iterations)
	}
}

// Told to stop at μ = 0.001, Ipopt ends on the central path. It scales the steeper objective by 1/10.
func TestBarrierIsInTheUnitsOfTheObjective(t *testing.T) {
	opts := solver.Options{Native: native{"mu_strategy": "monotone", "mu_target": "1e-3", "compl_inf_tol": "1"}}
	for slope, want := range map[float64]float64{1: 1e-3, 1000: 1e-2} {
		p := linearProgram(vec{slope, -slope}, []vec{{0, 1}}, vec{-inf}, vec{3})
		assert.InEpsilon(t, want, solve(t, p, opts).Barrier, 1e-3)
	}
	assert.Zero(t, solve(t, rosenbrock(), solver.Options{}).Barrier, "there are no bounds")
}
