package randommodel

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx"
)

// A node is an expression, and a way to evaluate it that owes nothing to nlpx.
type node struct {
	expr  nlpx.Expr
	shape []int
	eval  func(*point) []float64
}

// A point gives the variables values, and remembers those of the other nodes.
type point struct {
	values map[*node][]float64
	// delicate is set by a huge value or one at the edge of a domain, where rounding can explain anything.
	delicate bool
}

func newPoint() *point { return &point{values: map[*node][]float64{}} }

func (p *point) of(n *node) []float64 {
	if p.values[n] == nil {
		p.values[n] = n.eval(p)
		p.delicate = p.delicate || slices.ContainsFunc(p.values[n], func(v float64) bool { return math.Abs(v) > 1e4 })
	}
	return p.values[n]
}

func size(shape []int) int {
	n := 1
	for _, length := range shape {
		n *= length
	}
	return n
}

func tabulate[T any](n int, entry func(i int) T) []T {
	all := make([]T, n)
	for i := range all {
		all[i] = entry(i)
	}
	return all
}

func shaped(values []float64, shape []int) nlpx.Expr { return nlpx.Const(values).Reshape(shape...) }

func fixed(expr nlpx.Expr, shape []int, values []float64) *node {
	return &node{expr, shape, func(*point) []float64 { return values }}
}

func number(v float64) *node { return fixed(nlpx.Const(v), nil, []float64{v}) }

// entrywise is an expression whose entry i is a function of all of a's.
func entrywise(expr nlpx.Expr, shape []int, a *node, entry func(a []float64, i int) float64) *node {
	return &node{expr, shape, func(p *point) []float64 {
		return tabulate(size(shape), func(i int) float64 { return entry(p.of(a), i) })
	}}
}

// gather is an expression whose entry i is entry from(i) of a.
func gather(expr nlpx.Expr, shape []int, a *node, from func(i int) int) *node {
	return entrywise(expr, shape, a, func(a []float64, i int) float64 { return a[from(i)] })
}

// pairwise applies f to the entries of a and of b, which is broadcast to a's shape.
func pairwise(expr nlpx.Expr, a, b *node, f func(p *point, x, y float64) float64) *node {
	return &node{expr, a.shape, func(p *point) []float64 {
		x, y := p.of(a), p.of(b)
		return tabulate(len(x), func(i int) float64 {
			if len(b.shape) == 2 && b.shape[1] == 1 {
				return f(p, x[i], y[i/a.shape[1]])
			}
			return f(p, x[i], y[i%len(y)])
		})
	}}
}

func plus(a, b *node) *node {
	return pairwise(a.expr.Add(b.expr), a, b, func(_ *point, x, y float64) float64 { return x + y })
}

func minus(a, b *node) *node {
	return pairwise(a.expr.Sub(b.expr), a, b, func(_ *point, x, y float64) float64 { return x - y })
}

func times(a, b *node) *node {
	return pairwise(b.expr.Mul(a.expr), a, b, func(_ *point, x, y float64) float64 { return multiply(x, y) })
}

// multiply follows the rule that the domain of what is multiplied by zero does not bind.
func multiply(x, y float64) float64 {
	if x == 0 || y == 0 {
		return 0
	}
	return x * y
}

// product is a @ b, whose inner length is k.
func product(a, b *node, k int, shape []int) *node {
	return &node{nlpx.MatMul(a.expr, b.expr), shape, func(p *point) []float64 {
		x, y := p.of(a), p.of(b)
		cols := len(y) / k
		return tabulate(size(shape), func(i int) float64 {
			return total(tabulate(k, func(j int) float64 { return multiply(x[i/cols*k+j], y[j*cols+i%cols]) }))
		})
	}}
}

func total(x []float64) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum
}

func mapped(x []float64, f func(float64) float64) []float64 {
	return tabulate(len(x), func(i int) float64 { return f(x[i]) })
}
