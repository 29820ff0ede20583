package verdicttest

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// uniqueFamilies have one well-conditioned optimum, or clearly none.
var uniqueFamilies = []family{
	{"lp", lp}, {"qp", qp}, {"entropy", entropy}, {"log_sum_exp", logSumExp},
	{"least_squares", regression(true)}, {"norm2", regression(false)}, {"norm1", norm1}, {"norm_inf", normInf},
	{"ball", ball}, {"fit", fit}, {"infeasible", infeasible}, {"unbounded", unbounded},
}

var inf = math.Inf(1)

func solvedAt(answer vector, lines ...string) problem {
	return problem{lines, solver.Solved, func(z vector, _ float64) string {
		for j := range answer {
			if !(math.Abs(z[j]-answer[j]) <= 1e-4) {
				return fmt.Sprintf("the natural point is %v, not %v", z, answer)
			}
		}
		return ""
	}}
}

func point(r random, u *units, shifted bool) (z vector, n int) {
	n = r.between(2, 4)
	u.drawVariables(n, shifted)
	return r.moderate(n), n
}

// A polytope is linear rows and bounds around z, with the gradient that makes z a strict KKT point.
type polytope struct {
	lines       []string
	z, gradient vector
}

// around has that many orthogonal active constraints. Their multipliers, and the other slacks, lie in [0.5, 2].
func around(r random, u *units, z vector, active int, bounded bool) polytope {
	n, p := len(z), polytope{z: z}
	normals, onBound := r.rotation(n)[:active], bounded && active > 0 && r.chance(0.4)
	if onBound {
		normals[0] = axis(n, 0)
		normals = normals.orthonormal()
	}
	for j := range z {
		lower, upper, gaps := -inf, inf, r.moderate(2)
		switch sides := r.IntN(3); {
		case j == 0 && onBound:
			lower = z[j]
		case bounded && sides == 1:
			lower = z[j] - gaps[0]
		case bounded && sides == 2:
			lower, upper = z[j]-gaps[0], z[j]+gaps[1]
		}
		p.lines = append(p.lines, u.variable(j, lower, upper))
	}
	for i, a := range normals {
		if i > 0 || !onBound {
			p.lines = append(p.lines, u.row(a, []string{">=", ">=", "=="}[r.IntN(3)], a.dot(z)))
		}
	}
	for _, slack := range r.moderate(r.IntN(3)) {
		a := r.gaussian(n).unit()
		p.lines = append(p.lines, u.row(a, "<=", a.dot(z)+slack))
	}
	p.gradient = normals.combine(r.moderate(active), n)
	return p
}

func (p polytope) minimize(format string, args ...any) problem {
	return solvedAt(p.z, append(p.lines, "minimize "+fmt.Sprintf(format, args...))...)
}

func lp(r random, u *units) problem {
	z, n := point(r, u, true)
	p := around(r, u, z, n, true)
	return p.minimize("%s", u.linear(p.gradient, u.power()))
}

func qp(r random, u *units) problem {
	z, n := point(r, u, true)
	p, a, residual, f := around(r, u, z, r.between(1, n-1), true), r.rotation(n), r.gaussian(n), u.power()
	for i, w := range r.moderate(n) {
		a[i] = a[i].times(w)
	}
	slope := p.gradient.plus(-2, a.combine(residual, n))
	return p.minimize("%v * sum_squares(%s) + %s", f, u.residuals(a, a.apply(z).plus(-1, residual), 1), u.linear(slope, f))
}

func entropy(r random, u *units) problem {
	z, n := point(r, u, false)
	p, f, terms := around(r, u, z, r.between(1, n-1), false), u.power(), make([]string, n)
	for j := range z {
		terms[j] = fmt.Sprintf("%v * rel_entr(x%d, %v)", f/u.scales[j], j, u.stated(j, z[j]*math.Exp(1-p.gradient[j])))
	}
	return p.minimize("%s", strings.Join(terms, " + "))
}

func logSumExp(r random, u *units) problem {
	z, n := point(r, u, true)
	p, weights, f := around(r, u, z, r.IntN(n), true), r.moderate(2*n), u.power()
	var a matrix
	var total float64
	for i, row := range r.rotation(n) {
		a, total = append(a, row, row.times(-1)), total+weights[2*i]+weights[2*i+1]
	}
	b := fill(2*n, func(i int) float64 { return a[i].dot(z) - math.Log(weights[i]) })
	slope := p.gradient.plus(-1/total, a.combine(weights, n))
	return p.minimize("%v * log_sum_exp(%s) + %s", f, u.residuals(a, b, 1), u.linear(slope, f))
}

// regression is least squares, or the least norm, of a residual that is not zero.
func regression(squared bool) func(random, *units) problem {
	return func(r random, u *units) problem {
		z, n := point(r, u, true)
		p, columns, a := around(r, u, z, r.IntN(n), true), r.rotation(n + 2)[:n+1], make(matrix, n+2)
		for i := range a {
			a[i] = fill(n, func(j int) float64 { return columns[j][i] })
		}
		// The gradient of either objective is a multiple of aᵀ residual.
		b := a.apply(z).plus(-1, columns.combine(append(p.gradient, 2), n+2))
		if squared {
			return p.minimize("sum_squares(%s)", u.residuals(a, b, math.Sqrt(u.power())))
		}
		return p.minimize("norm2(%s)", u.residuals(a, b, u.power()))
	}
}

// norm1 has n zero residuals, whose subgradients balance two outliers from within [-0.7, 0.7].
func norm1(r random, u *units) problem {
	z, n := point(r, u, true)
	a, outlier := r.rotation(n), r.gaussian(n).unit()
	a = append(a, outlier, a.combine(r.uniform(n, -0.7, 0.7), n).plus(-1, outlier))
	b := a.apply(z).plus(-1, append(make(vector, n), r.moderate(2)...))
	return around(r, u, z, 0, true).minimize("norm1(%s)", u.residuals(a, b, u.power()))
}

// normInf has n + 1 residuals of 1, and a positive combination of their gradients is zero.
func normInf(r random, u *units) problem {
	z, n := point(r, u, true)
	a := r.rotation(n)
	a = append(a, a.combine(r.moderate(n), n).times(-1))
	b := fill(n+1, func(i int) float64 { return a[i].dot(z) - 1 })
	return around(r, u, z, 0, true).minimize("norm_inf(%s)", u.residuals(a, b, u.power()))
}

func unitBall(r random, u *units, centre vector) string {
	eye, f := make(matrix, len(centre)), u.power()
	for j := range eye {
		eye[j] = axis(len(eye), j)
	}
	if r.chance(0.5) {
		return fmt.Sprintf("subject to norm2(%s) <= %v", u.residuals(eye, centre, f), f)
	}
	return fmt.Sprintf("subject to sum_squares(%s) <= %v", u.residuals(eye, centre, math.Sqrt(f)), f)
}

func ball(r random, u *units) problem {
	z, n := point(r, u, true)
	p, outward := around(r, u, z, 0, true), r.gaussian(n).unit()
	p.lines = append(p.lines, unitBall(r, u, z.plus(-1, outward)))
	return p.minimize("%s", u.linear(outward, -u.power()))
}

// infeasible has no point within a quarter of all its rows.
func infeasible(r random, u *units) problem {
	z, n := point(r, u, true)
	a := r.rotation(n)[:2]
	lines := around(r, u, z, 0, true).minimize("%s", u.linear(a.combine(r.moderate(2), n), u.power())).lines
	if both := a[0].plus(1, a[1]); r.chance(0.5) {
		lines = append(lines, u.row(a[0], ">=", a[0].dot(z)), u.row(a[1], ">=", a[1].dot(z)), u.row(both, "<=", both.dot(z)-1))
	} else {
		lines = append(lines, unitBall(r, u, z), u.row(a[0], ">=", a[0].dot(z)+2))
	}
	return problem{lines: lines, status: solver.Infeasible}
}

// unbounded falls with slope 1 along a feasible ray.
func unbounded(r random, u *units) problem {
	z, n := point(r, u, true)
	a, f := r.rotation(n), u.power()
	ray, across := a[0], a[1:]
	objective := "minimize " + u.linear(across.combine(r.moderate(n-1), n).plus(-1, ray), f)
	if r.chance(0.5) {
		objective += fmt.Sprintf(" + %v * sum_squares(%s)", f, u.residuals(across, across.apply(z), 1))
	}
	var variables, rows []string
	for j, row := range a {
		variables, rows = append(variables, u.variable(j, -inf, inf)), append(rows, u.row(row, ">=", row.dot(z)-1))
	}
	return problem{lines: slices.Concat(variables, rows, []string{objective}), status: solver.Unbounded}
}

// A dimension is that of a curve's parameter. A level and a date are a height and a duration with an offset.
type dimension int

const (
	height dimension = iota
	level
	duration
	date
	rate
)

var curves = []struct {
	text       string
	value      func(z vector, t float64) float64
	dimensions []dimension
}{
	{
		"x0 * exp(-x1 * t) + x2",
		func(z vector, t float64) float64 { return z[0]*math.Exp(-z[1]*t) + z[2] },
		[]dimension{height, rate, level},
	}, {
		"x0 * t / (x1 + t)",
		func(z vector, t float64) float64 { return z[0] * t / (z[1] + t) },
		[]dimension{height, duration},
	}, {
		"x0 / (1 + exp(-x1 * (t - x2)))",
		func(z vector, t float64) float64 { return z[0] / (1 + math.Exp(-z[1]*(t-z[2]))) },
		[]dimension{height, rate, date},
	}, {
		"x0 * exp(-((t - x1) / x2) ** 2) + x3",
		func(z vector, t float64) float64 { return z[0]*math.Exp(-(t-z[1])*(t-z[1])/(z[2]*z[2])) + z[3] },
		[]dimension{height, date, duration, level},
	},
}

// fit has noise that is orthogonal to the Jacobian at the answer, and starts within 10% of that.
func fit(r random, u *units) problem {
	const samples, step, h = 12, 0.4, 1e-5
	curve := curves[r.IntN(len(curves))]
	n := len(curve.dimensions)
	values := func(z vector) vector {
		return fill(samples, func(i int) float64 { return curve.value(z, step*float64(i)) })
	}
	z, columns := r.uniform(n, 1, 2), make(matrix, n)
	for j := range columns {
		columns[j] = values(z.plus(h, axis(n, j))).plus(-1, values(z.plus(-h, axis(n, j))))
	}
	y := values(z).plus(0.05, r.gaussian(samples).reject(columns.orthonormal()).unit())

	second, volt, starts := u.power(), u.power(), r.uniform(n, 0.9, 1.1)
	scale := map[dimension]float64{height: volt, level: volt, duration: second, date: second, rate: 1 / second}
	offset := map[dimension]float64{}
	var lines []string
	for j, d := range curve.dimensions {
		if d == level || d == date {
			offset[d] = u.offset()
		}
		u.scales, u.offsets = append(u.scales, scale[d]), append(u.offsets, offset[d])
		lines = append(lines, fmt.Sprintf("x%d = variable(start=%v)", j, u.stated(j, z[j]*starts[j])))
	}
	return solvedAt(z, append(lines,
		"t = "+fill(samples, func(i int) float64 { return second * (step*float64(i) + offset[date]) }).list(),
		"y = "+fill(samples, func(i int) float64 { return volt * (y[i] + offset[level]) }).list(),
		"minimize sum_squares("+curve.text+" - y)")...)
}
