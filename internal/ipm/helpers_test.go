package ipm_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// solverFunc lets a test stand between the engine and the solver.
type solverFunc func(context.Context, *solver.NLP, solver.Options) (solver.Result, error)

func (f solverFunc) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	return f(ctx, p, opts)
}

// compile takes a model with ";" between its lines.
func compile(t *testing.T, model string) *engine.Program {
	t.Helper()
	m, err := lang.Load("m.nlpx", []byte(strings.ReplaceAll(model, "; ", "\n")), lang.Options{Atoms: atoms.Standard()})
	require.NoError(t, err)
	p, err := engine.Compile(m)
	require.NoError(t, err)
	return p
}

// withNLP calls use with the smooth problem of a model, as a solver first gets it.
func withNLP(t *testing.T, model string, use func(p *solver.NLP)) {
	t.Helper()
	_, err := compile(t, model).Solve(t.Context(), engine.Options{
		Solver: solverFunc(func(_ context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
			use(p)
			return solver.Result{Status: solver.Limit}, nil
		}),
	})
	require.NoError(t, err)
}

// fenced fails a test if the functions are evaluated outside the bounds.
type fenced struct {
	solver.Oracles
	t *testing.T
	p *solver.NLP
}

func (f fenced) check(x []float64) {
	for i, v := range x {
		if !(v >= f.p.Lower[i] && v <= f.p.Upper[i]) {
			f.t.Errorf("variable %d is evaluated at %g, outside [%g, %g]", i, v, f.p.Lower[i], f.p.Upper[i])
		}
	}
}

func (f fenced) Objective(x []float64) (float64, error) {
	f.check(x)
	return f.Oracles.Objective(x)
}

func (f fenced) Gradient(dst, x []float64) error {
	f.check(x)
	return f.Oracles.Gradient(dst, x)
}

// solve solves a model within its bounds, and checks the optimality conditions of whatever is called solved.
func solve(t *testing.T, model string, native ...string) *engine.Result {
	t.Helper()
	opts := engine.Options{Options: solver.Options{Native: map[string]string{}}}
	for _, option := range native {
		name, value, _ := strings.Cut(option, "=")
		opts.Native[name] = value
	}
	opts.Solver = solverFunc(func(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
		inner := *p
		inner.Oracles = fenced{p.Oracles, t, p}
		r, err := ipm.Solver{}.Solve(ctx, &inner, opts)
		if r.Status == solver.Solved {
			checkConditions(t, p, r)
		}
		return r, err
	})
	r, err := compile(t, model).Solve(t.Context(), opts)
	require.NoError(t, err)
	return r
}

func checkConditions(t *testing.T, p *solver.NLP, r solver.Result) {
	t.Helper()
	const tolerance = 1e-5
	residual, jacobian, g := make([]float64, len(r.X)), make([]float64, p.Jacobian.Len()), make([]float64, len(r.Y))
	require.NoError(t, p.Oracles.Gradient(residual, r.X))
	require.NoError(t, p.Oracles.Jacobian(jacobian, r.X))
	require.NoError(t, p.Oracles.Constraints(g, r.X))
	f, err := p.Oracles.Objective(r.X)
	require.NoError(t, err)
	sizes := slices.Clone(residual)
	for k, v := range jacobian {
		j, term := p.Jacobian.Cols[k], v*r.Y[p.Jacobian.Rows[k]]
		residual[j], sizes[j] = residual[j]+term, max(math.Abs(sizes[j]), math.Abs(term))
	}
	slack := func(multiplier, gap float64) {
		assert.GreaterOrEqual(t, multiplier, 0.0)
		assert.LessOrEqual(t, multiplier*min(gap, 1), tolerance*max(1, math.Abs(f)), "complementarity")
	}
	for j, x := range r.X {
		if p.Lower[j] < p.Upper[j] {
			assert.InDelta(t, r.ZLower[j]-r.ZUpper[j], residual[j], tolerance*max(1, math.Abs(sizes[j])), "stationarity in %d", j)
			slack(r.ZLower[j], x-p.Lower[j])
			slack(r.ZUpper[j], p.Upper[j]-x)
		}
	}
	for i, y := range r.Y {
		if p.RowLower[i] < p.RowUpper[i] {
			slack(max(-y, 0), g[i]-p.RowLower[i])
			slack(max(y, 0), p.RowUpper[i]-g[i])
		}
	}
}

func requireOptimum(t *testing.T, want, tolerance float64, r *engine.Result) {
	t.Helper()
	require.Equal(t, solver.Solved, r.Status, r.Message)
	require.InDelta(t, want, r.Objective, tolerance*max(1, math.Abs(want)))
}
