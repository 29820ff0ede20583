package ipm

import "math"

// A problem is what the method iterates on:
//
//	minimize f(v)  subject to  c(v) = 0  and bounds on v.
//
// The first entries of v are the variables of a [form]. Each further one is a
// slack, which enters one row, linearly. Methods that evaluate report whether
// all that they computed is finite.
type problem interface {
	shape() *shape
	values(c, v []float64) (f float64, ok bool)
	// derivatives takes the Jacobian's entries for the form's variables alone.
	derivatives(gradient, jacobian, v []float64) bool
	// hessian takes σ∇²f + Σyᵢ∇²cᵢ as the form's entries plus a diagonal.
	hessian(entries, diagonal, v []float64, sigma float64, y []float64) bool
	// setBarrier reports whether f depends on μ, and so has changed.
	setBarrier(mu float64) bool
}

// A shape is the part of a problem that never changes.
type shape struct {
	*form
	slacks []slack
	bounds []bound
}

// A slack adds sign times its value to a row.
type slack struct {
	row  int32
	sign float64
}

// A bound keeps its gap, sign·(v[index] - at), positive.
type bound struct {
	index int32
	// alone is set if the other side has no bound.
	alone    bool
	sign, at float64
}

func (s *shape) size() int { return len(s.variables) + len(s.slacks) }

func (s *shape) addBounds(index int, lower, upper float64) {
	hasLower, hasUpper := !math.IsInf(lower, -1), !math.IsInf(upper, 1)
	if hasLower {
		s.bounds = append(s.bounds, bound{int32(index), !hasUpper, 1, lower})
	}
	if hasUpper {
		s.bounds = append(s.bounds, bound{int32(index), !hasLower, -1, upper})
	}
}

// addTransposed adds Aᵀy to dst, where A is the Jacobian of c by v.
func (s *shape) addTransposed(dst, jacobian, y []float64) {
	s.jacobian.addTransposed(dst, jacobian, y)
	for k, slack := range s.slacks {
		dst[len(s.variables)+k] += slack.sign * y[slack.row]
	}
}
