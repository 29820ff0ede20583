package scale

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

type vec = []float64

// curved has the objective x²y, and the rows xy³ and x + log(y).
type curved struct{}

func (curved) Objective(v vec) (float64, error) { return v[0] * v[0] * v[1], nil }

func (curved) Gradient(dst, v vec) error {
	dst[0], dst[1] = 2*v[0]*v[1], v[0]*v[0]
	return nil
}

func (curved) Constraints(dst, v vec) error {
	x, y := v[0], v[1]
	if dst[0], dst[1] = x*y*y*y, x+math.Log(y); y <= 0 {
		return solver.ErrNotFinite
	}
	return nil
}

func (curved) Jacobian(dst, v vec) error {
	x, y := v[0], v[1]
	copy(dst, vec{y * y * y, 3 * x * y * y, 1 / y, 1})
	return nil
}

func (curved) Hessian(dst, v vec, sigma float64, w vec) error {
	x, y := v[0], v[1]
	copy(dst, vec{2 * sigma * y, 2*sigma*x + 3*w[0]*y*y, 6*w[0]*x*y - w[1]/(y*y)})
	return nil
}

func problem() *solver.NLP {
	return &solver.NLP{
		Lower: vec{math.Inf(-1), 0.1}, Upper: vec{24, math.Inf(1)}, Start: vec{5, 0.3},
		RowLower: vec{3, math.Inf(-1)}, RowUpper: vec{3, 7},
		Jacobian: solver.Pattern{Rows: []int32{0, 0, 1, 1}, Cols: []int32{0, 1, 1, 0}},
		Hessian:  solver.Pattern{Rows: []int32{0, 1, 1}, Cols: []int32{0, 0, 1}},
		Oracles:  curved{},
	}
}

func result() solver.Result {
	return solver.Result{
		Status: solver.Solved, Iterations: 7, Barrier: 1e-9,
		X: vec{5, 0.3}, Y: vec{-0.7, 1.0 / 3}, ZLower: vec{0, 1e-5}, ZUpper: vec{0.9, 0},
	}
}

var units = &Units{Variables: vec{8, 0.25}, Rows: vec{0.5, 32}, Objective: 16}

// lagrangian returns σ∇f + Jᵀy.
func lagrangian(t *testing.T, p *solver.NLP, x vec, sigma float64, y vec) vec {
	t.Helper()
	gradient, jacobian := make(vec, len(x)), make(vec, p.Jacobian.Len())
	require.NoError(t, p.Oracles.Gradient(gradient, x))
	require.NoError(t, p.Oracles.Jacobian(jacobian, x))
	for j := range gradient {
		gradient[j] *= sigma
	}
	for k, entry := range jacobian {
		gradient[p.Jacobian.Cols[k]] += entry * y[p.Jacobian.Rows[k]]
	}
	return gradient
}

// functions returns the objective and then the rows.
func functions(t *testing.T, p *solver.NLP, x vec) vec {
	t.Helper()
	rows := make(vec, len(p.RowLower))
	f, err := p.Oracles.Objective(x)
	require.NoError(t, err)
	require.NoError(t, p.Oracles.Constraints(rows, x))
	return append(vec{f}, rows...)
}

// difference is the central one of entry i of f, by variable j.
func difference(f func(vec) vec, x vec, i, j int32) float64 {
	const step = 1e-5
	above, below := slices.Clone(x), slices.Clone(x)
	above[j], below[j] = x[j]+step, x[j]-step
	return (f(above)[i] - f(below)[i]) / (2 * step)
}

func TestTheScaledProblemIsTheSameInOtherUnits(t *testing.T) {
	own := problem()
	p := units.Problem(own)
	assert.Equal(t, problem(), own, "the original is left as it was")
	assert.Equal(t, []vec{{math.Inf(-1), 0.4}, {3, math.Inf(1)}, {0.625, 1.2}}, []vec{p.Lower, p.Upper, p.Start})
	assert.Equal(t, []vec{{6, math.Inf(-1)}, {6, 7.0 / 32}}, []vec{p.RowLower, p.RowUpper})
	assert.InEpsilonSlice(t, vec{7.5 / 16, 0.135 / 0.5, (5 + math.Log(0.3)) / 32}, functions(t, p, p.Start), 1e-14)
	assert.ErrorIs(t, p.Oracles.Constraints(make(vec, 2), vec{1, -1}), solver.ErrNotFinite)
}

func TestScaledDerivativesAgreeWithFiniteDifferences(t *testing.T) {
	const sigma, accuracy = 0.6, 1e-7
	p, x, y := units.Problem(problem()), vec{0.7, 1.9}, vec{-1.3, 40}
	values := func(x vec) vec { return functions(t, p, x) }
	slopes := func(x vec) vec { return lagrangian(t, p, x, sigma, y) }

	gradient, jacobian, hessian := make(vec, 2), make(vec, 4), make(vec, 3)
	require.NoError(t, p.Oracles.Gradient(gradient, x))
	require.NoError(t, p.Oracles.Jacobian(jacobian, x))
	require.NoError(t, p.Oracles.Hessian(hessian, x, sigma, y))
	for j, got := range gradient {
		assert.InEpsilon(t, difference(values, x, 0, int32(j)), got, accuracy, "gradient %d", j)
	}
	for k, got := range jacobian {
		assert.InEpsilon(t, difference(values, x, 1+p.Jacobian.Rows[k], p.Jacobian.Cols[k]), got, accuracy, "Jacobian %d", k)
	}
	for k, got := range hessian {
		assert.InEpsilon(t, difference(slopes, x, p.Hessian.Rows[k], p.Hessian.Cols[k]), got, accuracy, "Hessian %d", k)
	}
	assert.Equal(t, []vec{{0.7, 1.9}, {-1.3, 40}}, []vec{x, y}, "the arguments are left as they were")
}

func TestScaleAndUnscaleRoundNothing(t *testing.T) {
	for _, u := range []*Units{units, Ones(2, 2), {Variables: vec{0x1p-200, 0x1p90}, Rows: vec{0x1p250, 0x1p-7}, Objective: 0x1p-100}} {
		r := result()
		assert.Equal(t, result(), u.Unscale(u.Scale(r)))
		assert.Equal(t, result(), u.Scale(u.Unscale(r)))
		assert.Equal(t, result(), r, "the argument is left as it was")
	}
}

func TestAWarmStartStaysStationaryAndCentred(t *testing.T) {
	own, r := problem(), result()
	slope := lagrangian(t, own, r.X, 1, r.Y)
	for j := range slope {
		r.ZLower[j], r.ZUpper[j] = 100+slope[j], 100
	}
	r.Barrier, own.Warm = r.ZUpper[0]*(own.Upper[0]-r.X[0]), &r

	p := units.Problem(own)
	warm := p.Warm
	assert.Equal(t, p.Start, warm.X)
	for j, slope := range lagrangian(t, p, warm.X, 1, warm.Y) {
		assert.InEpsilon(t, slope, warm.ZLower[j]-warm.ZUpper[j], 1e-12)
	}
	assert.InEpsilon(t, warm.ZUpper[0]*(p.Upper[0]-warm.X[0]), warm.Barrier, 1e-12)
}

func TestWhatDoesNotFitTheUnitsIsDropped(t *testing.T) {
	misfit := solver.Result{X: vec{1}, Y: vec{1, 2, 3}}
	assert.Equal(t, solver.Result{}, units.Scale(misfit))
	assert.Equal(t, solver.Result{}, units.Unscale(misfit))
}

func TestRound(t *testing.T) {
	for size, want := range map[float64]float64{1: 1, 1.99: 1, 2: 2, 0.3: 0.25, 1000: 512, 1e300: 0x1p300, 1e-300: 0x1p-300} {
		assert.InDelta(t, want, Round(size), 0, "%g", size)
	}
}
