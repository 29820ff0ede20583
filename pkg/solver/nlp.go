package solver

// NLP is a smooth problem in the form that every solver receives:
//
//	minimize f(x)  subject to  RowLower ≤ g(x) ≤ RowUpper,  Lower ≤ x ≤ Upper.
//
// An absent bound is an infinity. Equal bounds make an equality, or fix a
// variable; crossed ones are [Infeasible]. There is at least one variable, and
// there may be no rows. The functions need not be defined outside Lower and
// Upper, nor their derivatives on them.
type NLP struct {
	Lower, Upper, Start []float64
	RowLower, RowUpper  []float64
	// Linear marks the rows that are affine in x.
	Linear []bool
	// Jacobian is the pattern of g's derivative, and Hessian that of the lower
	// triangle (row ≥ column) of the Lagrangian's second derivative.
	Jacobian, Hessian Pattern
	Oracles           Oracles
	// Warm, if set, is the result of a nearby problem, whose point is in Start.
	// A solver may take over its multipliers and barrier, or ignore it.
	Warm *Result
}

// A Pattern lists the entries of a sparse matrix that may be nonzero, each
// once, from 0. Rows ascend; the columns of a row are in no particular order.
type Pattern struct {
	Rows, Cols []int32
}

// Len returns the number of entries.
func (p Pattern) Len() int { return len(p.Rows) }

// Oracles evaluate the functions of an [NLP]. Calls at the same x share their
// work, in any order. They serve one goroutine at a time, retain no argument,
// and return [ErrNotFinite] where the result is not finite.
type Oracles interface {
	Objective(x []float64) (float64, error)
	// Gradient fills dst with the dense gradient of f.
	Gradient(dst, x []float64) error
	// Constraints fills dst with g(x).
	Constraints(dst, x []float64) error
	// Jacobian fills dst in the order of NLP.Jacobian.
	Jacobian(dst, x []float64) error
	// Hessian fills dst with σ∇²f + Σ yᵢ∇²gᵢ in the order of NLP.Hessian.
	Hessian(dst, x []float64, sigma float64, y []float64) error
}
