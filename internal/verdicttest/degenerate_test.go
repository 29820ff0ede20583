package verdicttest

import (
	"fmt"
	"math"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// degenerateFamilies are LPs and convex QPs of small integers, with lines and rays of optima, singular Hessians,
// redundant rows, degenerate vertices and optima of zero. Two thirds of them have an optimum.
var degenerateFamilies = []family{
	{"lp", degenerate(solver.Solved, false)}, {"qp", degenerate(solver.Solved, true)},
	{"lp-infeasible", degenerate(solver.Infeasible, false)}, {"qp-unbounded", degenerate(solver.Unbounded, true)},
	{"lp", degenerate(solver.Solved, false)}, {"qp", degenerate(solver.Solved, true)},
	{"lp", degenerate(solver.Solved, false)}, {"qp", degenerate(solver.Solved, true)},
	{"lp-unbounded", degenerate(solver.Unbounded, false)}, {"qp-infeasible", degenerate(solver.Infeasible, true)},
	{"lp", degenerate(solver.Solved, false)}, {"qp", degenerate(solver.Solved, true)},
}

// A row is aᵀx ≥ b, or aᵀx = b.
type row struct {
	a        vector
	b        float64
	equality bool
}

// A program minimizes ‖F x − g‖² + cᵀx + constant, within its bounds and rows.
type program struct {
	F            matrix
	g, c         vector
	constant     float64
	lower, upper vector
	rows         []row
}

func (p *program) objective(x vector) float64 {
	residual := p.F.apply(x).plus(-1, p.g)
	return residual.dot(residual) + p.c.dot(x) + p.constant
}

func (p *program) violation(x vector) (worst float64) {
	for j := range x {
		worst = max(worst, p.lower[j]-x[j], x[j]-p.upper[j])
	}
	for _, row := range p.rows {
		shortfall := row.b - row.a.dot(x)
		if worst = max(worst, shortfall); row.equality {
			worst = max(worst, -shortfall)
		}
	}
	return worst
}

// A generator builds a program for which z + t v is a KKT point for all t ≥ 0. The direction v may be zero.
type generator struct {
	random
	program
	z, v vector
	// v[pivot] is 1 unless v is zero.
	pivot int
	// ray lets constraints cut off t < 0.
	ray     bool
	density float64
}

func degenerate(status solver.Status, quadratic bool) func(random, *units) problem {
	return func(r random, u *units) problem {
		g := newGenerator(r, status == solver.Unbounded || r.chance(0.5))
		g.addBounds()
		g.addRows()
		if r.chance(0.4) {
			g.addRedundantRows()
		}
		if quadratic {
			g.addSquares()
		}
		switch {
		case status == solver.Infeasible:
			g.contradict()
		case status == solver.Unbounded:
			g.c = g.c.plus(1, g.normal(-r.oneOf(1, 2, 3)))
		case r.chance(0.15):
			g.constant = -g.objective(g.z)
		}
		return g.state(u, status)
	}
}

func newGenerator(r random, flat bool) *generator {
	n := r.between(2, 12)
	g := &generator{random: r, z: make(vector, n), v: make(vector, n), pivot: r.IntN(n), density: r.oneOf(0.4, 0.7, 1)}
	g.c = make(vector, n)
	if r.chance(0.9) {
		g.z = fill(n, func(int) float64 { return float64(r.between(-3, 4)) })
	}
	if flat {
		for _, j := range r.Perm(n)[:r.between(2, min(n, 4))] {
			g.v[j] = r.oneOf(-2, -1, 1, 2)
		}
		g.v[g.pivot], g.ray = 1, r.chance(0.5)
	}
	return g
}

// normal returns a nonzero vector of integers with aᵀv = slope.
func (g *generator) normal(slope float64) vector {
	for {
		a := make(vector, len(g.z))
		for j := range a {
			if g.chance(g.density) {
				a[j] = g.oneOf(-3, -2, -1, 1, 2, 3)
			}
		}
		if a[g.pivot] += slope - a.dot(g.v); a.norm() > 0 {
			return a
		}
	}
}

// price adds the normal of an inequality to the cost if it is active all along v. The multiplier may be zero.
func (g *generator) price(a vector, slack float64) {
	if slack == 0 && a.dot(g.v) == 0 {
		g.c = g.c.plus(g.oneOf(0, 1, 1, 2, 3), a)
	}
}

func (g *generator) addBounds() {
	slack := func(a vector, chance float64) float64 {
		if slope := a.dot(g.v); slope < 0 || slope > 0 && !g.ray || !g.chance(chance) {
			return inf
		}
		s := g.oneOf(0, 0, 1, 2, 5)
		g.price(a, s)
		return s
	}
	for j, z := range g.z {
		a := axis(len(g.z), j)
		g.lower, g.upper = append(g.lower, z-slack(a, 0.6)), append(g.upper, z+slack(a.times(-1), 0.4))
	}
}

func (g *generator) addRows() {
	for range g.between(1, len(g.z)+3) {
		if g.chance(0.15) {
			a := g.normal(0)
			g.rows, g.c = append(g.rows, row{a, a.dot(g.z), true}), g.c.plus(float64(g.between(-2, 2)), a)
			continue
		}
		var slope float64
		if g.ray {
			slope = g.oneOf(0, 0, 1, 2)
		}
		a, slack := g.normal(slope), g.oneOf(0, 0, 0, 1, 2, 4)
		g.rows = append(g.rows, row{a, a.dot(g.z) - slack, false})
		g.price(a, slack)
	}
}

// implied returns a positive combination of at most count rows, whose normal is not zero.
func (g *generator) implied(count int) row {
	sum := row{make(vector, len(g.z)), 0, true}
	for range count {
		next, w := g.rows[g.IntN(len(g.rows))], g.oneOf(1, 1, 2)
		if a := sum.a.plus(w, next.a); a.norm() > 0 {
			sum = row{a, sum.b + w*next.b, sum.equality && next.equality}
		}
	}
	return sum
}

func (g *generator) addRedundantRows() {
	for range g.between(1, 3) {
		g.rows = append(g.rows, g.implied(g.between(1, 2)))
	}
}

// contradict adds the row that completes a Farkas combination, 0 ≥ 1 or more.
func (g *generator) contradict() {
	sum := g.implied(g.between(1, 3))
	g.rows = append(g.rows, row{sum.a.times(-1), g.oneOf(1, 2, 3) - sum.b, false})
}

// addSquares keeps the gradient at z, and F v = 0.
func (g *generator) addSquares() {
	exact := g.chance(0.4)
	for range g.between(1, len(g.z)) {
		a, residual := g.normal(0), float64(g.between(-2, 2))
		if exact {
			residual = 0
		}
		g.F, g.g, g.c = append(g.F, a), append(g.g, a.dot(g.z)-residual), g.c.plus(-2*residual, a)
	}
}

func (g *generator) state(u *units, status solver.Status) problem {
	u.drawVariables(len(g.z), false)
	var lines []string
	for j := range g.z {
		lines = append(lines, u.variable(j, g.lower[j], g.upper[j]))
	}
	f := u.power()
	objective := fmt.Sprint("minimize ", u.linear(g.c, f), " + ", f*g.constant)
	if g.F != nil {
		objective += fmt.Sprintf(" + %v * sum_squares(%s)", f, u.residuals(g.F, g.g, 1))
	}
	for _, i := range g.Perm(len(g.rows)) {
		switch row := g.rows[i]; {
		case row.equality:
			lines = append(lines, u.row(row.a, "==", row.b))
		case g.chance(0.5):
			lines = append(lines, u.row(row.a, ">=", row.b))
		default:
			lines = append(lines, u.row(row.a.times(-1), "<=", -row.b))
		}
	}
	return problem{append(lines, objective), status, func(x vector, stated float64) string {
		const tolerance = 1e-5
		optimum, violation := g.objective(g.z), g.violation(x)
		off := max(math.Abs(g.objective(x)-optimum), math.Abs(stated/f-optimum)) / max(1, math.Abs(optimum))
		if off <= tolerance && violation <= tolerance {
			return ""
		}
		return fmt.Sprintf("the natural objective is off %v by %.1e and the violation is %.1e, at %.6g", optimum, off, violation, x)
	}}
}
