package binding

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

var inf = math.Inf(1)

type vec = []float64

// formulas are oracles written by hand. A nil one has no entries to fill.
type formulas struct {
	f            func(x vec) float64
	grad, g, jac func(x vec) vec
	hess         func(x vec, sigma float64, y vec) vec
}

func (o *formulas) Objective(x vec) (float64, error) {
	f := o.f(x)
	return f, fill(nil, vec{f})
}

func (o *formulas) Gradient(dst, x vec) error    { return fill(dst, o.grad(x)) }
func (o *formulas) Constraints(dst, x vec) error { return fill(dst, o.g(x)) }
func (o *formulas) Jacobian(dst, x vec) error    { return fill(dst, o.jac(x)) }

func (o *formulas) Hessian(dst, x vec, sigma float64, y vec) error {
	return fill(dst, o.hess(x, sigma, y))
}

func fill(dst, values vec) error {
	copy(dst, values)
	if slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
		return solver.ErrNotFinite
	}
	return nil
}

func repeat(v float64, n int) vec { return slices.Repeat(vec{v}, n) }

// pattern lists the entries of an m×n matrix that keep accepts, row by row.
func pattern(m, n int, keep func(i, j int) bool) (p solver.Pattern) {
	for i := range m {
		for j := range n {
			if keep(i, j) {
				p.Rows, p.Cols = append(p.Rows, int32(i)), append(p.Cols, int32(j))
			}
		}
	}
	return p
}

func dense(_, _ int) bool    { return true }
func triangle(i, j int) bool { return j <= i }
func diagonal(i, j int) bool { return j == i }

// hs071 is problem 71 of Hock and Schittkowski.
func hs071() *solver.NLP {
	return &solver.NLP{
		Lower: repeat(1, 4), Upper: repeat(5, 4), Start: vec{1, 5, 5, 1},
		RowLower: vec{25, 40}, RowUpper: vec{inf, 40}, Linear: []bool{false, false},
		Jacobian: pattern(2, 4, dense), Hessian: pattern(4, 4, triangle),
		Oracles: &formulas{
			f: func(x vec) float64 { return x[0]*x[3]*(x[0]+x[1]+x[2]) + x[2] },
			grad: func(x vec) vec {
				a, b, c, d := x[0], x[1], x[2], x[3]
				return vec{d * (2*a + b + c), a * d, a*d + 1, a * (a + b + c)}
			},
			g: func(x vec) vec { return vec{x[0] * x[1] * x[2] * x[3], dot(x, x)} },
			jac: func(x vec) vec {
				a, b, c, d := x[0], x[1], x[2], x[3]
				return vec{b * c * d, a * c * d, a * b * d, a * b * c, 2 * a, 2 * b, 2 * c, 2 * d}
			},
			hess: func(x vec, s float64, y vec) vec {
				a, b, c, d, p, q := x[0], x[1], x[2], x[3], y[0], 2*y[1]
				return vec{
					2*s*d + q,
					s*d + p*c*d, q,
					s*d + p*b*d, p * a * d, q,
					s*(2*a+b+c) + p*b*c, s*a + p*a*c, s*a + p*a*b, q,
				}
			},
		},
	}
}

// rosenbrock is the banana function, least at (1, 1), from its usual start.
func rosenbrock() *solver.NLP {
	return &solver.NLP{
		Lower: repeat(-inf, 2), Upper: repeat(inf, 2), Start: vec{-1.2, 1}, Hessian: pattern(2, 2, triangle),
		Oracles: &formulas{
			f: func(x vec) float64 {
				valley := x[1] - x[0]*x[0]
				return 100*valley*valley + (1-x[0])*(1-x[0])
			},
			grad: func(x vec) vec {
				valley := x[1] - x[0]*x[0]
				return vec{-400*x[0]*valley - 2*(1-x[0]), 200 * valley}
			},
			hess: func(x vec, s float64, _ vec) vec {
				return vec{s * (1200*x[0]*x[0] - 400*x[1] + 2), s * -400 * x[0], s * 200}
			},
		},
	}
}

// projection minimizes ‖x − target‖²/2 over free x, with lower ≤ Ax ≤ upper.
// The zeros of A are left out of the Jacobian's pattern.
func projection(target vec, a []vec, lower, upper vec) *solver.NLP {
	n := len(target)
	residual := func(x vec) vec {
		r := slices.Clone(x)
		for j := range r {
			r[j] -= target[j]
		}
		return r
	}
	return &solver.NLP{
		Lower: repeat(-inf, n), Upper: repeat(inf, n), Start: repeat(0, n),
		RowLower: lower, RowUpper: upper, Linear: slices.Repeat([]bool{true}, len(a)),
		Jacobian: pattern(len(a), n, func(i, j int) bool { return a[i][j] != 0 }),
		Hessian:  pattern(n, n, diagonal),
		Oracles: &formulas{
			f:    func(x vec) float64 { return dot(residual(x), residual(x)) / 2 },
			grad: residual,
			g: func(x vec) (g vec) {
				for _, row := range a {
					g = append(g, dot(row, x))
				}
				return g
			},
			jac: func(vec) vec {
				return slices.DeleteFunc(slices.Concat(a...), func(v float64) bool { return v == 0 })
			},
			hess: func(_ vec, s float64, _ vec) vec { return repeat(s, n) },
		},
	}
}

// linearProgram minimizes c·x over x ≥ 0, with lower ≤ Ax ≤ upper.
func linearProgram(c vec, a []vec, lower, upper vec) *solver.NLP {
	p := projection(c, a, lower, upper)
	p.Lower, p.Hessian = repeat(0, len(c)), solver.Pattern{}
	o := p.Oracles.(*formulas)
	o.f, o.grad, o.hess = func(x vec) float64 { return dot(c, x) }, func(vec) vec { return c }, nil
	return p
}

func dot(a, b vec) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// requireKKT recomputes the first-order conditions at res, in the signs that
// solver.Result promises.
func requireKKT(t *testing.T, p *solver.NLP, res solver.Result) {
	t.Helper()
	const tol = 1e-6
	require.Equal(t, solver.Solved, res.Status, res.Message)
	o := p.Oracles.(*formulas)
	stationarity := slices.Clone(o.grad(res.X))
	if len(p.RowLower) > 0 {
		for k, entry := range o.jac(res.X) {
			stationarity[p.Jacobian.Cols[k]] += entry * res.Y[p.Jacobian.Rows[k]]
		}
		for i, g := range o.g(res.X) {
			assertSide(t, g-p.RowLower[i], max(-res.Y[i], 0))
			assertSide(t, p.RowUpper[i]-g, max(res.Y[i], 0))
		}
	}
	for j, x := range res.X {
		assert.InDelta(t, 0, stationarity[j]-res.ZLower[j]+res.ZUpper[j], tol, "stationarity in x[%d]", j)
		assertSide(t, x-p.Lower[j], res.ZLower[j])
		assertSide(t, p.Upper[j]-x, res.ZUpper[j])
	}
}

// assertSide checks one side of a range: feasible, and priced only if it binds.
func assertSide(t *testing.T, slack, price float64) {
	t.Helper()
	assert.Greater(t, slack, -1e-6, "feasibility")
	assert.GreaterOrEqual(t, price, 0.0, "sign")
	assert.Less(t, min(slack, 1)*price, 1e-6, "complementarity")
}
