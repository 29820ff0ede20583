package kkt

import (
	"errors"
	"math"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Errors say how far a point and its multipliers are from the KKT conditions. Each is relative.
//
// The first two are componentwise backward errors, after Oettli and Prager, Numer. Math. 6
// (1964). The last two estimate how far the objective is from its optimal value.
type Errors struct {
	// Primal is the largest violation of a row or a bound, over the size of its terms.
	Primal float64
	// Dual is the largest entry of ∇f + Jᵀy - z, over the size of its terms.
	Dual float64
	// Gap is the objective less the Lagrangian, which is the sum of each multiplier times the distance to its bound, over the size of the objective.
	Gap float64
	// Decrement is what a Newton step would gain beyond the gap, over the size of the objective.
	Decrement float64
}

// Worst returns the largest error, which is NaN if any is.
func (e Errors) Worst() float64 { return max(e.Primal, e.Dual, e.Gap, e.Decrement) }

// Sizes are in the problem's units, in which a typical number is 1.
const (
	// Floor is θ. No error is small beside zero, so a variable counts as at least θ, and a function as at least θ².
	Floor = 1e-2
	// Credit is the most that a variable counts for in the size of a row, or one that ran away would excuse any violation.
	Credit = 10
	// Far is the size from which a variable may have drifted or run away.
	Far = 1e3
)

const epsilon = 0x1p-52

// Rounding is the relative distance from a bound that counts as none.
const Rounding = 4 * epsilon

// A Certifier measures the results of one problem.
type Certifier struct {
	p *solver.NLP
	// Unit, if set, returns a number up to 1 that lowers the floors under the objective. It is called only if they matter.
	Unit func() float64
	// Newton returns the Newton decrement rᵀK⁻¹r at a result, for the dual residual r and the KKT matrix K, or infinity.
	Newton func(solver.Result) float64
	// Vouched spares Newton where a first-order bound is enough, for a result that has passed it before.
	Vouched bool
	// After Measure, these are the sizes of the variables, the rows and the objective at the point.
	VariableSizes, RowSizes []float64
	ObjectiveSize           float64

	g, jacobian, residual, terms, rowTerms []float64
}

// NewCertifier takes a problem that is in its typical units, and room for its Jacobian.
func NewCertifier(p *solver.NLP, jacobian []float64) *Certifier {
	n, m := len(p.Start), len(p.RowLower)
	columns, rows := make([]float64, 4*n), make([]float64, 2*m)
	return &Certifier{
		p: p, g: rows[:m], RowSizes: rows[m:], jacobian: jacobian,
		VariableSizes: columns[:n], residual: columns[n : 2*n], terms: columns[2*n : 3*n], rowTerms: columns[3*n:],
	}
}

// ObjectiveFloor returns the least size that an objective of n variables counts for.
func ObjectiveFloor(n int) float64 { return Floor * Floor * math.Sqrt(float64(n)) }

// Measure returns the errors of a result that has multipliers, or the error of an oracle. It changes
// those of the bounds that are all but reached, each of which takes the whole of a slope towards it.
//
// Second derivatives cost most, so they are left out where they cannot change how the errors compare with the tolerance.
func (c *Certifier) Measure(r solver.Result, tolerance float64) (e Errors, _ error) {
	p := c.p
	f, err := p.Oracles.Objective(r.X)
	if err != nil {
		return e, err
	}
	unit := 1.0
	if c.Unit != nil && math.Abs(f) < ObjectiveFloor(len(r.X)) {
		unit = c.Unit()
	}
	if err := errors.Join(p.Oracles.Constraints(c.g, r.X), p.Oracles.Gradient(c.residual, r.X), p.Oracles.Jacobian(c.jacobian, r.X)); err != nil {
		return e, err
	}
	var worth float64
	worth, e.Primal = c.addUpTerms(r)
	// A constant in the objective excuses nothing.
	c.ObjectiveSize = max(unit*ObjectiveFloor(len(r.X)), min(math.Abs(f), float64(len(r.X))+worth))

	gap := 0.0
	side := func(multiplier, distance, size, rounding float64) {
		if distance < 0 {
			e.Primal = max(e.Primal, -distance/size)
		}
		// Where there is no bound, the distance is the size: its multiplier must be negligible.
		if multiplier > 0 && math.IsInf(distance, 0) {
			gap += multiplier * size
		} else if multiplier > 0 && math.Abs(distance) > rounding {
			gap += multiplier * distance
		}
	}
	for i, g := range c.g {
		// Where no multiplier exists, as for x² ≤ 0, a solver needs the rounding of the row's unit as room.
		rounding := Rounding * max(1, c.RowSizes[i])
		side(-r.Y[i], g-p.RowLower[i], c.RowSizes[i], rounding)
		side(r.Y[i], p.RowUpper[i]-g, c.RowSizes[i], rounding)
	}
	gain := 0.0 // to first order, by moving each variable as far as its size
	for j, x := range r.X {
		slope, near := c.residual[j], Floor*Floor*c.VariableSizes[j]
		fixed, lower, upper := Coincide(p.Lower[j], p.Upper[j]), max(0, r.ZLower[j]), max(0, r.ZUpper[j])
		if fixed || slope > 0 && x-p.Lower[j] < near || slope < 0 && p.Upper[j]-x < near {
			lower, upper = max(0, slope), max(0, -slope)
		}
		if r.ZLower[j], r.ZUpper[j] = lower, upper; fixed {
			c.rowTerms[j] = 0
		}
		side(lower, x-p.Lower[j], c.VariableSizes[j], Rounding*math.Abs(x))
		side(upper, p.Upper[j]-x, c.VariableSizes[j], Rounding*math.Abs(x))
		c.residual[j] = math.Abs(c.residual[j] - lower + upper)
		gain += c.residual[j] * c.VariableSizes[j]
		// Redundant rows let multipliers grow and cancel each other. Their size earns only so much, and their rounding counts as error.
		c.residual[j] += epsilon * c.rowTerms[j]
		c.terms[j] += min(c.rowTerms[j], 10*Far*(worth+c.ObjectiveSize)/c.VariableSizes[j]) + Floor*min(1, c.ObjectiveSize)/c.VariableSizes[j]
	}
	gap = math.Abs(gap)
	if e.Gap, e.Dual = gap/c.ObjectiveSize, c.dualError(); e.Dual > tolerance || kernel.Largest(r.X) > Far*Far {
		c.addCurvature(r)
		e.Dual = c.dualError()
	}
	// The gain is quadratic in the error of the point, so its floor is the square of the gap's.
	size := max(min(math.Abs(f), c.ObjectiveSize), unit*Floor*Floor*Floor*Floor)
	if isSettled := c.Vouched && gain-gap <= tolerance*size; gain > 0 && !isSettled && max(e.Primal, e.Dual, e.Gap) <= 100*tolerance {
		// Unlike the first-order bound, this holds although a variable's unit is far too small. The cap is for a singular K.
		if decrement := c.Newton(r); decrement < math.Inf(1) {
			gain = min(decrement, gain/epsilon)
		}
	}
	e.Decrement = max(0, gain-gap) / size
	return e, nil
}

// addUpTerms adds Jᵀy to the gradient in residual, and finds the sizes of variables, rows and terms.
// It returns Σ|∂f/∂x|·|x|, and the primal error that rounding may hide.
func (c *Certifier) addUpTerms(r solver.Result) (worth, doubt float64) {
	for j, x := range r.X {
		c.VariableSizes[j], c.terms[j] = max(math.Abs(x), Floor), math.Abs(c.residual[j])
		worth += c.terms[j] * c.VariableSizes[j]
	}
	clear(c.rowTerms)
	rows, cols := c.p.Jacobian.Rows, c.p.Jacobian.Cols
	k := 0
	for i, y := range r.Y {
		size, beyond := math.Abs(c.g[i])+Floor*Floor, 0.0
		for ; k < len(rows) && int(rows[k]) == i; k++ {
			j, slope := cols[k], c.jacobian[k]
			c.residual[j] += y * slope
			c.rowTerms[j] += math.Abs(y * slope)
			if x := c.VariableSizes[j]; x < Credit {
				size += math.Abs(slope) * x
			} else {
				size, beyond = size+math.Abs(slope)*Credit, beyond+math.Abs(slope)*x
			}
		}
		// Far out, a row may hold by the luck of rounding.
		if c.RowSizes[i] = size; beyond > 0 && min(c.g[i]-c.p.RowLower[i], c.p.RowUpper[i]-c.g[i]) < epsilon*beyond {
			doubt = max(doubt, epsilon*beyond/size)
		}
	}
	return worth, doubt
}

func (c *Certifier) dualError() (worst float64) {
	for j, residual := range c.residual {
		worst = max(worst, residual/c.terms[j])
	}
	return worst
}

// addCurvature adds a share of |H|·|x| to the terms, and its rounding to the residual. Under steep curvature a gradient is large
// even very near its zero. The share is small, since an offset, as in a year, inflates |x|.
func (c *Certifier) addCurvature(r solver.Result) {
	const share = 1e-3
	hessian := make([]float64, c.p.Hessian.Len())
	if c.p.Oracles.Hessian(hessian, r.X, 1, r.Y) != nil {
		return
	}
	add := func(i, j int32, entry float64) {
		c.terms[i] += share * entry * min(math.Abs(r.X[j]), Far)
		c.residual[i] += epsilon * entry * math.Abs(r.X[j])
	}
	for k, entry := range hessian {
		i, j := c.p.Hessian.Rows[k], c.p.Hessian.Cols[k]
		if add(i, j, math.Abs(entry)); i != j {
			add(j, i, math.Abs(entry))
		}
	}
}

// Coincide reports whether two bounds leave no room between them.
func Coincide(lower, upper float64) bool {
	return upper-lower <= min(math.MaxFloat64, Rounding*max(math.Abs(lower), math.Abs(upper)))
}
