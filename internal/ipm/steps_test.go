package ipm

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/stages"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// withNLP calls use with the smooth problem of a model that has ";" between its lines, in the model's own units.
func withNLP(t *testing.T, model string, use func(p *solver.NLP)) {
	t.Helper()
	m, err := lang.Load("m.nlpx", []byte(strings.ReplaceAll(model, "; ", "\n")), lang.Options{})
	require.NoError(t, err)
	smooth, err := stages.Rewrite(m)
	require.NoError(t, err)
	p, err := smooth.NLP()
	require.NoError(t, err)
	use(p)
}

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

func TestDampingOnASetOfMinimaDoesNotHoldTheBarrierUp(t *testing.T) {
	withMethod(t, "x = variable(3, lower=0, start=1); minimize sum(x)", func(m *method) {
		m.system.deltaW, m.system.correction.convexified, m.residual[0] = 1e-3, true, 100
		lo, mean := m.muRange()
		assert.Equal(t, mean, lo)
		m.settling.lapses = lastLapse
		lo, _ = m.muRange()
		assert.Less(t, lo, mean/10)
	})
}
