package randommodel

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/internal/testenv"
)

// An answer is a result, and the duals of each row.
type answer struct {
	*nlpx.Result
	duals [][]float64
}

func (m *model) solve(t *testing.T, options ...nlpx.Option) (answer, error) {
	problem, constraints := m.problem()
	res, err := problem.Solve(t.Context(), slices.Concat(m.options, options, []nlpx.Option{nlpx.WithMaxIterations(300)})...)
	if err != nil {
		return answer{}, err
	}
	return answer{res, tabulate(len(constraints), func(i int) []float64 { return res.Dual(constraints[i]).Slice() })}, nil
}

func TestBuiltinAndIpoptAgreeOnConvexModels(t *testing.T) {
	ipopt := nlpx.WithCustomSolver(testenv.Ipopt(t))
	counts := eachModel(t, 160, true, func(t *testing.T, m *model, random *rand.Rand, count tally) {
		ours, err := m.solve(t)
		theirs, theirErr := m.solve(t, ipopt)
		if err != nil || theirErr != nil {
			t.Logf("builtin: %v; Ipopt: %v", err, theirErr)
			count[map[bool]string{true: "builtin failed", false: "only Ipopt failed"}[err != nil]]++
			return
		}
		checkAnswer(t, m, ours)
		checkAnswer(t, m, theirs)
		require.InDelta(t, theirs.Objective, ours.Objective, 1e-4*(1+math.Abs(ours.Objective)))
		for i, duals := range ours.duals {
			for k, dual := range duals {
				other := theirs.duals[i][k]
				if math.Abs(dual) > 1e-3 {
					count["active duals"]++
				}
				// Duals may differ only where they are not unique. Some that agree are checked too, as both share the way back.
				if differ := math.Abs(dual-other) > 1e-3*(1+math.Abs(dual)); differ || random.IntN(2*len(duals)) == 0 {
					checkSubgradients(t, m, i, k, ours.Objective, dual, other)
				}
			}
		}
	})
	if counts.isSample() {
		require.Greater(t, counts["active duals"], counts["models"]/4)
		require.LessOrEqual(t, counts["builtin failed"], counts["models"]/50)
		require.LessOrEqual(t, counts["only Ipopt failed"], counts["models"]/20)
	}
}

func checkAnswer(t *testing.T, m *model, a answer) {
	require.True(t, a.Global)
	at := m.pointOf(a.Result)
	cost, violation := m.cost(at), m.violation(at)
	if at.delicate && math.IsNaN(cost+violation) {
		return
	}
	require.InDelta(t, cost, float64(m.sense)*a.Objective, 1e-6*(1+math.Abs(cost)), a.Solver)
	require.LessOrEqual(t, violation, 1e-5, a.Solver)
	require.LessOrEqual(t, cost, m.cost(m.witness)+1e-4*(1+math.Abs(cost)), a.Solver)
}

// checkSubgradients moves a limit both ways. The optimal cost is convex in it, so it lies above each dual's tangent.
func checkSubgradients(t *testing.T, m *model, i, k int, objective float64, duals ...float64) {
	for _, by := range []float64{-0.005, 0.005} {
		moved, err := m.shifted(i, k, by).solve(t)
		if err != nil {
			continue // it may well be infeasible
		}
		for _, dual := range duals {
			above := float64(m.sense) * (moved.Objective - objective - by*dual)
			require.GreaterOrEqual(t, above, -1e-5*(1+math.Abs(objective)+math.Abs(dual)), "row %d, entry %d: duals %v", i, k, duals)
		}
	}
}

// Under the race detector, this covers the code for large arrays too.
func TestConcurrentSolvesGiveWhatLoneOnesDo(t *testing.T) {
	for seed := 0; seed < 48; seed += 4 {
		m := generate(seed, false)
		problem, _ := m.problem()
		compiled, err := problem.Compile()
		if err != nil {
			require.True(t, m.doubtful, err)
			continue
		}
		v := m.variables[0]
		solve := func(worker int) []float64 {
			start := mapped(m.witness.of(v.node), func(x float64) float64 { return x + 0.01*float64(worker) })
			options := append(slices.Clone(m.options[:len(m.options)*worker/3]), nlpx.WithMaxIterations(4), nlpx.WithStart(v.expr, shaped(start, v.shape)))
			res, err := compiled.Solve(t.Context(), options...)
			if !assert.NotNil(t, res, "seed %d: %v", seed, err) {
				return nil
			}
			return res.Value(v.expr).Slice()
		}
		together := make([][]float64, 4)
		var solves sync.WaitGroup
		for worker := range together {
			solves.Go(func() { together[worker] = solve(worker) })
		}
		solves.Wait()
		assert.Equal(t, tabulate(len(together), solve), together, "seed %d", seed)
	}
}
