package binding

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/solvertest"
)

type vec = []float64

var inf = math.Inf(1)

func TestConformance(t *testing.T) {
	solvertest.Run(t, testenv.Solver(t, "copt"))
}

// The atom exists only in this process, two away from COPT.
func TestThirdPartyAtom(t *testing.T) {
	pole := atoms.Elementwise{
		Name: "pole", Doc: "1 / (1 - x)", Domain: graph.Interval{Lo: -inf, Hi: 1},
		Eval: func(x float64) (f, df, d2f float64) {
			f = 1 / (1 - x)
			return f, f * f, 2 * f * f * f
		},
	}.Atom()
	x := nlpx.Var()
	res, err := nlpx.Minimize(nlpx.Sub(nlpx.Apply(pole, x), nlpx.Mul(4, x))).
		Solve(t.Context(), nlpx.WithCustomSolver(testenv.Solver(t, "copt")))
	require.NoError(t, err)
	assert.InDelta(t, 0.5, res.Value(x).Float(), 1e-7)
}

// bowl minimizes (d₀² + d₀d₁ + d₁²)/2 with d = x/unit − centre. Its one row is (x₀/unit)².
type bowl struct {
	unit   float64
	centre vec
	seen   func(x vec)
}

func (b bowl) offset(x vec) (d0, d1 float64) {
	if b.seen != nil {
		b.seen(x)
	}
	return x[0]/b.unit - b.centre[0], x[1]/b.unit - b.centre[1]
}

func (b bowl) Objective(x vec) (float64, error) {
	d0, d1 := b.offset(x)
	return (d0*d0 + d0*d1 + d1*d1) / 2, nil
}

func (b bowl) Gradient(dst, x vec) error {
	d0, d1 := b.offset(x)
	dst[0], dst[1] = (d0+d1/2)/b.unit, (d1+d0/2)/b.unit
	return nil
}

func (b bowl) Constraints(dst, x vec) error { dst[0] = x[0] * x[0] / b.unit / b.unit; return nil }
func (b bowl) Jacobian(dst, x vec) error    { dst[0] = 2 * x[0] / b.unit / b.unit; return nil }

func (b bowl) Hessian(dst, _ vec, sigma float64, y vec) error {
	c := 1 / b.unit / b.unit
	dst[0], dst[1], dst[2] = c*(sigma+2*y[0]), c*sigma/2, c*sigma
	return nil
}

func (b bowl) problem() *solver.NLP {
	return &solver.NLP{
		Lower: vec{-inf, -inf}, Upper: vec{inf, inf}, Start: vec{0, 0},
		RowLower: vec{-inf}, RowUpper: vec{inf}, Linear: []bool{false},
		Jacobian: solver.Pattern{Rows: []int32{0}, Cols: []int32{0}},
		Hessian:  solver.Pattern{Rows: []int32{0, 1, 1}, Cols: []int32{0, 0, 1}},
		Oracles:  b,
	}
}

func solve(t *testing.T, p *solver.NLP, opts solver.Options) solver.Result {
	t.Helper()
	res, err := testenv.Solver(t, "copt").Solve(t.Context(), p, opts)
	require.NoError(t, err)
	return res
}

// One Newton step solves a quadratic only if the off-diagonal entry counts exactly once on each side.
func TestHessianTriangle(t *testing.T) {
	res := solve(t, bowl{unit: 1, centre: vec{3, -1}}.problem(), solver.Options{})
	assert.Equal(t, 1, res.Iterations)
	assert.InDeltaSlice(t, vec{3, -1}, res.X, 1e-9)
}

func TestBoundsHold(t *testing.T) {
	for _, unit := range []float64{1e-12, 1e-8, 1e-3, 1, 1e3} {
		outside := 0
		p := bowl{unit: unit, centre: vec{-2, 4}, seen: func(x vec) {
			if min(x[0], x[1]) < 0 || max(x[0], x[1]) > unit {
				outside++
			}
		}}.problem()
		p.Lower, p.Upper = vec{0, 0}, vec{unit, unit}
		res := solve(t, p, solver.Options{MaxIterations: 50})
		assert.Zero(t, outside, unit)
		if unit < 1e-3 { // the host would have scaled these
			continue
		}
		require.Equal(t, solver.Solved, res.Status, "%g: %s", unit, res.Message)
		assert.InDeltaSlice(t, vec{0, unit}, res.X, 1e-8*unit)
		assert.InEpsilon(t, 0.5/unit, res.ZLower[0], 1e-6)
		assert.InEpsilon(t, 2/unit, res.ZUpper[1], 1e-6)
	}
}

func TestStopsWhenTheIteratesRunAway(t *testing.T) {
	p := bowl{unit: 1e8, centre: vec{0, 1e15}}.problem()
	res := solve(t, p, solver.Options{})
	assert.Equal(t, solver.Unbounded, res.Status, "the host looks for the ray")
	assert.Greater(t, res.X[1], 1e8)

	p = bowl{unit: 1e12, centre: vec{0, 2}}.problem()
	p.Start[1] = 1e12
	assert.Equal(t, solver.Solved, solve(t, p, solver.Options{}).Status, "far is relative to the start")
}

func TestLog(t *testing.T) {
	var log strings.Builder
	solve(t, bowl{unit: 1, centre: vec{3, -1}}.problem(), solver.Options{Log: &log, Tolerance: 1e-5})
	assert.Contains(t, log.String(), "Cardinal Optimizer v")
	assert.Contains(t, log.String(), "'NLPTol' to 1e-05")
	assert.Contains(t, log.String(), "Status: Optimal")
}

func TestNativeOptions(t *testing.T) {
	p := bowl{unit: 1, centre: vec{3, -1}}.problem()
	res := solve(t, p, solver.Options{MaxIterations: 50, Native: map[string]string{"nlpiterlimit": "0"}})
	assert.Equal(t, solver.Limit, res.Status)

	for option, want := range map[string]string{
		"NLPMuUpdat=1":     `did you mean "NLPMuUpdate"?`,
		"NLPMuUpdate=7":    "an integer from -1 to 1",
		"NLPIterLimit=2.5": "an integer from 0 to 2147483647",
		"NLPTol=NaN":       "a number from 1e-13 to 0.001",
		"NLPTol=tight":     `cannot be "tight"`,
	} {
		name, value, _ := strings.Cut(option, "=")
		_, err := testenv.Solver(t, "copt").Solve(t.Context(), p, solver.Options{Native: map[string]string{name: value}})
		assert.ErrorIs(t, err, solver.ErrOption, option)
		assert.ErrorContains(t, err, want)
	}
}
