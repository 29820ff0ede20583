package engine_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// root finds where f changes sign between a and b, by bisection.
func root(f func(float64) float64, a, b float64) float64 {
	for range 100 {
		if middle := (a + b) / 2; (f(middle) < 0) == (f(a) < 0) {
			a = middle
		} else {
			b = middle
		}
	}
	return a
}

// An optimum is a model and the entries of its first variable there.
type optimum struct {
	model string
	x     []float64
}

func checkOptima(t *testing.T, accuracy float64, cases map[string]optimum) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			_, r := solveText(t, ipm.Solver{}, c.model)
			got := r.Variables[0].Value.Values()
			require.Equal(t, solver.Solved, r.Status, "at %v: %s", got, r.Message)
			assert.InDeltaSlice(t, c.x, got, accuracy)
		})
	}
}

const logMean = "def L(a, b) = (a - b) / log(a / b); "

// The fits are to exact data, and each formula is monotone in its parameter.
func TestTheSearchCrossesARemovablePole(t *testing.T) {
	const (
		boxCox = "y = [0.5, 1.5, 2, 4, 8]; def B(p) = (exp(p * log(y)) - 1) / p; "
		growth = "t = linspace(0.5, 4, 8); def G(k) = (1 - exp(-k * t)) / k; "
	)
	sinc := root(func(x float64) float64 { return 2*(x+1) + (x*math.Cos(x)-math.Sin(x))/(x*x) }, -2, -0.1)
	checkOptima(t, 1e-5, map[string]optimum{
		"Box-Cox downwards":        {boxCox + "p = variable(start=1); minimize sum_squares(B(p) - B(-0.7))", []float64{-0.7}},
		"Box-Cox upwards":          {boxCox + "p = variable(start=-1); minimize sum_squares(B(p) - B(0.4))", []float64{0.4}},
		"Box-Cox without a start":  {boxCox + "p = variable(); minimize sum_squares(B(p) - B(-0.7))", []float64{-0.7}},
		"Box-Cox from zero":        {boxCox + "p = variable(start=0); minimize sum_squares(B(p) - B(-0.7))", []float64{-0.7}},
		"Box-Cox up to a bound":    {boxCox + "p = variable(start=1, lower=-0.25); minimize sum_squares(B(p) - B(-0.7))", []float64{-0.25}},
		"sinc":                     {"x = variable(start=2); minimize (x + 1) ** 2 + sin(x) / x", []float64{sinc}},
		"decay that is growth":     {growth + "k = variable(start=1); minimize sum_squares(G(k) - G(-0.3))", []float64{-0.3}},
		"growth that is decay":     {growth + "k = variable(start=-0.5); minimize sum_squares(G(k) - G(2))", []float64{2}},
		"decay in an equation":     {growth + "k = variable(start=1); subject to sum(G(k)) == sum(G(-0.3))", []float64{-0.3}},
		"log mean from balance up": {logMean + "a = variable(lower=1, start=10); minimize (L(a, 10) - L(25, 10)) ** 2", []float64{25}},
		"log mean from balance down": {
			logMean + "a = variable(lower=1, start=10); minimize (L(a, 10) - L(4, 10)) ** 2", []float64{4},
		},
		"log means of which two cross": {
			logMean + "a = variable(4, lower=1, start=[20, 20, 5, 5]); minimize sum_squares(L(a, 10) - L([4, 30, 25, 2], 10))", []float64{4, 30, 25, 2},
		},
		"equations of which two cross": {
			logMean + "a = variable(4, lower=1, start=[20, 20, 5, 5]); subject to L(a, 10) == L([4, 30, 25, 2], 10)", []float64{4, 30, 25, 2},
		},
		"a removable pole beside a true one": {
			"x = variable(2, start=[2, 30]); minimize (x[0] + 1) ** 2 + sin(x[0]) / x[0] + x[1] + 1 / x[1]", []float64{sinc, 1},
		},
	})
}

// The formula is 0/0 at each answer, and loses digits near it.
func TestAnAnswerOnARemovablePole(t *testing.T) {
	checkOptima(t, 1e-3, map[string]optimum{
		"sinc":                 {"x = variable(start=2); maximize sin(x) / x", []float64{0}},
		"log mean from above":  {logMean + "a = variable(lower=1, start=20); maximize L(a, 10) - a / 2", []float64{10}},
		"log mean from below":  {logMean + "a = variable(lower=1, start=4); maximize L(a, 10) - a / 2", []float64{10}},
		"log mean from itself": {logMean + "a = variable(lower=1, start=10); maximize L(a, 10) - a / 2", []float64{10}},
		"log mean in a fit":    {logMean + "a = variable(lower=1, start=20); minimize (L(a, 10) - 10) ** 2", []float64{10}},
		"log mean in a row":    {logMean + "a = variable(lower=1, start=20); subject to L(a, 10) == 10", []float64{10}},
	})
}

// Each objective is lower on the other side.
func TestATruePoleHolds(t *testing.T) {
	above := func(slope func(float64) float64) []float64 { return []float64{root(slope, 1e-9, 10)} }
	checkOptima(t, 1e-6, map[string]optimum{
		"from above": {"x = variable(start=30); minimize x + 1 / x", []float64{1}},
		"from below": {"x = variable(start=-30); minimize -x - 4 / x", []float64{-2}},
		"of an even power": {
			"x = variable(start=5); minimize (x + 3) ** 2 + 1 / x ** 2", above(func(x float64) float64 { return 2*(x+3) - 2/(x*x*x) }),
		},
		"of a numerator that does not vanish": {
			"x = variable(start=1); minimize 9 * x + cos(x) / x",
			[]float64{root(func(x float64) float64 { return 9 - math.Sin(x)/x - math.Cos(x)/(x*x) }, 0.01, 1)},
		},
		"of a numerator that vanishes too slowly": {
			"x = variable(start=1); minimize 9 * x + sin(x) / x ** 2",
			[]float64{root(func(x float64) float64 { return 9 + math.Cos(x)/(x*x) - 2*math.Sin(x)/(x*x*x) }, 0.01, 1)},
		},
		"of the tangent": {"x = variable(start=0); minimize tan(x) - 4 * x", []float64{math.Pi / 3}},
		"weak": {
			"x = variable(start=-3); minimize x ** 2 - 1e-9 / (x + 1)",
			[]float64{root(func(x float64) float64 { return 2*x + 1e-9/((x+1)*(x+1)) }, -3, -1-1e-9)},
		},
		"weak, and out of the way": {"x = variable(start=3); minimize x ** 2 + 1e-9 / (x + 1)", []float64{0}},
		"a jump, and out of the way": {
			"x = variable(start=3); minimize atan(1 / x) + (x - 1) ** 2", above(func(x float64) float64 { return 2*(x-1) - 1/(1+x*x) }),
		},
	})
}

// The objective falls all the way from the start to -1, and there without limit.
func TestAPoleThatAttractsGivesNoAnswer(t *testing.T) {
	for _, weight := range []string{"1", "1e-3", "1e-6", "1e-9"} {
		_, r := solveText(t, ipm.Solver{}, "x = variable(start=-3); minimize x ** 2 + "+weight+" / (x + 1)")
		assert.Contains(t, []solver.Status{solver.Unbounded, solver.Failed}, r.Status, "%s: %s", weight, r.Message)
		assert.LessOrEqual(t, r.Variables[0].Value.At(0), -1+1e-9, weight)
	}
}

// The objective falls towards π/2 + 4 as x falls to zero, where it jumps by π.
func TestAJumpIsNotCrossed(t *testing.T) {
	_, r := solveText(t, ipm.Solver{}, "x = variable(start=3); minimize atan(1 / x) + (x + 2) ** 2")
	assert.Contains(t, []solver.Status{solver.Solved, solver.Acceptable, solver.Failed}, r.Status, r.Message)
	assert.GreaterOrEqual(t, r.Variables[0].Value.At(0), 0.0)
	assert.InDelta(t, math.Pi/2+4, r.Objective, 1e-5, "no margin is left")
}
