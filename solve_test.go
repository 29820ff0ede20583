package nlpx

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestOnlyAnAnswerHasNoError(t *testing.T) {
	x := Var()
	wall := Square(x).Le(-1)
	valley, _ := rosenbrock()
	for status, c := range map[Status]struct {
		problem *Problem
		option  Option
	}{
		Infeasible: {problem: Minimize(x, wall)},
		Unbounded:  {problem: Maximize(Square(x), x.Ge(1))},
		Limit:      {valley, WithMaxIterations(2)},
		// A solver's word is not enough.
		Failed: {Minimize(x, Exp(x).Ge(2)), WithCustomSolver(always(ended(Solved, 0)))},
	} {
		res, err := attempt(t, c.problem, c.option)
		require.ErrorIs(t, err, ErrNotSolved, status)
		require.ErrorContains(t, err, string(status))
		assert.Equal(t, status, res.Status)
		assert.False(t, res.Global)
		require.Error(t, res.Dual(wall).Err())
	}

	// The gap is three times the tolerance.
	res, err := Minimize(x, x.Ge(1)).Solve(t.Context(), verbatim(always(ended(Acceptable, 1+3e-6)))...)
	require.NoError(t, err)
	assert.Equal(t, Acceptable, res.Status)
}

func TestTheCertificateSaysWhatFailed(t *testing.T) {
	x := Var()
	p := Minimize(Square(x.Sub(3)), Square(x).Le(4))
	c := solved(t, p).Certificate
	require.NotNil(t, c)
	assert.LessOrEqual(t, max(c.Primal, c.Dual, c.Gap, c.Decrement), 1e-6)

	claiming := func(x float64) *Result {
		res, err := p.Solve(t.Context(), verbatim(always(ended(Solved, x)))...)
		require.ErrorIs(t, err, ErrNotSolved)
		require.NotNil(t, res.Certificate)
		e := res.outcome.Errors
		assert.Equal(t, &Certificate{Primal: e.Primal, Dual: e.Dual, Gap: e.Gap, Decrement: e.Decrement}, res.Certificate)
		return res
	}
	outside, onASlope := claiming(3).Certificate, claiming(1).Certificate
	assert.Greater(t, outside.Primal, 0.1)
	assert.Zero(t, outside.Dual)
	assert.Zero(t, onASlope.Primal)
	assert.Greater(t, onASlope.Dual, 0.1)

	stopped, err := attempt(t, p, WithMaxIterations(1))
	require.ErrorIs(t, err, ErrNotSolved)
	assert.Nil(t, stopped.Certificate)
}

func TestAnEndedContextInterrupts(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p, _ := rosenbrock()
	res, err := p.Solve(ctx)
	require.ErrorIs(t, err, context.Canceled)
	require.ErrorIs(t, err, ErrNotSolved)
	assert.Equal(t, Interrupted, res.Status)
}

// A recorder ends at its start, and keeps its options.
type recorder struct{ options solver.Options }

func (r *recorder) Solve(_ context.Context, p *solver.NLP, options solver.Options) (solver.Result, error) {
	r.options = options
	return ended(Solved, p.Start[0]), nil
}

func TestOptionsReachTheSolver(t *testing.T) {
	var r recorder
	x := Var()
	res, err := Minimize(Square(x.Sub(4))).Solve(t.Context(), WithSolver("overridden"), WithCustomSolver(&r), Option{}, WithStartFrom(nil),
		WithTolerance(1), WithTolerance(1e-3), WithMaxIterations(7), WithTimeLimit(time.Hour),
		WithNative("mu_init", 0.5), WithNative("mode", "fast"), WithStart(x, 4))
	require.NoError(t, err)
	assert.InEpsilon(t, 1e-3, r.options.Tolerance, 1e-15)
	assert.Equal(t, 7, r.options.MaxIterations)
	assert.InDelta(t, 60, r.options.TimeLimit.Minutes(), 1)
	assert.Equal(t, map[string]string{"mu_init": "0.5", "mode": "fast"}, r.options.Native)
	assert.Equal(t, "*nlpx.recorder", res.Solver)
	near(t, res.Value(x), 0, 4)
}

func TestABadOptionNamesItsLine(t *testing.T) {
	x, p := VectorVar(2, Name("x")), Param("p", 1)
	c := compiled(t, Minimize(SumSquares(x.Sub(p))))
	for _, bad := range []struct {
		option       Option
		place, cause string
	}{
		{WithTolerance(math.NaN()), here(), "tolerance"},
		{WithMaxIterations(-1), here(), "iteration limit"},
		{WithTimeLimit(-1), here(), "time limit"},
		{WithBestOf(-1), here(), "runs"},
		{WithJobs(-1), here(), "jobs"},
		{WithCustomSolver(nil), here(), "nil"},
		{WithParam(x, 1), here(), "x is not a parameter"},
		{WithParam(Expr{}, 1), here(), "not a parameter"},
		{WithParam(p, x), here(), "depends on a variable"},
		{WithParam(p, []int{1, 2}), here(), "(2,)"},
		{WithStart(x.At(0), 1), here(), "x[0] is not a variable"},
		{WithStart(x, []int{1, 2, 3}), here(), "(3,)"},
		{WithStart(x, nil), here(), "nil"},
	} {
		res, err := c.Solve(t.Context(), bad.option)
		assert.Nil(t, res)
		blames(t, err, bad.place, bad.cause)
	}
	for _, option := range []Option{WithParam(p, math.NaN()), WithStart(x, math.NaN()), WithStart(x, math.Inf(1))} {
		_, err := attempt(t, c, option)
		var fault *Diagnostic
		require.ErrorAs(t, err, &fault)
	}
}

func TestSolverErrors(t *testing.T) {
	p, _ := rosenbrock()
	_, err := p.Solve(t.Context(), WithSolver("no-such-solver"))
	require.ErrorIs(t, err, ErrUnavailable)
	_, err = attempt(t, p, WithNative("no_such_option", 1))
	require.ErrorIs(t, err, ErrOption)
}

func TestAListOfSolvers(t *testing.T) {
	p, _ := rosenbrock()
	res, err := p.Solve(t.Context(), WithSolver("no-such-solver,builtin"), WithNative("no-such-solver.colour", "red"))
	require.NoError(t, err)
	assert.Equal(t, "builtin", res.Solver)
	assert.InDelta(t, 0, res.Objective, 1e-9)
}

func TestNothingToSolveIsAnError(t *testing.T) {
	for _, p := range []solvable{(*Problem)(nil), (*Compiled)(nil), &Compiled{}} {
		_, err := p.Solve(t.Context())
		require.Error(t, err)
	}
	var none context.Context
	_, err := Minimize(Var()).Solve(none)
	require.ErrorContains(t, err, "context is nil")
}

func TestAProblemWithoutVariables(t *testing.T) {
	optimum(t, 3, Minimize(3, Const(1).Le(2)))
	optimum(t, 0, &Problem{})
}

func TestAResultTellsOfItsSolve(t *testing.T) {
	p, x := rosenbrock()
	var log strings.Builder
	res := solved(t, p, WithLog(&log))
	assert.NotEmpty(t, res.Solver)
	assert.Contains(t, log.String(), "objective")
	assert.Greater(t, res.Iterations, 5)
	assert.Positive(t, res.Timings.Solver)
	assert.GreaterOrEqual(t, res.Timings.Total, res.Timings.Compile+res.Timings.Derivatives+res.Timings.Solver)

	near(t, res.Value(Sin(Norm1(x))), 1e-6, math.Sin(2))
	blames(t, res.Value(x.At(2)).Err(), here(), "out of range")
	require.ErrorContains(t, res.Value(Var(Name("stranger"))).Err(), "stranger")
	assert.Equal(t, "[0.693 NaN]", fmt.Sprintf("%.3f", res.Value(Log(x.Mul([]int{2, -2})))))

	assert.LessOrEqual(t, solved(t, p, WithStartFrom(res)).Iterations, 1)
	assert.Equal(t, res.Iterations, solved(t, p).Iterations, "a solve must leave nothing behind")
}

func TestAStartCarriesOverToAnotherProblem(t *testing.T) {
	x, y := Var(), Var()
	first := solved(t, Minimize(Square(x.Add(2)).Add(Square(y))))
	near(t, solved(t, Minimize(Square(Square(x).Sub(1))), WithStartFrom(first)).Value(x), 1e-6, -1)
}

// Whether a name belongs to a problem must not depend on the data.
func TestAZeroFactorDropsNoVariableOrParameter(t *testing.T) {
	x, z, p := Var(), VectorVar(2, Lower(3)), Param("p", 1)
	penalty := Abs(z.Sub(p))
	for _, nothing := range []Expr{Sum(penalty).Mul(0), MatMul(Zeros(2, 2), penalty).At(0), HStack(0, penalty).At(0)} {
		problem := compiled(t, Minimize(Square(x).Add(nothing)))
		near(t, solved(t, problem).Value(z), 0, 4, 4)
		near(t, solved(t, problem, WithParam(p, 2), WithStart(z, 7)).Value(penalty), 0, 5, 5)
	}
	_, err := attempt(t, Minimize(Square(x)), WithParam(p, 2))
	require.ErrorContains(t, err, "p is not part of this problem")
}

func TestCompilingTakesASnapshot(t *testing.T) {
	x := Var()
	p := Minimize(x, x.Ge(1))
	before := compiled(t, p)
	p.SubjectTo(x.Ge(2))
	optimum(t, 1, before)
	optimum(t, 2, p)
}

func TestBestOfDependsOnTheSeedAlone(t *testing.T) {
	x := Var(Sample(-50, 50))
	c := compiled(t, Minimize(Square(x).Div(1000).Sub(Cos(x))))
	found := map[float64]bool{}
	for seed := range uint64(3) {
		serial := solved(t, c, WithBestOf(3), WithSeed(seed), WithJobs(1)).Value(x)
		near(t, solved(t, c, WithBestOf(3), WithSeed(seed), WithJobs(3)).Value(x), 0, serial.Float())
		found[math.Round(serial.Float())] = true
	}
	assert.Greater(t, len(found), 1)
	optimum(t, -1, c, WithBestOf(40))
}

func TestWriteSmoothShowsTheNames(t *testing.T) {
	x := VectorVar(2, Name("flow"))
	var text strings.Builder
	require.NoError(t, compiled(t, Minimize(Norm1(x), Sum(x).Eq(1).Label("demand"))).WriteSmooth(&text))
	assert.Contains(t, text.String(), "flow[1]")
	assert.Contains(t, text.String(), "demand")
}

func TestASumBuiltTermByTerm(t *testing.T) {
	const n = 100_000
	x, total := Var(), Const(0)
	for i := range n {
		total = total.Add(Square(x.Sub(i % 3)))
	}
	near(t, solved(t, Minimize(total.Div(n))).Value(x), 1e-8, float64(n-1)/n)
}
