package ipm

import (
	"fmt"
	"math/rand/v2"
	"strings"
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
	random, iterations := rand.New(rand.NewPCG(3, 3)), 0
	for range 12 {
		// The factors can trade their scales, and the barrier prefers a far end of that trade.
		model := fmt.Sprintf("x = variable((20, 3), lower=0, upper=1, start=%s); y = variable((3, 10), lower=0, start=%s); "+
			"minimize sum_squares(x @ y - %s)", matrix(random, 20, 3, 1), matrix(random, 3, 10, 1), matrix(random, 20, 10, 1))
		r := solve(t, model)
		require.Equal(t, solver.Solved, r.Status, model)
		iterations += r.Iterations
	}
	assert.Less(t, iterations, 12*40)
}

// matrix writes out random entries between 0 and most.
func matrix(random *rand.Rand, rows, cols int, most float64) string {
	entries := make([][]float64, rows)
	for i := range entries {
		for range cols {
			entries[i] = append(entries[i], most*random.Float64())
		}
	}
	return strings.ReplaceAll(fmt.Sprint(entries), " ", ", ")
}

func TestAFeasibleStartKeepsItsBasin(t *testing.T) {
	// The other corner is a local minimum of -3.
	requireOptimum(t, -5, 1e-7, solve(t, "v = variable(2, lower=-1, upper=1, start=[-1, 1]); minimize sum_squares(v) + 6 * v[0] * v[1] + v[0]"))
}

func TestContradictoryRowsAreFoundWhileTheObjectiveFalls(t *testing.T) {
	r := solve(t, "x = variable(4); minimize x[0]; subject to sum(x) <= -1; subject to sum(x) >= 0")
	assert.Equal(t, solver.Infeasible, r.Status, r.Message)
}

func TestOnlyTheStartOfAQuadraticProgramIsSpread(t *testing.T) {
	for objective, spread := range map[string]bool{"sum_squares(x)": true, "sum(x ** 4)": false} {
		// The first step asks x[1] to fall by some 250, from 0.01 above its bound.
		withMethod(t, "x = variable(2, lower=0); minimize "+objective+"; subject to x[0] - x[1] == 500", func(m *method) {
			require.NoError(t, m.newStep())
			require.NoError(t, m.lineSearch())
			m.iterations++
			(&attempt{method: m, p: m.problem.(*scaled)}).spreadStart()
			assert.Equal(t, spread, m.at.gaps[1] > 100, objective)
		})
	}
}

func TestRestorationMustGainAfterManyRelapses(t *testing.T) {
	withMethod(t, "x = variable(start=1); minimize x; subject to x ** 2 == -1", func(m *method) {
		a := &attempt{method: m}
		goalFrom := func(theta float64) float64 {
			m.at.theta = theta
			return a.restorationGoal()
		}
		assert.Less(t, goalFrom(1), 1.0)
		assert.Greater(t, goalFrom(5), 1.0, "one relapse is usual")
		for range 30 {
			goalFrom(5)
		}
		assert.Less(t, goalFrom(5), 1.0)
		goalFrom(0.5)
		assert.Greater(t, goalFrom(5), 1.0, "progress is a fresh start")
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
