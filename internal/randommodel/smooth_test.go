package randommodel

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestSmoothProblemAgreesWithTheModel(t *testing.T) {
	counts := eachModel(t, 400, false, func(t *testing.T, m *model, random *rand.Rand, count tally) {
		s := &smoothView{t: t, m: m}
		s.with(m, func(p *solver.NLP) {
			checkDerivatives(t, p, random)
			// Random patterns fill a factorization, so the largest models get only the cheaper checks.
			rowsAndColumns := len(p.Start) + len(p.RowLower)
			if rowsAndColumns < 4000 {
				checkLift(s, p, count)
			}
			if rowsAndColumns < 500 {
				count["points"] += s.explore(m, p).checked
			}
		})
		checkInfeasibleWitness(s, random)
	})
	if counts.isSample() {
		require.Greater(t, counts["points"], counts["models"])
		require.Less(t, counts["loose"], counts["models"]/50)
	}
}

// checkLift holds the model's variables at the witness. The best that the auxiliaries can then do is the model's objective.
func checkLift(s *smoothView, p *solver.NLP, count tally) {
	pinned, ok := s.pin(p)
	require.True(s.t, ok, "the smooth bounds exclude a feasible point")
	want, found := s.m.cost(s.m.witness), s.explore(s.m, pinned)
	tolerance := 1e-5 * (1 + math.Abs(want))
	levelsOff := slices.ContainsFunc([]string{"erf", "normcdf", "power", "sigmoid", "tanh"}, func(name string) bool { return s.m.atoms[name] })
	if found.best > want+tolerance && (levelsOff || s.m.doubtful) {
		s.t.Logf("lifted only to %g, not %g (%s)", found.best, want, found.status)
		count["loose"]++ // a local solver can strand an auxiliary where its atom is flat
		return
	}
	require.InDelta(s.t, want, found.best, tolerance, "the objective at the lifted witness (%s)", found.status)
}

// checkInfeasibleWitness moves a limit just past the witness, which no auxiliary may then make up for.
func checkInfeasibleWitness(s *smoothView, random *rand.Rand) {
	if len(s.m.rows) == 0 {
		return
	}
	i := random.IntN(len(s.m.rows))
	r := s.m.rows[i]
	k, by := random.IntN(len(r.limit)), 0.01
	if r.side == convex {
		by = -by
	}
	m := s.m.shifted(i, k, s.m.witness.of(r.body)[k]-r.limit[k]+by)
	s.with(m, func(p *solver.NLP) {
		if pinned, ok := s.pin(p); ok && len(p.Start) < 200 {
			require.True(s.t, math.IsInf(s.explore(m, pinned).best, 1), "the smooth problem allows an infeasible point")
		}
	})
}

// A smoothView sees a model as a solver does.
type smoothView struct {
	t *testing.T
	m *model
	// columns has the smooth variable for each entry of the model's, or -1.
	columns map[*node][]int
	// settled has the values of the entries that no solver sees.
	settled *point
}

// spy is a solver that only looks, and returns a point.
type spy func(*solver.NLP) []float64

func (s spy) Solve(_ context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
	return solver.Result{Status: solver.Limit, X: s(p)}, nil
}

// with calls look with the smooth problem of m in its own units, unless m needs no solver.
func (s *smoothView) with(m *model, look func(*solver.NLP)) {
	problem, _ := m.problem()
	compiled, err := problem.Compile()
	if err != nil && m != s.m {
		return // a moved bound can change a sign that the rules relied on
	}
	require.NoError(s.t, err)
	run := func(s spy) *nlpx.Result {
		options := append(slices.Clip(m.options), nlpx.WithCustomSolver(s), nlpx.WithNative("scaling", "none"))
		res, _ := compiled.Solve(context.Background(), options...)
		return res
	}
	// The variables are told apart by what becomes of a point with distinct entries.
	column := map[float64]int{}
	res := run(func(p *solver.NLP) []float64 {
		return tabulate(len(p.Start), func(i int) float64 {
			x := p.Start[i] + math.Copysign(1e-10*float64(i+1), p.Upper[i]+p.Lower[i]-2*p.Start[i])
			if p.Lower[i] == p.Upper[i] {
				x = p.Lower[i]
			}
			column[x] = i + 1
			return x
		})
	})
	if m == s.m {
		require.NotNil(s.t, res)
		require.NotEqual(s.t, nlpx.Infeasible, res.Status, res.Message)
	}
	if len(column) == 0 {
		return
	}
	s.columns, s.settled = map[*node][]int{}, m.pointOf(res)
	for v, values := range s.settled.values {
		s.columns[v] = tabulate(len(values), func(i int) int { return column[values[i]] - 1 })
	}
	run(func(p *solver.NLP) []float64 {
		look(p)
		return p.Start
	})
}

// pin fixes the model's variables at the witness, and reports whether their bounds allow that.
func (s *smoothView) pin(p *solver.NLP) (*solver.NLP, bool) {
	pinned := *p
	pinned.Lower, pinned.Upper, pinned.Start = slices.Clone(p.Lower), slices.Clone(p.Upper), slices.Clone(p.Start)
	for v, columns := range s.columns {
		for k, i := range columns {
			x := s.m.witness.of(v)[k]
			if i < 0 && math.Abs(x-s.settled.of(v)[k]) < 1e-9 {
				continue
			}
			if i < 0 || x < p.Lower[i]-1e-9 || x > p.Upper[i]+1e-9 {
				return nil, false
			}
			pinned.Lower[i], pinned.Upper[i], pinned.Start[i] = x, x, x
		}
	}
	return &pinned, true
}

// An exploration watches the iterates of a solver, which will find any gap in an epigraph that pays.
type exploration struct {
	solver.Oracles
	iterates [][]float64
	status   solver.Status
	best     float64 // the least smooth objective at a feasible iterate
	checked  int
}

func (e *exploration) Gradient(dst, x []float64) error {
	e.iterates = append(e.iterates, slices.Clone(x))
	return e.Oracles.Gradient(dst, x)
}

// explore checks that each feasible iterate is feasible in m too, and no better than m is there.
func (s *smoothView) explore(m *model, p *solver.NLP) *exploration {
	e := &exploration{Oracles: p.Oracles, iterates: [][]float64{p.Start}, best: math.Inf(1)}
	watched := *p
	watched.Oracles = e
	res, err := ipm.Solver{}.Solve(s.t.Context(), &watched, solver.Options{Tolerance: 1e-9, MaxIterations: 60})
	require.NoError(s.t, err)
	e.status = res.Status
	for _, x := range append(e.iterates, res.X) {
		f, err := p.Oracles.Objective(x)
		if err != nil || !feasible(p, x) {
			continue
		}
		e.best = min(e.best, f)
		at := s.pointAt(x)
		cost, violation := m.cost(at), m.violation(at)
		if at.delicate || m.doubtful && math.IsNaN(cost+violation) {
			continue
		}
		e.checked++
		require.LessOrEqual(s.t, cost, f+1e-4*(1+math.Abs(f)), "the smooth objective is better than the model's")
		require.LessOrEqual(s.t, violation, 1e-3, "a point is feasible only in the smooth problem")
	}
	return e
}

func (s *smoothView) pointAt(x []float64) *point {
	at := newPoint()
	for v, columns := range s.columns {
		at.values[v] = tabulate(len(columns), func(k int) float64 {
			if columns[k] < 0 {
				return s.settled.of(v)[k]
			}
			return x[columns[k]]
		})
	}
	return at
}

func feasible(p *solver.NLP, x []float64) bool {
	inside := func(v, lower, upper []float64) bool {
		const tolerance = 1e-7
		return !slices.Contains(tabulate(len(v), func(i int) bool { return lower[i]-tolerance <= v[i] && v[i] <= upper[i]+tolerance }), false)
	}
	g := make([]float64, len(p.RowLower))
	return p.Oracles.Constraints(g, x) == nil && inside(g, p.RowLower, p.RowUpper) && inside(x, p.Lower, p.Upper)
}
