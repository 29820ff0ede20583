// Package scale chooses units for a smooth problem, and presents the problem in them.
package scale

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Units are the typical sizes of the variables, the rows and the objective.
// They are powers of two, so that converting rounds nothing.
type Units struct {
	Variables, Rows []float64
	Objective       float64
}

// powerOfTwo keeps to a range in which a product of three units is still finite.
func powerOfTwo(exponent float64) float64 {
	const furthest = 300
	return math.Float64frombits(uint64(1023+max(-furthest, min(furthest, exponent))) << 52)
}

// Round returns the greatest unit that is at most a positive size.
func Round(size float64) float64 { return powerOfTwo(math.Logb(size)) }

// Ones returns units that change nothing.
func Ones(variables, rows int) *Units {
	return &Units{slices.Repeat([]float64{1}, variables), slices.Repeat([]float64{1}, rows), 1}
}

// times returns v·factor·units, and over returns v·factor/units. What does not fit the units becomes nil.
func times(v, units []float64, factor float64) []float64 {
	if len(v) != len(units) {
		return nil
	}
	v = slices.Clone(v)
	for i, unit := range units {
		v[i] *= factor * unit
	}
	return v
}

func over(v, units []float64, factor float64) []float64 {
	if len(v) != len(units) {
		return nil
	}
	v = slices.Clone(v)
	for i, unit := range units {
		v[i] *= factor / unit
	}
	return v
}

// Point returns a scaled point in the problem's own units.
func (u *Units) Point(x []float64) []float64 { return times(x, u.Variables, 1) }

// Scale returns a result in these units.
func (u *Units) Scale(r solver.Result) solver.Result {
	s := 1 / u.Objective
	r.X, r.Y, r.Barrier = over(r.X, u.Variables, 1), times(r.Y, u.Rows, s), r.Barrier*s
	r.ZLower, r.ZUpper = times(r.ZLower, u.Variables, s), times(r.ZUpper, u.Variables, s)
	return r
}

// Unscale undoes Scale.
func (u *Units) Unscale(r solver.Result) solver.Result {
	s := u.Objective
	r.X, r.Y, r.Barrier = u.Point(r.X), over(r.Y, u.Rows, s), r.Barrier*s
	r.ZLower, r.ZUpper = over(r.ZLower, u.Variables, s), over(r.ZUpper, u.Variables, s)
	return r
}

// Problem returns p in these units.
func (u *Units) Problem(p *solver.NLP) *solver.NLP {
	scaled := *p
	scaled.Lower, scaled.Upper, scaled.Start = over(p.Lower, u.Variables, 1), over(p.Upper, u.Variables, 1), over(p.Start, u.Variables, 1)
	scaled.RowLower, scaled.RowUpper = over(p.RowLower, u.Rows, 1), over(p.RowUpper, u.Rows, 1)
	if p.Warm != nil {
		scaled.Warm = new(u.Scale(*p.Warm))
	}
	perRow := over(slices.Repeat([]float64{1}, len(u.Rows)), u.Rows, 1)
	scaled.Oracles = &oracles{p: p, Units: u, perRow: perRow, x: make([]float64, len(p.Start)), y: make([]float64, len(u.Rows))}
	return &scaled
}

// oracles evaluate f(D·x)/s and g(D·x)/r, where D has the units of the variables.
type oracles struct {
	*Units
	p            *solver.NLP
	perRow, x, y []float64
}

// Unwrap returns the oracles in the problem's own units.
func (o *oracles) Unwrap() solver.Oracles { return o.p.Oracles }

func multiply(dst, a, b []float64) []float64 {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
	return dst
}

// scaleEntries multiplies entry (i, j) of a matrix by rows[i]·cols[j].
func scaleEntries(values []float64, p solver.Pattern, rows, cols []float64) {
	values, js := values[:len(p.Rows)], p.Cols[:len(p.Rows)]
	for k, i := range p.Rows {
		values[k] *= rows[i] * cols[js[k]]
	}
}

func (o *oracles) at(x []float64) []float64 { return multiply(o.x, x, o.Variables) }

func (o *oracles) Objective(x []float64) (float64, error) {
	f, err := o.p.Oracles.Objective(o.at(x))
	return f / o.Units.Objective, err
}

func (o *oracles) Gradient(dst, x []float64) error {
	err, s := o.p.Oracles.Gradient(dst, o.at(x)), 1/o.Units.Objective
	for j, unit := range o.Variables {
		dst[j] *= unit * s
	}
	return err
}

func (o *oracles) Constraints(dst, x []float64) error {
	err := o.p.Oracles.Constraints(dst, o.at(x))
	multiply(dst[:len(o.perRow)], dst, o.perRow)
	return err
}

func (o *oracles) Jacobian(dst, x []float64) error {
	err := o.p.Oracles.Jacobian(dst, o.at(x))
	scaleEntries(dst, o.p.Jacobian, o.perRow, o.Variables)
	return err
}

func (o *oracles) Hessian(dst, x []float64, sigma float64, y []float64) error {
	err := o.p.Oracles.Hessian(dst, o.at(x), sigma/o.Units.Objective, multiply(o.y, y, o.perRow))
	scaleEntries(dst, o.p.Hessian, o.Variables, o.Variables)
	return err
}

// IsLike reports whether no unit of a variable, nor that of the objective, differs from another's by more than a factor.
func (u *Units) IsLike(other *Units, factor float64) bool {
	alike := func(a, b float64) bool { return a <= factor*b && b <= factor*a }
	return alike(u.Objective, other.Objective) && slices.EqualFunc(u.Variables, other.Variables, alike)
}
