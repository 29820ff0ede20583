package randommodel

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nlpx-go/nlpx"
)

// A model is a random problem, and a point at which it is feasible.
type model struct {
	objective *node
	sense     bend // convex to minimize, concave to maximize
	rows      []row
	variables []variable
	options   []nlpx.Option // the values of the parameters
	witness   *point
	atoms     map[string]bool
	// A doubtful model may break the rules, and need not be convex even if it was meant to be.
	convex, doubtful bool
}

type variable struct {
	*node
	bounds interval
}

// A row is body ≤ limit if its side is convex, ≥ if concave, and otherwise an equality.
type row struct {
	body  *node
	side  bend
	limit []float64
}

func generate(seed int, isConvex bool) *model {
	g := &generator{Rand: rand.New(rand.NewPCG(uint64(seed), 6)), made: map[bend][]*node{}}
	g.model = model{convex: isConvex, witness: newPoint(), atoms: map[string]bool{}, sense: choose(g, convex, concave)}
	g.careless = g.oneIn(4)
	depth := 2 + g.IntN(3)
	if seed%8 == 0 {
		g.long, depth = choose(g, 9, 17, 33, 33, 270, 1100), 3
	}
	g.objective = g.expression(nil, g.sense, depth)
	g.objective = plus(g.objective, g.reduce(linearReductions[1], nil, g.sense, depth-1))
	for range g.IntN(4) {
		g.addRow(depth - 1)
	}
	if seed%20 == 4 {
		g.objective = plus(g.objective, times(g.loss(), number(float64(g.sense))))
	}
	// These terms keep most optima moderate, and make that of a convex model unique.
	for _, v := range g.variables {
		squares := entrywise(nlpx.SumSquares(v.expr), nil, v.node, func(x []float64, _ int) float64 { return total(mapped(x, square)) })
		if g.convex || g.oneIn(2) {
			g.objective = plus(g.objective, times(squares, number(0.3*float64(g.sense))))
		}
	}
	return &g.model
}

// loss is that of a regression on a tall dense matrix, whose Hessian is a matrix product.
func (g *generator) loss() *node {
	rows, cols := choose(g, 40, 300, 600), 5+g.IntN(20)
	entries := g.draw(rows*cols, -0.3, 0.3)
	matrix := fixed(shaped(entries, []int{rows, cols}), []int{rows, cols}, entries)
	residual := minus(product(matrix, g.variable([]int{cols}), cols, []int{rows}), g.constant([]int{rows}, -1, 1))
	name := choose(g, "square", "square", "logistic", "cosh")
	f := table[slices.IndexFunc(table, func(a atom) bool { return a.name == name })].each
	return entrywise(nlpx.Mean(g.apply(name, residual.expr)), nil, residual, func(r []float64, _ int) float64 { return mean(mapped(r, f)) })
}

func (g *generator) addRow(depth int) {
	side := choose(g, convex, convex, concave, concave, straight)
	shape := choose(g, nil, []int{min(g.length(nil), 40)}, []int{2, 3})
	if side == straight {
		shape = nil // more equalities than variables would test only the solvers' patience
	}
	body := g.within(reals, shape, side, g.IntN(depth+1))
	limit := mapped(g.witness.of(body), func(v float64) float64 { return v + float64(side)*choose(g, 0.01, 0.1, 1) })
	g.rows = append(g.rows, row{body, side, limit})
}

func (m *model) problem() (*nlpx.Problem, []nlpx.Constraint) {
	constraints := tabulate(len(m.rows), func(i int) nlpx.Constraint {
		r := m.rows[i]
		relation := map[bend]func(any) nlpx.Constraint{convex: r.body.expr.Le, concave: r.body.expr.Ge, straight: r.body.expr.Eq}
		return relation[r.side](shaped(r.limit, r.body.shape))
	})
	if m.sense == concave {
		return nlpx.Maximize(m.objective.expr, constraints...), constraints
	}
	return nlpx.Minimize(m.objective.expr, constraints...), constraints
}

// shifted returns the model with a number added to one entry of a row's limit.
func (m *model) shifted(i, entry int, by float64) *model {
	other := *m
	other.rows = slices.Clone(m.rows)
	other.rows[i].limit = slices.Clone(m.rows[i].limit)
	other.rows[i].limit[entry] += by
	return &other
}

// cost is the objective as a minimization.
func (m *model) cost(p *point) float64 { return float64(m.sense) * p.of(m.objective)[0] }

func (m *model) violation(p *point) (worst float64) {
	for _, r := range m.rows {
		for i, v := range p.of(r.body) {
			if worst = max(worst, float64(r.side)*(v-r.limit[i])); r.side == straight {
				worst = max(worst, math.Abs(v-r.limit[i]))
			}
		}
	}
	for _, v := range m.variables {
		worst = max(worst, v.bounds.lo-slices.Min(p.of(v.node)), slices.Max(p.of(v.node))-v.bounds.hi)
	}
	return worst
}

// pointOf returns the variables of a result. Those that the problem does not use keep the witness's values.
func (m *model) pointOf(res *nlpx.Result) *point {
	p := newPoint()
	for _, v := range m.variables {
		p.values[v.node] = m.witness.of(v.node)
		if value := res.Value(v.expr); value.Err() == nil {
			p.values[v.node] = value.Slice()
		}
	}
	return p
}
