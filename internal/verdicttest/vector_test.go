package verdicttest

import (
	"math"
	"math/rand/v2"
)

type (
	vector []float64
	matrix []vector // by rows
)

func fill(n int, entry func(i int) float64) vector {
	v := make(vector, n)
	for i := range v {
		v[i] = entry(i)
	}
	return v
}

// axis returns row j of the identity of order n.
func axis(n, j int) vector {
	v := make(vector, n)
	v[j] = 1
	return v
}

func (v vector) dot(w vector) (sum float64) {
	for i := range v {
		sum += v[i] * w[i]
	}
	return sum
}

// plus returns v + c w.
func (v vector) plus(c float64, w vector) vector {
	return fill(len(v), func(i int) float64 { return v[i] + c*w[i] })
}

func (v vector) times(c float64) vector { return make(vector, len(v)).plus(c, v) }
func (v vector) norm() float64          { return math.Sqrt(v.dot(v)) }
func (v vector) unit() vector           { return v.times(1 / v.norm()) }

// reject returns the part of v that is orthogonal to an orthonormal basis.
func (v vector) reject(basis matrix) vector {
	for range 2 { // the second pass removes the rounding of the first
		v = v.plus(-1, basis.combine(basis.apply(v), len(v)))
	}
	return v
}

// apply returns a v.
func (a matrix) apply(v vector) vector {
	return fill(len(a), func(i int) float64 { return a[i].dot(v) })
}

// combine returns aᵀ weights, which has length n.
func (a matrix) combine(weights vector, n int) vector {
	sum := make(vector, n)
	for i, row := range a {
		sum = sum.plus(weights[i], row)
	}
	return sum
}

func (a matrix) orthonormal() (basis matrix) {
	for _, row := range a {
		basis = append(basis, row.reject(basis).unit())
	}
	return basis
}

type random struct{ *rand.Rand }

func (r random) chance(p float64) bool          { return r.Float64() < p }
func (r random) between(lo, hi int) int         { return lo + r.IntN(hi-lo+1) }
func (r random) oneOf(among ...float64) float64 { return among[r.IntN(len(among))] }

func (r random) uniform(n int, lo, hi float64) vector {
	return fill(n, func(int) float64 { return lo + (hi-lo)*r.Float64() })
}

func (r random) moderate(n int) vector { return r.uniform(n, 0.5, 2) }

func (r random) gaussian(n int) vector {
	return fill(n, func(int) float64 { return r.NormFloat64() })
}

func (r random) rotation(n int) matrix {
	a := make(matrix, n)
	for i := range a {
		a[i] = r.gaussian(n)
	}
	return a.orthonormal()
}
