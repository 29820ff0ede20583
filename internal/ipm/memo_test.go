package ipm

import (
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

type keeper struct {
	solver.Oracles
	memo *atomic.Value
}

func (k keeper) Memo() *atomic.Value { return k.memo }

func TestAnAnalysisIsKeptWhileTheSameVariablesAreFree(t *testing.T) {
	withNLP(t, "x = variable(3, lower=0); minimize sum(exp(x)) + x[0] * x[1]; subject to sum(x ** 2) >= 2", func(p *solver.NLP) {
		memo := new(atomic.Value)
		p.Oracles = keeper{p.Oracles, memo}
		// solveBothWays returns what the memo holds after a solve, which must match one without it.
		solveBothWays := func(p solver.NLP) any {
			with, err := Solver{}.Solve(t.Context(), &p, solver.Options{})
			require.NoError(t, err)
			require.Equal(t, solver.Solved, with.Status)
			p.Oracles = struct{ solver.Oracles }{p.Oracles}
			without, err := Solver{}.Solve(t.Context(), &p, solver.Options{})
			require.NoError(t, err)
			assert.Equal(t, without, with)
			return memo.Load()
		}
		first := solveBothWays(*p)
		assert.Same(t, first, solveBothWays(*p))

		fixed := *p
		fixed.Upper = slices.Clone(p.Upper)
		fixed.Upper[1] = fixed.Lower[1]
		assert.NotSame(t, first, solveBothWays(fixed))
	})
}
