package nlpx

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Each test here is a model on which an implementation of DNLP can give a wrong answer without a word.

// A scripted solver ends its runs with these results in turn. One without a point is a crash.
type scripted struct {
	mu   sync.Mutex
	runs []solver.Result
}

func (s *scripted) Solve(context.Context, *solver.NLP, solver.Options) (solver.Result, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	run := s.runs[0]
	s.runs = s.runs[1:]
	if run.X == nil {
		return run, errors.Join(ErrUnavailable, errors.New("scripted crash"))
	}
	return run, nil
}

// always is a solver that ends with one result, however often it is called.
func always(r solver.Result) solver.Solver {
	return solverFunc(func(context.Context, *solver.NLP, solver.Options) (solver.Result, error) { return r, nil })
}

func ended(status Status, x ...float64) solver.Result { return solver.Result{Status: status, X: x} }

// onGrid holds at the multiples of 0.05. Those points are isolated, so each is a local optimum of any objective.
func onGrid(x Expr) Constraint { return Sin(x.Mul(20 * math.Pi)).Div(20 * math.Pi).Eq(0) }

// verbatim has a solver called once for each run, in the problem's own units.
func verbatim(s solver.Solver, options ...Option) []Option {
	return append([]Option{WithCustomSolver(s), WithNative("scaling", "none"), WithNative("retry", "no"), WithJobs(1)}, options...)
}

func bestOf(t *testing.T, p *Problem, runs ...solver.Result) (*Result, error) {
	t.Helper()
	return p.Solve(t.Context(), verbatim(&scripted{runs: runs}, WithBestOf(len(runs)))...)
}

func TestBestOfKeepsTheBestRunInEitherSense(t *testing.T) {
	x := Var(Bounds(0, 1))
	runs := []solver.Result{ended(Solved, 0.55), ended(Solved, 0.7), ended(Solved, 0.6), ended(Solved, 0.4), ended(Solved, 0.5)}
	for want, p := range map[float64]*Problem{0.7: Maximize(x, onGrid(x)), 0.4: Minimize(x, onGrid(x))} {
		res, err := bestOf(t, p, runs...)
		require.NoError(t, err)
		assert.Len(t, res.Optima, len(runs))
		assert.InDelta(t, want, res.Objective, 1e-12)
		near(t, res.Value(x), 1e-12, want)
	}
}

func TestBestOfPrefersAnAnswerAndSurvivesACrash(t *testing.T) {
	x := Var(Sample(-2, 2))
	res, err := bestOf(t, Minimize(Square(x), Square(x).Ge(1)),
		solver.Result{}, ended(Limit, 0.1), ended(Solved, 1), ended(Solved, 0.2), ended(Infeasible, 0))
	require.NoError(t, err)
	near(t, res.Value(x), 0, 1)
}

func TestASolverThatGivesNoPointIsNotBlamedForTheStart(t *testing.T) {
	x := Var(Sample(-2, 2))
	p := Minimize(Square(x), Square(x).Ge(9))
	res, err := p.Solve(t.Context(), WithCustomSolver(&scripted{runs: make([]solver.Result, 1)}))
	require.ErrorIs(t, err, ErrUnavailable)
	assert.Nil(t, res)
	res, err = bestOf(t, p, solver.Result{}, solver.Result{})
	require.ErrorIs(t, err, ErrUnavailable)
	assert.Nil(t, res)

	res, err = bestOf(t, p, solver.Result{}, ended(Limit, 1))
	require.ErrorIs(t, err, ErrNotSolved)
	assert.Contains(t, res.Runs[0].Message, "scripted crash")
	assert.NotContains(t, res.Runs[0].Message, "violated")
	assert.Contains(t, res.Runs[1].Message, "violated")
}

func TestDivisionByAConstantIsLinear(t *testing.T) {
	x := Var(Bounds(-3, 4))
	for divisor, want := range map[float64]float64{-2: -2, 2: -1.5} {
		c := compiled(t, Minimize(x.Div(divisor)))
		assert.Equal(t, Summary{Variables: 1, SmoothVariables: 1, Convex: true}, c.Summary())
		optimum(t, want, c)
	}
}

func TestOddPowersMayBeNegative(t *testing.T) {
	x, y := Var(Bounds(-2, -1)), Var(Bounds(-1, 1), Start(0.5))
	// A negative factor makes the product L-concave: it may be maximized, and not minimized.
	product := x.Pow(3).Mul(Abs(y))
	require.ErrorContains(t, Minimize(product).Check(), "abs")
	optimum(t, 0, Maximize(product))
	optimum(t, -8, Minimize(x.Pow(3).Mul(Square(y))))
}

func TestEvenPowersAreNotIncreasing(t *testing.T) {
	x := Var()
	for _, p := range []int{2, 4, 6, 10} {
		require.ErrorContains(t, Minimize(Maximum(x, -5).Pow(p), x.Le(-1)).Check(), "maximum")
		optimum(t, 1, Minimize(Maximum(Abs(x), -5).Pow(p), x.Le(-1)))
	}
}

func TestNoConstraintIsDropped(t *testing.T) {
	x := VectorVar(2)
	objective := SumSquares(x.Add(1))
	near(t, optimum(t, 2, Minimize(objective, x.At(0).Ge(0), x.At(1).Eq(0))).Value(x), 1e-6, 0, 0)
	require.ErrorContains(t, Minimize(objective, Constraint{}).Check(), "before it is assigned")

	for name, impossible := range map[string][]Constraint{
		"constant":        {Const(1).Le(0)},
		"cancelled":       {x.Sub(x).Ge(1)},
		"structural zero": {Diag(x).Ge(1)},
		"crossed bounds":  {x.Ge(1), x.Le(0)},
		"crossed chain":   {Sum(x).Between(1, 0)},
	} {
		_, err := attempt(t, Minimize(objective, impossible...))
		assert.Error(t, err, name)
	}
}

func TestSumSquaresKeepsItsAxis(t *testing.T) {
	x := MatrixVar(2, 3)
	res := optimum(t, 6*math.Sqrt2, Maximize(Sum(x), SumSquares(x, Along(0)).Le([]int{1, 4, 9})))
	near(t, res.Value(SumSquares(x, Along(0))), 1e-6, 1, 4, 9)
}

func TestNoParameterIsFrozen(t *testing.T) {
	x, p := Var(), Param("p", 1)
	quotient := compiled(t, Minimize(QuadOverLin(x, p), x.Ge(2)))
	first := compiled(t, Minimize(RelEntr(p, x).Add(x)))
	second := compiled(t, Minimize(RelEntr(x, p)))
	for _, value := range []float64{1, 4, 0.5} {
		optimum(t, 4/value, quotient, WithParam(p, value))
		optimum(t, value, first, WithParam(p, value))
		optimum(t, -value/math.E, second, WithParam(p, value))
	}
}

func TestRelEntrOfZeroIsZero(t *testing.T) {
	y, weights := VectorVar(3), []float64{0, 0.25, 0.75}
	for _, first := range []Expr{Const(weights), Param("w", weights)} {
		near(t, optimum(t, 0, Minimize(Sum(RelEntr(first, y)), Sum(y).Eq(1))).Value(y), 1e-6, weights...)
	}
}

func TestALostDomainGivesNoAnswer(t *testing.T) {
	x := Var()
	objective := Sqrt(Maximum(x, -5)).Add(Square(x.Add(3)))
	c := compiled(t, Minimize(objective))
	assert.NotEmpty(t, c.Summary().Warnings)

	// The relaxation reaches 0 at x = -3, where the objective is undefined.
	res, err := attempt(t, c)
	require.ErrorIs(t, err, ErrNotSolved)
	assert.Equal(t, Failed, res.Status)
	assert.Contains(t, res.Message, "sqrt")

	// A bound restores the domain. The optimum has an infinite slope, so Ipopt may reach it without knowing.
	c = compiled(t, Minimize(objective, x.Ge(0)))
	assert.Empty(t, c.Summary().Warnings)
	res, _ = attempt(t, c)
	assert.InDelta(t, 9, res.Objective, 1e-3)
	optimum(t, 17, Minimize(objective, x.Ge(1)))
}

func TestAnEpigraphKeepsItsSign(t *testing.T) {
	x := VectorVar(2, Lower(0))
	optimum(t, 1, Maximize(Square(Min(x)), Sum(x).Le(2)))
}

func TestOptimaOnTheKinkOfANorm(t *testing.T) {
	x := VectorVar(3, Start(1))
	for _, p := range []float64{1, 1.5, 2, 3, math.Inf(1)} {
		res := optimum(t, 0, Minimize(Norm(x, p).Add(Sum(x).Mul(0.2))))
		near(t, res.Value(x), 1e-6, 0, 0, 0)
	}
}

func TestAStartChoosesTheBranch(t *testing.T) {
	x := Var(Start(-3))
	near(t, optimum(t, -2, Maximize(x.Add(Div(1, x)))).Value(x), 1e-6, -1)
	y := Var(Start(3))
	near(t, solved(t, Satisfy(Tan(y).Eq(1))).Value(y), 1e-6, 5*math.Pi/4)
}

// A spy ends at once, and notes how far the start is from meeting the rows.
type spy struct{ violation float64 }

func (s *spy) Solve(_ context.Context, p *solver.NLP, _ solver.Options) (solver.Result, error) {
	rows := make([]float64, len(p.RowLower))
	err := p.Oracles.Constraints(rows, p.Start)
	for i, g := range rows {
		s.violation = max(s.violation, p.RowLower[i]-g, g-p.RowUpper[i])
	}
	return ended(Limit, slices.Clone(p.Start)...), err
}

func TestAFeasibleStartStaysFeasible(t *testing.T) {
	x := VectorVar(3, Start([]int{0, 5, 10}))
	total := Sum(x).Sub(15)
	for _, objective := range []Expr{Log(total.Add(1e-6)), Tan(total.Add(1.3)), Norm2(x.Mul(1e-3)), LogSumExp(x)} {
		var s spy
		res, err := Minimize(objective).Solve(t.Context(), verbatim(&s)...)
		require.ErrorIs(t, err, ErrNotSolved)
		assert.Less(t, s.violation, 1e-12, "%v", objective)
		near(t, res.Value(x), 0, 0, 5, 10)
	}
}

func TestSummaryWarnsOfARedundantEquality(t *testing.T) {
	x := VectorVar(2)
	warnings := compiled(t, Minimize(SumSquares(x), Sum(x).Eq(1), Mean(x).Eq(0.5))).Summary().Warnings
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0].Cause, "is redundant")
	assert.Contains(t, warnings[0].Source.File, "pitfalls_test.go")
}
