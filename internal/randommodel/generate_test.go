package randommodel

import (
	"math/rand/v2"
	"slices"

	"github.com/nlpx-go/nlpx"
	"github.com/nlpx-go/nlpx/pkg/atoms"
)

var registry = atoms.Standard()

// A generator grows expressions around a witness, a point that is well inside every domain.
type generator struct {
	*rand.Rand
	model
	// long is a length to use now and then, so that code for large arrays runs.
	long int
	// careless lets arguments bend the wrong way, to see that the rules accept only what is sound.
	careless bool
	made     map[bend][]*node
}

func choose[T any](g *generator, among ...T) T { return among[g.IntN(len(among))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) uniform(lo, hi float64) float64 { return lo + (hi-lo)*g.Float64() }

func (g *generator) draw(n int, lo, hi float64) []float64 {
	return tabulate(n, func(int) float64 { return g.uniform(lo, hi) })
}

// length returns the length of a new axis for an array of this shape.
func (g *generator) length(shape []int) int {
	if g.long > 0 && g.long*size(shape) <= 1300 && !g.oneIn(4) {
		return g.long
	}
	return 2 + g.IntN(3)
}

func (g *generator) apply(name string, args ...any) nlpx.Expr {
	g.atoms[name] = true
	a, _ := registry.Lookup(name)
	return nlpx.Apply(a, args...)
}

// expression returns a node of a shape and a bend.
func (g *generator) expression(shape []int, b bend, depth int) *node {
	if g.careless && g.oneIn(8) {
		b, g.doubtful = choose(g, convex, concave), true
	}
	if depth <= 0 {
		return g.leaf(shape)
	}
	for _, n := range g.made[b] {
		if slices.Equal(n.shape, shape) && g.oneIn(12) {
			return n
		}
	}
	var n *node
	switch {
	case g.convex && b == straight || g.oneIn(3):
		n = g.linear(shape, b, depth-1)
	case !g.convex && g.oneIn(8):
		n = g.variableProduct(shape, depth-1)
	case len(shape) == 0 && (!g.convex || b == convex) && g.oneIn(8):
		n = g.quadratic(depth - 1)
	default:
		n = g.call(shape, b, depth-1)
	}
	g.made[b] = append(g.made[b], n)
	return n
}

// within is expression, shrunk and shifted so that the witness has it well inside a domain.
func (g *generator) within(domain interval, shape []int, b bend, depth int) *node {
	n, w := g.expression(shape, b, depth), domain.window()
	if spread := slices.Max(g.witness.of(n)) - slices.Min(g.witness.of(n)); spread > w.hi-w.lo {
		n = times(n, number(0.9*(w.hi-w.lo)/spread))
	}
	if lo, hi := slices.Min(g.witness.of(n)), slices.Max(g.witness.of(n)); lo < w.lo || hi > w.hi {
		n = plus(n, number(g.uniform(w.lo-lo, w.hi-hi)))
	}
	return n
}

func (g *generator) call(shape []int, b bend, depth int) *node {
	wantKink := b != straight && g.oneIn(2)
	for {
		a := choose(g, table...)
		switch {
		case a.kinked != wantKink, a.all != nil && len(shape) == 2:
		case (a.kinked || g.convex) && a.bend != b:
		case a.all != nil:
			return g.reduce(a, shape, b, depth)
		default:
			return g.elementwise(a, shape, b, depth)
		}
	}
}

// argument returns an argument with which a call of a bends as b.
func (g *generator) argument(a atom, domain interval, shape []int, b bend, depth int) *node {
	inner := b * a.slope
	switch {
	case inner != straight && domain != reals && a.bend != b:
		g.doubtful = true // the relaxation may reach beyond the domain
	case a.slope == 0 && a.bend == convex && b == convex && g.oneIn(3):
		inner, g.doubtful = choose(g, convex, concave), true // sound for an argument of the right sign
	}
	return g.within(domain, shape, inner, depth)
}

func (g *generator) elementwise(a atom, shape []int, b bend, depth int) *node {
	x := g.argument(a, a.domain, shape, b, depth)
	if a.pair != nil {
		y := g.argument(a, a.second, g.broadcastable(shape), b, depth)
		return pairwise(g.apply(a.name, x.expr, y.expr), x, y, func(p *point, x, y float64) float64 {
			if a.name == "atan2" { // the window only keeps the witness off the jump
				p.delicate = p.delicate || x < 1e-3
			}
			return a.pair(a.domain.guard(p, x), a.second.guard(p, y))
		})
	}
	expr := g.apply(a.name, append([]any{x.expr}, a.constants...)...)
	return &node{expr, shape, func(p *point) []float64 {
		return mapped(p.of(x), func(v float64) float64 { return a.each(a.domain.guard(p, v)) })
	}}
}

// reduce returns a scalar or a vector, by a reduction along either axis.
func (g *generator) reduce(a atom, shape []int, b bend, depth int) *node {
	n, k, axis := size(shape), g.length(shape), g.IntN(2)
	if a.name == "prod" {
		k = min(k, 6)
	}
	from, rest := []int{k}, slices.Clone(a.constants)
	if len(shape) == 1 {
		from, rest = slices.Insert([]int{n}, axis, k), append(rest, nlpx.Along(axis))
	}
	x := g.argument(a, a.domain, from, b, depth)
	return &node{g.apply(a.name, append([]any{x.expr}, rest...)...), shape, func(p *point) []float64 {
		return tabulate(n, func(i int) float64 {
			return a.all(tabulate(k, func(j int) float64 { return a.domain.guard(p, p.of(x)[[]int{j*n + i, i*k + j}[axis]]) }))
		})
	}}
}

func (g *generator) broadcastable(shape []int) []int {
	if len(shape) == 2 {
		return choose(g, shape, shape, shape[1:], []int{shape[0], 1}, nil)
	}
	return choose(g, shape, shape, nil)
}

// factors returns the shapes of two arrays whose matrix product has a shape, and their inner length.
func (g *generator) factors(shape []int) (left, right []int, k int) {
	k, split := g.length(shape), len(shape)/2
	if len(shape) == 1 {
		split = g.IntN(2)
	}
	if len(shape) > 0 && g.long > 0 && k < g.long && slices.Max(shape) <= 300 {
		k = 20
	}
	return append(slices.Clone(shape[:split]), k), append([]int{k}, shape[split:]...), k
}

func (g *generator) variableProduct(shape []int, depth int) *node {
	g.atoms["matmul"] = true
	left, right, k := g.factors(shape)
	return product(g.within(reals, left, straight, depth/2), g.within(reals, right, straight, depth/2), k, shape)
}

func (g *generator) quadratic(depth int) *node {
	k := min(g.length(nil), 40)
	x := g.within(reals, []int{k}, straight, depth)
	if g.oneIn(2) {
		y := g.within(positive, nil, straight, depth)
		return pairwise(g.apply("quad_over_lin", x.expr, y.expr), product(x, x, k, nil), y, func(p *point, x, y float64) float64 {
			return x / positive.guard(p, y)
		})
	}
	entries := g.draw(k*k, -1/float64(k), 1/float64(k))
	for i := 0; i < k && g.convex; i++ {
		entries[i*k+i] += 1.1 // which dominates the row
	}
	matrix := fixed(shaped(entries, []int{k, k}), []int{k, k}, entries)
	n := product(x, product(matrix, x, k, x.shape), k, nil)
	n.expr = g.apply("quad_form", x.expr, matrix.expr)
	return n
}
