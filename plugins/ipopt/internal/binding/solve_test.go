package binding

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

func solve(t *testing.T, p *solver.NLP, opts solver.Options) solver.Result {
	t.Helper()
	res, err := testenv.Ipopt(t).Solve(t.Context(), p, opts)
	require.NoError(t, err)
	return res
}

func TestUndefinedDerivativeMidwayKeepsAnIterate(t *testing.T) {
	p := hs071()
	seen := 0
	watchIterates(p, func(vec) {
		if seen++; seen == 3 {
			p.Oracles.(*formulas).hess = func(vec, float64, vec) vec { return repeat(inf, 10) }
		}
	})
	res := solve(t, p, solver.Options{})
	assert.Equal(t, solver.Failed, res.Status)
	assert.Contains(t, res.Message, "not finite at an iterate")
	assert.Equal(t, solve(t, hs071(), solver.Options{MaxIterations: 3}).X, res.X)
}

func TestUndefinedStart(t *testing.T) {
	badObjective := hs071()
	badObjective.Oracles.(*formulas).f = func(vec) float64 { return inf }
	badGradient := hs071()
	badGradient.Oracles.(*formulas).grad = func(vec) vec { return repeat(inf, 4) }
	badJacobian := hs071()
	badJacobian.Oracles.(*formulas).jac = func(vec) vec { return repeat(inf, 8) }
	badRows := hs071()
	badRows.Oracles.(*formulas).g = func(vec) vec { return repeat(inf, 2) }
	for _, p := range []*solver.NLP{badObjective, badGradient, badJacobian, badRows} {
		res := solve(t, p, solver.Options{})
		assert.Equal(t, solver.Failed, res.Status)
		assert.Contains(t, res.Message, "not finite at the start")
		assert.Equal(t, p.Start, res.X)
	}
}

// Ipopt scales this row down, and a loose tolerance would then let it stop far from feasible.
func TestViolationIsSmallUnscaled(t *testing.T) {
	p := projection(vec{0}, []vec{{1}}, vec{0}, vec{0})
	p.Start, p.Linear = vec{1}, []bool{false}
	o := p.Oracles.(*formulas)
	o.g = func(x vec) vec { return vec{1e6 * x[0] * x[0]} }
	o.jac = func(x vec) vec { return vec{2e6 * x[0]} }
	o.hess = func(_ vec, s float64, y vec) vec { return vec{s + 2e6*y[0]} }
	res := solve(t, p, solver.Options{Tolerance: 1e-3})
	require.True(t, res.Status.OK(), res.Message)
	assert.Less(t, o.g(res.X)[0], 1e-6)
}

func TestStopsSoonWhenTheIteratesRunAway(t *testing.T) {
	p := linearProgram(vec{-1, -1}, []vec{{0.3, -0.7}}, vec{1}, vec{1})
	res := solve(t, p, solver.Options{})
	assert.Equal(t, solver.Unbounded, res.Status)
	assert.Less(t, res.Iterations, 50)
}

func TestAFarStartIsNoRunaway(t *testing.T) {
	p := projection(vec{2e13}, nil, nil, nil)
	p.Start[0] = 1e13
	requireKKT(t, p, solve(t, p, solver.Options{}))
}

// watchIterates calls visit with each point at which Ipopt takes p's Hessian.
func watchIterates(p *solver.NLP, visit func(x vec)) {
	o := p.Oracles.(*formulas)
	hess := o.hess
	o.hess = func(x vec, s float64, y vec) vec {
		visit(slices.Clone(x))
		return hess(x, s, y)
	}
}

func TestStopsAtTheCurrentPoint(t *testing.T) {
	const pause = 20 * time.Millisecond // longer at each iteration, so the whole solve would take seconds
	for name, c := range map[string]struct {
		cancelAt        int
		deadline, limit time.Duration
		want            solver.Status
	}{
		"cancelled":  {3, time.Hour, 0, solver.Interrupted},
		"deadline":   {0, 8 * pause, 0, solver.Limit},
		"time limit": {0, time.Hour, 8 * pause, solver.Limit},
	} {
		t.Run(name, func(t *testing.T) {
			ipopt := testenv.Ipopt(t)
			ctx, cancel := context.WithTimeout(t.Context(), c.deadline)
			defer cancel()
			p, seen := rosenbrock(), 0
			watchIterates(p, func(vec) {
				if seen++; seen == c.cancelAt {
					cancel()
				}
				time.Sleep(time.Duration(seen) * pause)
			})
			res, err := ipopt.Solve(ctx, p, solver.Options{TimeLimit: c.limit})
			require.NoError(t, err)
			assert.Equal(t, c.want, res.Status)
			assert.GreaterOrEqual(t, res.Iterations, c.cancelAt)

			path := []vec{}
			whole := rosenbrock()
			watchIterates(whole, func(x vec) { path = append(path, x) })
			solve(t, whole, solver.Options{})
			require.Less(t, res.Iterations, len(path))
			assert.Equal(t, path[res.Iterations], res.X)
		})
	}
}

func BenchmarkHS071(b *testing.B) {
	ipopt, p := testenv.Ipopt(b), hs071()
	for b.Loop() {
		_, err := ipopt.Solve(b.Context(), p, solver.Options{})
		require.NoError(b, err)
	}
}
