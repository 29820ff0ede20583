package nlpx

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

type solverFunc func(context.Context, *solver.NLP, solver.Options) (solver.Result, error)

func (f solverFunc) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	return f(ctx, p, opts)
}

// handed returns the problems that a solver which gets nowhere receives in one solve, in their own units.
func handed(t *testing.T, p solvable, status Status, options ...Option) (got []solver.NLP) {
	t.Helper()
	spy := solverFunc(func(_ context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
		got = append(got, *p)
		return solver.Result{Status: status, X: slices.Clone(p.Start)}, nil
	})
	_, err := p.Solve(t.Context(), verbatim(spy, options...)...)
	require.ErrorIs(t, err, ErrNotSolved)
	return got
}

// variablesOf is the start that a result gives without its state.
func variablesOf(r *Result) Option {
	outcome := *r.outcome
	outcome.State = nil
	return WithStartFrom(&Result{outcome: &outcome})
}

func TestAStateNeverGivesAStaleAnswer(t *testing.T) {
	families := parameterFamilies()
	families["pole passes the answer"] = family{[]any{0, 5, -5}, func(p Expr) *Problem {
		y := Var(Start(1))
		return Minimize(Square(Div(1, y.Sub(p))).Add(Square(y.Sub(1))))
	}}
	families["bounds pass the pole"] = family{[]any{1, -3, 2}, func(p Expr) *Problem {
		y := Var(Bounds(p, p.Add(1)))
		return Minimize(Div(1, y.Mul(2).Add(1)).Add(Abs(y)))
	}}
	families["row loses its bound"] = family{[]any{1, math.Inf(-1), 3}, func(p Expr) *Problem {
		y := VectorVar(2)
		return Minimize(SumSquares(y), Sum(y).Ge(p))
	}}
	for name, f := range families {
		p := Param("p", f.values[0])
		c := compiled(t, f.problem(p))
		for _, from := range f.values {
			earlier, err := attempt(t, c, WithParam(p, from))
			if err != nil {
				continue // the rules refuse this value
			}
			for _, to := range f.values {
				t.Run(fmt.Sprint(name, " ", from, " to ", to), func(t *testing.T) {
					want, wantErr := attempt(t, c, WithParam(p, to), variablesOf(earlier))
					got, err := attempt(t, c, WithParam(p, to), WithStartFrom(earlier))
					if want == nil {
						require.Equal(t, wantErr, err)
						return
					}
					require.NoError(t, wantErr)
					require.NoError(t, err)
					assert.InDelta(t, want.Objective, got.Objective, 1e-6*max(1, math.Abs(want.Objective)))
				})
			}
		}
	}
}

// shrinkage has the answer max(target - 1, 0), and an auxiliary for each entry.
func shrinkage(x, target Expr) *Problem {
	return Minimize(SumSquares(x.Sub(target)).Div(2).Add(Norm1(x)))
}

func TestTheSolverReceivesTheWholeState(t *testing.T) {
	x, target := VectorVar(3, Upper(4)), Param("target", []float64{0.5, 3, 9})
	c := compiled(t, shrinkage(x, target))
	first := solved(t, c)
	state := first.outcome.State
	require.NotNil(t, state)

	got := handed(t, c, Limit, WithStartFrom(first))[0]
	assert.Equal(t, state.X, got.Start)
	assert.Equal(t, state.Y, got.Warm.Y)
	assert.InDelta(t, 4, slices.Max(got.Warm.ZUpper), 1e-6)
	assert.Positive(t, got.Warm.Barrier)

	again := solved(t, c, WithStartFrom(first), WithParam(target, []float64{0.4, 3.1, 8}))
	near(t, again.Value(x), 1e-6, 0, 2.1, 4)
	assert.LessOrEqual(t, 2*again.Iterations, first.Iterations)
}

func TestAuxiliariesFollowAVariableThatStartsElsewhere(t *testing.T) {
	x := Var()
	c := compiled(t, Minimize(Abs(x.Sub(2)).Sub(Log(x.Add(1)))))
	first := solved(t, c)
	got := handed(t, c, Limit, WithStartFrom(first), WithStart(x, 7))[0]
	require.NotNil(t, got.Warm)
	assert.InDeltaSlice(t, []float64{5, 7, 8}, slices.Sorted(slices.Values(got.Start)), 1e-6)
}

func TestAStateIsLeftOutWhereItDoesNotBelong(t *testing.T) {
	x, target := VectorVar(2, Sample(-1, 1)), Const([]int{2, 3})
	first := solved(t, shrinkage(x, target))
	from := WithStartFrom(first)
	assert.NotNil(t, handed(t, shrinkage(x, target.Add(1)), Limit, from)[0].Warm, "other numbers")
	assert.Nil(t, handed(t, shrinkage(VectorVar(2), target), Limit, from)[0].Warm, "other variables")
	assert.Nil(t, handed(t, Minimize(Sum(Cosh(x)).Add(Norm1(x))), Limit, from)[0].Warm, "another model of the same size")
	assert.Nil(t, handed(t, shrinkage(x, target), Limit, from, WithBestOf(2))[0].Warm, "a random start")

	calls := handed(t, shrinkage(x, target), Failed, from)
	require.Len(t, calls, 2)
	assert.Nil(t, calls[1].Warm, "after a warm start has failed")
}

func TestRestartsShareTheIterationLimit(t *testing.T) {
	for _, c := range []struct {
		limits     []int
		iterations int
		status     Status
	}{
		{[]int{10, 6}, 8, Failed},
		{[]int{6, 2}, 6, Limit},
		{[]int{4}, 4, Failed}, // a second limit of 0 would be none
	} {
		var limits []int
		// Given four iterations, a call halves x and claims an answer that its own multipliers contradict.
		hasty := solverFunc(func(_ context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
			if limits = append(limits, opts.MaxIterations); opts.MaxIterations < 4 {
				return solver.Result{Status: Limit, Iterations: opts.MaxIterations, X: slices.Clone(p.Start)}, nil
			}
			return solver.Result{Status: Solved, Iterations: 4, X: []float64{p.Start[0] / 2}, ZLower: []float64{0}, ZUpper: []float64{0}}, nil
		})
		res, err := Minimize(Square(Var(Start(8)))).Solve(t.Context(), WithCustomSolver(hasty), WithMaxIterations(c.limits[0]))
		require.ErrorIs(t, err, ErrNotSolved)
		assert.Equal(t, c.limits, limits)
		assert.Equal(t, c.iterations, res.Iterations)
		assert.Equal(t, c.status, res.Status)
	}
}
