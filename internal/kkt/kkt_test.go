package kkt

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

type vec = []float64

var inf = math.Inf(1)

const tolerance = 1e-6

// A qp has the objective constant + Σ (cⱼxⱼ + hⱼxⱼ²/2), and the rows ax.
type qp struct {
	constant float64
	c, h     vec
	a        []vec
}

func (q qp) Objective(x vec) (float64, error) {
	f := q.constant
	for j, v := range x {
		f += q.c[j]*v + q.h[j]*v*v/2
	}
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return f, solver.ErrNotFinite
	}
	return f, nil
}

func (q qp) Gradient(dst, x vec) error {
	for j, v := range x {
		dst[j] = q.c[j] + q.h[j]*v
	}
	return nil
}

func (q qp) Constraints(dst, x vec) error {
	clear(dst)
	for i, row := range q.a {
		for j, v := range x {
			dst[i] += row[j] * v
		}
	}
	return nil
}

func (q qp) Jacobian(dst, _ vec) error {
	copy(dst, slices.Concat(q.a...))
	return nil
}

func (q qp) Hessian(dst, _ vec, sigma float64, _ vec) error {
	for j, h := range q.h {
		dst[j] = sigma * h
	}
	return nil
}

// A span is a pair of bounds.
type span [2]float64

var free = span{-inf, inf}

// within takes the bounds of the variables, and then those of the rows.
func (q qp) within(bounds ...span) *solver.NLP {
	n := len(q.c)
	if q.h == nil {
		q.h = make(vec, n)
	}
	p := &solver.NLP{Start: make(vec, n), Oracles: q}
	for j, b := range bounds[:n] {
		p.Lower, p.Upper = append(p.Lower, b[0]), append(p.Upper, b[1])
		p.Hessian.Rows, p.Hessian.Cols = append(p.Hessian.Rows, int32(j)), append(p.Hessian.Cols, int32(j))
	}
	for i, b := range bounds[n:] {
		p.RowLower, p.RowUpper = append(p.RowLower, b[0]), append(p.RowUpper, b[1])
		for j := range n {
			p.Jacobian.Rows, p.Jacobian.Cols = append(p.Jacobian.Rows, int32(i)), append(p.Jacobian.Cols, int32(j))
		}
	}
	return p
}

// parabola is (x − 3)²/2, with x itself as its row.
var parabola = qp{constant: 4.5, c: vec{-3}, h: vec{1}, a: []vec{{1}}}

// at is a result without multipliers on the variables' bounds.
func at(x vec, y ...float64) solver.Result {
	return solver.Result{X: x, Y: y, ZLower: make(vec, len(x)), ZUpper: make(vec, len(x))}
}

// certifier has no Newton step, so its decrement is the first-order bound.
func certifier(p *solver.NLP) *Certifier {
	c := NewCertifier(p, make(vec, p.Jacobian.Len()))
	c.Newton = func(solver.Result) float64 { return inf }
	return c
}

func measure(t *testing.T, p *solver.NLP, r solver.Result) Errors {
	t.Helper()
	e, err := certifier(p).Measure(r, tolerance)
	require.NoError(t, err)
	return e
}

// planted draws a point and multipliers, and then a problem whose KKT conditions they meet.
// All are multiples of 1/8, so nothing is rounded.
func planted(random *rand.Rand) (*solver.NLP, solver.Result) {
	size := func() float64 { return float64(1+random.IntN(24)) / 8 }
	number := func() float64 { return size() * float64(2*random.IntN(2)-1) }
	// The multiplier is positive at an upper bound.
	around := func(v float64) (span, float64) {
		switch random.IntN(5) {
		case 0:
			return span{v, inf}, -size()
		case 1:
			return span{v - size(), v}, size()
		case 2:
			return span{v, v}, number()
		case 3:
			return span{v - size(), v + size()}, 0
		}
		return free, 0
	}
	n, m := 1+random.IntN(6), random.IntN(5)
	q, r, bounds := qp{c: make(vec, n), h: make(vec, n)}, at(make(vec, n)), make([]span, n+m)
	for j := range n {
		var z float64
		r.X[j], q.h[j] = number(), size()
		bounds[j], z = around(r.X[j])
		r.ZLower[j], r.ZUpper[j], q.c[j] = max(0, -z), max(0, z), -z-q.h[j]*r.X[j]
	}
	for i := range m {
		row, g := make(vec, n), 0.0
		for j := range row {
			row[j] = number()
			g += row[j] * r.X[j]
		}
		b, y := around(g)
		bounds[n+i], q.a, r.Y = b, append(q.a, row), append(r.Y, y)
		for j := range row {
			q.c[j] -= y * row[j]
		}
	}
	return q.within(bounds...), r
}

func TestExactKKTPointsPass(t *testing.T) {
	for seed := range uint64(500) {
		p, r := planted(rand.New(rand.NewPCG(seed, 1)))
		e := measure(t, p, r)
		assert.LessOrEqual(t, e.Worst(), tolerance, "seed %d: %+v", seed, e)
	}
}

// Each objective is strictly convex, so there is no other KKT point.
func TestPointsBesideTheOptimumDoNotPass(t *testing.T) {
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 1))
		p, r := planted(random)
		r.X[random.IntN(len(r.X))] += 0.01 * float64(2*random.IntN(2)-1)
		e := measure(t, p, r)
		assert.Greater(t, e.Worst(), 10*tolerance, "seed %d: %+v", seed, e)
	}
}

func TestEachMeasureCatchesItsOwnError(t *testing.T) {
	with := func(r solver.Result, zLower, zUpper float64) solver.Result {
		r.ZLower[0], r.ZUpper[0] = zLower, zUpper
		return r
	}
	for name, c := range map[string]struct {
		bounds, row span
		r           solver.Result
		fail        []string
	}{
		"optimum on a row":           {free, span{-inf, 2}, at(vec{2}, 1), nil},
		"optimum on a bound":         {span{4, inf}, free, with(at(vec{4}, 0), 1, 0), nil},
		"above a row":                {free, span{-inf, 2}, at(vec{3}, 0), []string{"primal"}},
		"below a row":                {free, span{4, inf}, at(vec{3}, 0), []string{"primal"}},
		"above a bound":              {span{0, 2}, free, at(vec{3}, 0), []string{"primal"}},
		"below a bound":              {span{4, 5}, free, at(vec{3}, 0), []string{"primal"}},
		"on a slope":                 {free, free, at(vec{2}, 0), []string{"dual", "decrement"}},
		"multiplier too large":       {free, span{2, 2}, at(vec{2}, 1.5), []string{"dual", "decrement"}},
		"multiplier on a slack row":  {free, span{-inf, 2.25}, at(vec{2}, 1), []string{"gap"}},
		"multiplier on a far bound":  {span{0, inf}, free, with(at(vec{3.5}, 0), 0.5, 0), []string{"gap"}},
		"multiplier on no bound":     {free, free, with(at(vec{2}, 0), 0, 1), []string{"gap"}},
		"multiplier of a wrong sign": {free, span{2, inf}, at(vec{2}, 1), []string{"gap"}},
		"negative bound multiplier":  {span{2, inf}, free, with(at(vec{2}, 0), -1, 0), []string{"dual", "decrement"}},
	} {
		e := measure(t, parabola.within(c.bounds, c.row), c.r)
		for kind, got := range map[string]float64{"primal": e.Primal, "dual": e.Dual, "gap": e.Gap, "decrement": e.Decrement} {
			if slices.Contains(c.fail, kind) {
				assert.Greater(t, got, 0.01, "%s: %s", name, kind)
			} else {
				assert.LessOrEqual(t, got, 1e-14, "%s: %s", name, kind)
			}
		}
	}
}

func TestTheGapIsTheRelativeExcessOfALinearObjective(t *testing.T) {
	e := measure(t, qp{c: vec{1}, a: []vec{{1}}}.within(free, span{1, inf}), at(vec{1.25}, -1))
	assert.InDelta(t, (1.25-1)/1.25, e.Gap, 1e-12)
}

// The slope along y is tiny beside the terms that cancel in it, but it goes on until the objective has fallen by 1.
func TestOnlyTheDecrementSeesAShallowValley(t *testing.T) {
	const large, slope = 1e4, 1e-3
	q := qp{c: vec{large, -large - slope}, h: vec{0, slope * slope / 2}, a: []vec{{1, -1}}, constant: 1}
	p, r := q.within(free, free, span{0, 0}), at(vec{1, 1}, -large)
	gradient := q.c[1] + q.h[1] + large
	c := certifier(p)
	c.Newton = func(solver.Result) float64 { return gradient * gradient / q.h[1] }
	e, err := c.Measure(r, tolerance)
	require.NoError(t, err)
	assert.LessOrEqual(t, max(e.Primal, e.Dual, e.Gap), tolerance)
	assert.Greater(t, e.Decrement, 100*tolerance)
}

// The slope is 3, but a step of 3e-12 ends it.
func TestASteepSlopeThatEndsAtOncePasses(t *testing.T) {
	const h = 1e12
	p, r := qp{c: vec{-3 * h}, h: vec{h}, constant: 4.5*h + 1}.within(free), at(vec{3 + 3e-12})
	c := certifier(p)
	c.Newton = func(solver.Result) float64 { return 3 * 3 / h }
	e, err := c.Measure(r, tolerance)
	require.NoError(t, err)
	assert.LessOrEqual(t, e.Worst(), tolerance, "%+v", e)
}

func TestASteepSlopeDoesNotHideAGap(t *testing.T) {
	r := at(vec{5e-11}) // 0.5 above the least
	r.ZLower[0] = 1e10
	assert.Greater(t, measure(t, qp{c: vec{1e10}}.within(span{0, inf}), r).Gap, 0.1)
}

func TestAConstantInTheObjectiveExcusesNothing(t *testing.T) {
	q := parabola
	q.constant = 1e12
	assert.Greater(t, measure(t, q.within(free, span{-inf, 2.25}), at(vec{2}, 1)).Gap, 0.01)
	assert.Greater(t, measure(t, q.within(free, free), at(vec{2}, 0)).Worst(), 0.01)
}

func TestABoundThatIsReachedTakesTheSlope(t *testing.T) {
	r := at(vec{0, 1, 5})
	e := measure(t, qp{c: vec{2, -3, 4}}.within(span{0, 1}, span{0, 1}, span{5, 5}), r)
	assert.Zero(t, e.Worst())
	assert.Equal(t, vec{2, 0, 4}, r.ZLower)
	assert.Equal(t, vec{0, 3, 0}, r.ZUpper)
}

// The same row twice leaves x − y free, and the objective falls along it.
func TestMultipliersThatCancelProveNothing(t *testing.T) {
	p := qp{c: vec{1, 2}, a: []vec{{1, 1}, {1, 1}}}.within(free, free, span{2, 2}, span{2, 2})
	for y := 1.0; y < 1e30; y *= 10 {
		e := measure(t, p, at(vec{1, 1}, y-1.5, -y))
		assert.Greater(t, e.Worst(), 10*tolerance, "multipliers of %g: %+v", y, e)
	}
}

func TestPointsThatRanAwayDoNotPass(t *testing.T) {
	for far := 1.0; far < 1e30; far *= 10 {
		for name, c := range map[string]struct {
			p *solver.NLP
			r solver.Result
		}{
			"rows that contradict": {
				qp{c: vec{0, 0}, a: []vec{{1, -1}, {1, -1}}}.within(free, free, span{1, inf}, span{-inf, 0}), at(vec{far + 0.5, far}, 0, 0),
			},
			"a violated row, along a direction that costs nothing": {
				qp{c: vec{1, -1}, a: []vec{{1, -1}}}.within(free, free, span{1, inf}), at(vec{far, far}, -1),
			},
			"an unbounded objective": {qp{c: vec{-1}}.within(span{0, inf}), at(vec{far})},
			"an unbounded objective, along a row": {
				qp{c: vec{-1, 0}, a: []vec{{1, -1}}}.within(free, free, span{0, 0}), at(vec{far, far}, 0.5),
			},
			"a slope in one variable, while another is far out": {qp{c: vec{0, 1}}.within(free, span{0, inf}), at(vec{far, 1})},
		} {
			e := measure(t, c.p, c.r)
			assert.Greater(t, e.Worst(), 10*tolerance, "%s, at %g: %+v", name, far, e)
		}
	}
}

func TestWhatIsNotANumberDoesNotPass(t *testing.T) {
	p := parabola.within(free, span{-inf, 2})
	_, err := certifier(p).Measure(at(vec{inf}, 0), tolerance)
	require.ErrorIs(t, err, solver.ErrNotFinite)
	for _, y := range []float64{math.NaN(), inf} {
		passes := measure(t, p, at(vec{2}, y)).Worst() <= tolerance
		assert.False(t, passes, "a multiplier of %g", y)
	}
}

func TestPointInside(t *testing.T) {
	p := &solver.NLP{Lower: vec{0, -inf, 0, 5, -inf}, Upper: vec{inf, -200, 0.1, 5, inf}}
	x := vec{0, 0, 1, 0, 7}
	assert.Equal(t, vec{0, -200, 0.1, 5, 7}, PointInside(p, x, 0))
	assert.InDeltaSlice(t, vec{0.01, -202, 0.099, 5, 7}, PointInside(p, x, 0.01), 1e-12)
}

func TestEmptyRange(t *testing.T) {
	p := qp{c: vec{1}, a: []vec{{1}, {1}}}.within(span{0, inf}, span{-inf, 2}, free)
	assert.Empty(t, EmptyRange(p))
	p.RowLower[1] = inf
	assert.Equal(t, "row 1 must be at least +Inf and at most +Inf", EmptyRange(p))
	p.Upper[0] = -1
	assert.Equal(t, "variable 0 must be at least 0 and at most -1", EmptyRange(p))
}
