package ipm

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// withMethod calls use with the method at the first iterate of a model.
func withMethod(t *testing.T, model string, use func(m *method)) {
	t.Helper()
	withNLP(t, model, func(p *solver.NLP) {
		s, err := newSettings(solver.Options{})
		require.NoError(t, err)
		how := s.strategies(false)[0]
		m, err := (&run{ctx: t.Context(), settings: s}).begin(newScaled(newForm(p, true), how), how)
		require.NoError(t, err)
		use(m)
	})
}

func TestTheQualityFunctionAgreesWithItsDefinition(t *testing.T) {
	withMethod(t, "x = variable(150, lower=0, upper=3, start=1); minimize sum(exp(x))", func(m *method) {
		const lo, hi = 0.01, 3
		random := rand.New(rand.NewPCG(2, 2))
		base, centring, step := newDirection(m.shape), newDirection(m.shape), newDirection(m.shape)
		for _, part := range [][]float64{base.v, base.z, centring.v, centring.z} {
			copy(part, normals(random, len(part)))
		}
		q := quality{dualError: 2, primalError: 3, tau: 0.99}
		q.prepare(m, base, centring, lo, hi)
		for mu := lo; mu <= hi; mu *= 2 {
			advance(step.v, base.v, mu, centring.v)
			advance(step.z, base.z, mu, centring.z)
			primal, dual := m.longestWithin(q.tau, step)
			want := 2*(1-dual)*(1-dual) + 3*(1-primal)*(1-primal)
			for k, b := range m.bounds {
				product := (m.at.gaps[k] + primal*b.sign*step.v[b.index]) * (m.at.z[k] + dual*step.z[k])
				want += product * product / float64(len(m.bounds))
			}
			assert.InEpsilon(t, want, q.at(mu), 1e-12, "μ = %g", mu)
		}
	})
}

func TestTheForecastNearsTheLeastEigenvalueFromBelow(t *testing.T) {
	// The curvature is -40 along x[2], and -90 along x[3], which the row forbids.
	model := "x = variable(400, start=0.1); minimize sum_squares(x) - 21 * x[2] ** 2 - 46 * x[3] ** 2; subject to x[3] + 0.000001 * x[4] == 0"
	withMethod(t, model, func(m *method) {
		for range 8 {
			require.NoError(t, m.newStep())
			require.LessOrEqual(t, m.system.correction.forecast.need, 40+1e-6)
		}
		assert.InDelta(t, 40, m.system.correction.forecast.need, 0.1)
		assert.InDelta(t, 60, m.system.deltaW, 0.5)
	})
}

func TestACurvedSetOfMinimaIsNotFollowed(t *testing.T) {
	// Any positive x and y with the products 2 and 3 will do, and the barrier prefers a far one.
	r := solve(t, "x = variable(lower=0, upper=50, start=0.3); y = variable(2, lower=0, start=1); "+
		"minimize 10 + sum_squares(x * y - [2, 3])", "mu_init=1e-9")
	requireOptimum(t, 10, 1e-10, r)
	assert.Less(t, r.Iterations, 40)
}

func TestAFeasibleStartKeepsItsBasin(t *testing.T) {
	// The other corner is a local minimum of -3.
	requireOptimum(t, -5, 1e-7, solve(t, "v = variable(2, lower=-1, upper=1, start=[-1, 1]); minimize sum_squares(v) + 6 * v[0] * v[1] + v[0]"))
}

func TestContradictoryRowsAreFoundWhileTheObjectiveFalls(t *testing.T) {
	r := solve(t, "x = variable(4); minimize x[0]; subject to sum(x) <= -1; subject to sum(x) >= 0")
	assert.Equal(t, solver.Infeasible, r.Status, r.Message)
}
