package nlpx

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A family makes a problem of p, which is a parameter or a constant, and is solved for these values.
type family struct {
	values  []any
	problem func(p Expr) *Problem
}

func parameterFamilies() map[string]family {
	x, v, box := Var(), VectorVar(2), Var(Bounds(0.5, 3))
	inf := math.Inf(1)
	return map[string]family{
		"coefficient": {[]any{0, 2, -3}, func(p Expr) *Problem { return Minimize(Square(x).Add(p.Mul(x))) }},
		"offset":      {[]any{0, 2}, func(p Expr) *Problem { return Maximize(Exp(p).Sub(Square(x.Sub(p)))) }},
		"bound":       {[]any{1, -2, 3, -inf}, func(p Expr) *Problem { return Minimize(Square(Var(Lower(p)).Add(1))) }},
		"bounds meet": {[]any{0, 2, 1}, func(p Expr) *Problem { return Minimize(Square(Var(Bounds(p, 2)))) }},
		"bound frees a domain": {[]any{1, -5, 3}, func(p Expr) *Problem {
			y := Var(Lower(p))
			return Minimize(y.Sub(Log(y.Add(0.5)).Mul(2)))
		}},
		"start": {[]any{2, -2}, func(p Expr) *Problem {
			y := Var(Start(p))
			return Minimize(Square(Square(y).Sub(1)).Add(y))
		}},
		"start picks a side": {[]any{2, -2}, func(p Expr) *Problem {
			y := Var(Start(p))
			return Minimize(Square(y).Add(Div(1, y)).Add(Square(Div(1, y))))
		}},
		"right side":    {[]any{1, -4, -inf}, func(p Expr) *Problem { return Minimize(Square(x), x.Ge(p)) }},
		"scaled bound":  {[]any{2, -2, 0, 1}, func(p Expr) *Problem { return Minimize(Square(x.Sub(3)), x.Mul(p).Le(1)) }},
		"chain":         {[]any{1, 2, -1}, func(p Expr) *Problem { return Minimize(SumSquares(v), Sum(v).Between(p, 2)) }},
		"exponent":      {[]any{2, 3, 0.5, 1, 0, -1}, func(p Expr) *Problem { return Minimize(box.Pow(p).Add(Square(box.Sub(2)))) }},
		"exponent free": {[]any{2, 1.5, 4, 1}, func(p Expr) *Problem { return Minimize(x.Pow(p).Add(Square(x.Add(1)))) }},
		"base":          {[]any{2, 0.5, 1}, func(p Expr) *Problem { return Minimize(p.Pow(x).Add(Square(x))) }},
		"denominator":   {[]any{2, -4, 0}, func(p Expr) *Problem { return Minimize(Square(x).Add(x.Div(p))) }},
		"varying denominator": {[]any{0, -4, 1}, func(p Expr) *Problem {
			return Minimize(Div(1, box.Add(p)).Add(Square(box.Sub(1))))
		}},
		"inside a domain": {[]any{1, -1, 2}, func(p Expr) *Problem { return Maximize(Log(p.Mul(x)).Sub(Square(x))) }},
		"own domain":      {[]any{1, 4, -1}, func(p Expr) *Problem { return Minimize(Square(x.Sub(1)).Add(Sqrt(p))) }},
		"huber":           {[]any{1, 0.1, 5, -1}, func(p Expr) *Problem { return Minimize(Sum(Huber(x.Sub([]int{0, 1, 9}), p))) }},
		"weight flips":    {[]any{1, 0, -1, 3}, func(p Expr) *Problem { return Minimize(Square(x.Sub(1)).Add(Abs(x).Mul(p))) }},
		"weight from 0":   {[]any{0, 1, -1}, func(p Expr) *Problem { return Minimize(Square(x.Sub(1)).Add(Abs(x).Mul(p))) }},
		"convexity flips": {[]any{1, -1}, func(p Expr) *Problem { return Minimize(Square(box).Mul(p)) }},
		"bound flips a sign": {[]any{0, -1, 1}, func(p Expr) *Problem {
			y := VectorVar(2, Lower(p))
			return Maximize(Square(Min(y)), Sum(y).Le(4))
		}},
		"matrix": {
			[]any{[][]int{{1, 0}, {0, 0}}, [][]int{{1, 2}, {3, 4}}},
			func(p Expr) *Problem { return Minimize(SumSquares(p.MatMul(v).Sub(1)).Add(Norm1(v))) },
		},
		"quad_form": {
			[]any{Eye(2), [][]int{{1, 3}, {3, 1}}, [][]int{{2, 1}, {1, 2}}},
			func(p Expr) *Problem { return Minimize(QuadForm(v, p).Add(v.At(0)), v.Between(-1, 1)) },
		},
	}
}

func TestANewParameterActsAsANewModel(t *testing.T) {
	for name, f := range parameterFamilies() {
		p := Param("p", f.values[0])
		reused, err := f.problem(p).Compile()
		require.NoError(t, err, name)
		// The first value comes again last, to show that the others left nothing behind.
		for _, value := range append(f.values, f.values[0]) {
			t.Run(fmt.Sprint(name, " ", value), func(t *testing.T) {
				want, wantErr := attempt(t, f.problem(Const(value)))
				got, err := attempt(t, reused, WithParam(p, value))
				if wantErr != nil {
					require.NotErrorIs(t, wantErr, ErrNotSolved, "the family must solve or be refused")
					var fault *Diagnostic
					require.ErrorAs(t, err, &fault, "a fresh model says: %v", wantErr)
					return
				}
				require.NoError(t, err)
				assert.InDelta(t, want.Objective, got.Objective, 1e-6)
				// Only a constant matrix is tested for definiteness.
				assert.Equal(t, want.Global && name != "quad_form", got.Global, "global")
				near(t, got.Value(p), 0, Eval(value).Slice()...)
			})
		}
	}
}

func TestASignThatBreaksTheRulesNamesTheLine(t *testing.T) {
	x, weight := Var(Name("x")), Param("weight", 1)
	problem, line := Minimize(Square(x).Add(Abs(x).Mul(weight))), here()
	res, err := attempt(t, compiled(t, problem), WithParam(weight, -1))
	assert.Nil(t, res)
	require.ErrorContains(t, err, line)
	require.ErrorContains(t, err, "abs(x)")
}

func TestGoroutinesShareACompiledProblem(t *testing.T) {
	x, radius := Var(), Param("radius", 1)
	wall := Square(x).Ge(Square(radius))
	c := compiled(t, Minimize(Abs(x), wall))

	var solves sync.WaitGroup
	for worker := range 4 {
		solves.Go(func() {
			for round := range 5 {
				r, side := float64(1+worker+round), float64(1-worker%2*2)
				res, err := c.Solve(t.Context(), WithParam(radius, r), WithStart(x, 2*r*side))
				if assert.NoError(t, err) {
					assert.InDelta(t, side, res.Value(x.Div(radius)).Float(), 1e-6)
					assert.InDelta(t, 1/(2*r), res.Dual(wall).Float(), 1e-6)
				}
			}
		})
	}
	solves.Wait()
	optimum(t, 1, c, WithStart(x, 3))
}

// One small entry is all that sizes its row, so the units of the compiled values do not serve.
func TestOneEntryOfAParameterGivesItsRowAnotherUnit(t *testing.T) {
	const n = 400
	values := slices.Repeat([]float64{1}, n)
	p, y := Param("p", values), VectorVar(n)
	c := compiled(t, Minimize(SumSquares(y.Sub(1)), p.Mul(y.Mul(y)).Le(p.Mul(0.25))))
	res, err := c.Solve(t.Context(), WithParam(p, slices.Concat([]float64{1e-12}, values[1:])))
	require.NoError(t, err)
	assert.InDelta(t, 0.5, res.Value(y).Slice()[0], 1e-6)
}
