package randommodel

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx"
)

// linear returns a linear function of expressions.
func (g *generator) linear(shape []int, b bend, depth int) *node {
	switch kind := g.IntN(9); {
	case kind == 0:
		return plus(g.expression(shape, b, depth), g.expression(g.broadcastable(shape), b, depth))
	case kind == 1:
		return minus(g.expression(shape, b, depth), g.expression(g.broadcastable(shape), -b, depth))
	case kind == 2:
		sign := choose(g, convex, concave)
		return times(g.expression(shape, sign*b, depth), g.constant(g.broadcastable(shape), 0.3*float64(sign), 1.5*float64(sign)))
	case kind == 3:
		return minus(g.expression(shape, b, depth), g.constant(g.broadcastable(shape), -1, 1))
	case kind == 4 && len(shape) < 2:
		return g.reduce(choose(g, linearReductions...), shape, b, depth)
	case kind == 5 && size(shape) <= 4:
		return g.loop(shape, b, depth)
	case kind == 6:
		return g.rearrange(shape, b, depth)
	}
	return g.constantProduct(shape, b, depth)
}

// loop builds an array entry by entry.
func (g *generator) loop(shape []int, b bend, depth int) *node {
	entries := tabulate(size(shape), func(int) *node { return g.expression(nil, b, depth) })
	exprs := tabulate(len(entries), func(i int) nlpx.Expr { return entries[i].expr })
	return &node{nlpx.HStack(exprs).Reshape(shape...), shape, func(p *point) []float64 {
		return tabulate(len(entries), func(i int) float64 { return p.of(entries[i])[0] })
	}}
}

func (g *generator) rearrange(shape []int, b bend, depth int) *node {
	n := size(shape)
	switch {
	case len(shape) == 0:
		a := g.expression([]int{3, 3}, b, depth)
		return entrywise(nlpx.Trace(a.expr), nil, a, func(a []float64, _ int) float64 { return a[0] + a[4] + a[8] })
	case len(shape) == 2:
		a := g.expression([]int{shape[1], shape[0]}, b, depth)
		return gather(a.expr.T(), shape, a, func(i int) int { return i%shape[1]*shape[0] + i/shape[1] })
	case n <= 40 && g.oneIn(3):
		a := g.expression(shape, b, depth)
		return entrywise(nlpx.Cumsum(a.expr), shape, a, func(a []float64, i int) float64 { return total(a[:i+1]) })
	case g.oneIn(2):
		a := g.expression([]int{n + 1}, straight, depth)
		return entrywise(nlpx.Diff(a.expr, 1), shape, a, func(a []float64, i int) float64 { return a[i+1] - a[i] })
	}
	a := g.expression(shape, b, depth)
	return gather(a.expr.At(nlpx.All().Step(-1)), shape, a, func(i int) int { return n - 1 - i })
}

func (g *generator) constantProduct(shape []int, b bend, depth int) *node {
	left, right, k := g.factors(shape)
	hi := 2 / math.Sqrt(float64(k))
	lo := -hi
	if b != straight && g.oneIn(2) {
		lo, hi = 0.2/float64(k), 2/float64(k)
	} else {
		b = straight
	}
	if g.oneIn(3) {
		return product(g.expression(left, b, depth), g.constant(right, lo, hi), k, shape)
	}
	return product(g.constant(left, lo, hi), g.expression(right, b, depth), k, shape)
}

// constant returns dense numbers, a sparse matrix, or a parameter that each solve changes.
func (g *generator) constant(shape []int, lo, hi float64) *node {
	values := g.draw(size(shape), lo, hi)
	switch {
	case g.oneIn(4):
		p := nlpx.Param("", shaped(mapped(values, func(v float64) float64 { return v * g.uniform(0.8, 1.2) }), shape))
		g.options = append(g.options, nlpx.WithParam(p, shaped(values, shape)))
		return fixed(p, shape, values)
	case len(shape) == 2 && g.oneIn(3):
		var rows, cols []int
		var kept []float64
		for i, v := range values {
			if g.IntN(shape[1]) < 2 && !g.oneIn(3) {
				rows, cols, kept = append(rows, i/shape[1]), append(cols, i%shape[1]), append(kept, v)
			} else {
				values[i] = 0
			}
		}
		return fixed(nlpx.Sparse(shape[0], shape[1], rows, cols, kept), shape, values)
	}
	return fixed(shaped(values, shape), shape, values)
}

// leaf returns a variable, or entries of one.
func (g *generator) leaf(shape []int) *node {
	if len(g.variables) == 0 || len(g.variables) < 5 && g.oneIn(3) {
		return g.variable(shape)
	}
	v, n := choose(g, g.variables...).node, size(shape)
	have := size(v.shape)
	switch {
	case slices.Equal(v.shape, shape):
		return v
	case n > 4*have:
		return g.variable(shape)
	case n <= have && g.oneIn(2):
		first := g.IntN(have - n + 1)
		return gather(nlpx.Vec(v.expr).At(nlpx.Range(first, first+n)).Reshape(shape...), shape, v, func(i int) int { return first + i })
	}
	picks := tabulate(n, func(int) int { return g.IntN(have) })
	return gather(nlpx.Vec(v.expr).At(picks).Reshape(shape...), shape, v, func(i int) int { return picks[i] })
}

func (g *generator) variable(shape []int) *node {
	bounds := choose(g, reals, reals, positive, unit, interval{0.1, 3}, interval{math.Inf(-1), 0})
	values := g.draw(size(shape), bounds.window().lo, bounds.window().hi)
	attributes := []nlpx.Attribute{nlpx.Bounds(bounds.lo, bounds.hi), nlpx.Start(shaped(values, shape))}
	n := &node{shape: shape}
	switch len(shape) {
	case 0:
		n.expr = nlpx.Var(attributes...)
	case 1:
		n.expr = nlpx.VectorVar(shape[0], attributes...)
	default:
		n.expr = nlpx.MatrixVar(shape[0], shape[1], attributes...)
	}
	g.witness.values[n] = values
	g.variables = append(g.variables, variable{n, bounds})
	return n
}
