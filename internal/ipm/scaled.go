package ipm

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// scaled is the caller's problem, with a slack for each inequality, and its
// functions scaled as in section 3.8.
type scaled struct {
	own            shape
	how            strategy
	objectiveScale float64
	rowScale       []float64
	rowsScaled     bool // some row has a scale other than 1
	// target is what each row must equal, less its slack.
	target []float64
	// shift is what each scaled row may miss that by; see [opening].
	shift []float64
	start []float64

	// The caller's vectors, with the fixed variables and free rows.
	x, y, g, gradient, entries []float64
}

func newScaled(f *form, how strategy) *scaled {
	nlp := f.nlp
	p := &scaled{
		own: shape{form: f}, how: how, objectiveScale: 1, rowScale: slices.Repeat([]float64{1}, len(f.rows)),
		target: make([]float64, len(f.rows)), shift: make([]float64, len(f.rows)),
		x: slices.Clone(nlp.Lower), gradient: make([]float64, len(nlp.Lower)),
		y: make([]float64, len(nlp.RowLower)), g: make([]float64, len(nlp.RowLower)),
	}
	if f.jacobian.source != nil {
		p.entries = make([]float64, max(nlp.Jacobian.Len(), nlp.Hessian.Len()))
	}
	most := len(f.variables) + len(f.rows)
	p.start, p.own.bounds = make([]float64, 0, most), make([]bound, 0, f.countBounds())
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // it must be repeatable
	for k, i := range f.variables {
		start := nlp.Start[i]
		if how.shake > 0 {
			start += how.shake * max(1, abs(start)) * (2*random.Float64() - 1)
		}
		push := p.push()
		if how.stays && start != 0 {
			push = min(push, abs(start)/100)
		}
		p.start = append(p.start, pushInside(start, nlp.Lower[i], nlp.Upper[i], push))
		p.own.addBounds(k, nlp.Lower[i], nlp.Upper[i])
	}
	return p
}

// push is how far inside its bounds a start must lie.
func (p *scaled) push() float64 {
	if p.how.warm || p.how.stays {
		return warmPush
	}
	return 1e-2
}

// pushInside is section 3.6. It stays off the bounds even where rounding would swallow the push.
func pushInside(v, lower, upper, push float64) float64 {
	if lower == -infinity && upper == infinity {
		return v
	}
	return min(max(kkt.Inside(v, lower, upper, push), math.Nextafter(lower, upper)), math.Nextafter(upper, lower))
}

// prepare chooses the scaling and the slacks from the functions at the start. The scratch has the size of the KKT matrix.
func (p *scaled) prepare(scratch []float64) bool {
	f, nlp := p.own.form, p.own.nlp
	gradient, jacobian, curvature := scratch[:len(f.variables)], scratch[len(scratch)-f.jacobian.Len():], scratch[len(f.variables):][:f.hessian.Len()]
	if !p.derivatives(gradient, jacobian, p.start) || nlp.Oracles.Constraints(p.g, p.x) != nil {
		return false
	}
	p.chooseScaling(gradient, jacobian, curvature)
	for k, i := range f.rows {
		lower, upper, scale := nlp.RowLower[i], nlp.RowUpper[i], p.rowScale[k]
		if coincide(lower, upper) {
			p.target[k] = lower
			continue
		}
		relax := p.how.relax * p.unit(k)
		lower, upper = scale*(lower-relax), scale*(upper+relax)
		p.own.addBounds(len(p.start), lower, upper)
		p.own.slacks = append(p.own.slacks, slack{int32(k), -1})
		p.start = append(p.start, pushInside(scale*p.g[i], lower, upper, p.push()))
	}
	return true
}

// chooseScaling scales down what is steep. It also scales up a function that
// is flat to second order, which any tolerance would otherwise pass at once.
func (p *scaled) chooseScaling(gradient, jacobian, curvature []float64) {
	const steepest, flattest, furthest = 100, 1e-2, 1e8
	scaleFor := func(slope float64, flat bool) float64 {
		switch {
		case flat && slope > 0 && slope < flattest && !p.how.keepFlat:
			return min(furthest, 1/slope)
		case p.how.keepSteep:
			return 1
		}
		return max(1/furthest, min(1, steepest/slope))
	}
	f, slope := p.own.form, normInf(gradient)
	if slope < flattest && f.hessian.Len() > 0 {
		if p.hessian(curvature, nil, p.start, 1, make([]float64, len(f.rows))) {
			slope = max(slope, min(steepest, normInf(curvature)))
		}
	}
	if p.objectiveScale = scaleFor(slope, true); p.how.objectiveUnit > 0 {
		p.objectiveScale = 1 / p.how.objectiveUnit
	}
	clear(p.rowScale)
	for k, row := range f.jacobian.Rows {
		p.rowScale[row] = larger(p.rowScale[row], abs(jacobian[k]))
	}
	for k, i := range f.rows {
		if p.rowScale[k] = scaleFor(p.rowScale[k], f.isLinear(k)); p.how.rowUnits != nil && p.how.rowUnits[i] > 0 {
			p.rowScale[k] = 1 / p.how.rowUnits[i]
		}
		p.rowsScaled = p.rowsScaled || p.rowScale[k] != 1
	}
}

// unit is what the violation of a row is measured in: the caller's 1, or less if the row is scaled up.
func (p *scaled) unit(row int) float64 { return 1 / larger(1, p.rowScale[row]) }

func (p *scaled) shape() *shape { return &p.own }

func (p *scaled) setBarrier(float64) bool { return false }

func (p *scaled) moveTo(v []float64) []float64 {
	for k, i := range p.own.variables {
		p.x[i] = v[k]
	}
	return p.x
}

// point returns the caller's variables at v.
func (p *scaled) point(v []float64) []float64 { return slices.Clone(p.moveTo(v)) }

func (p *scaled) values(c, v []float64) (float64, bool) {
	f, err := p.own.nlp.Oracles.Objective(p.moveTo(v))
	if err != nil || p.own.nlp.Oracles.Constraints(p.g, p.x) != nil {
		return 0, false
	}
	for k, i := range p.own.rows {
		miss := p.g[i] - p.target[k]
		if p.how.slop > 0 && p.own.nlp.RowLower[i] == p.own.nlp.RowUpper[i] {
			slop := p.how.slop * p.unit(k)
			miss -= max(-slop, min(slop, miss))
		}
		c[k] = p.rowScale[k]*miss - p.shift[k]
	}
	for k, slack := range p.own.slacks {
		c[slack.row] -= v[len(p.own.variables)+k]
	}
	return p.objectiveScale * f, true
}

func (p *scaled) derivatives(gradient, jacobian, v []float64) bool {
	oracles, x := p.own.nlp.Oracles, p.moveTo(v)
	whole := func(dst []float64) error { return oracles.Jacobian(dst[:p.own.nlp.Jacobian.Len()], x) }
	if oracles.Gradient(p.gradient, x) != nil || !p.own.jacobian.fill(jacobian, p.entries, whole) {
		return false
	}
	clear(gradient)
	for k, i := range p.own.variables {
		gradient[k] = p.objectiveScale * p.gradient[i]
	}
	if p.rowsScaled {
		p.own.jacobian.scaleRows(jacobian, p.rowScale)
	}
	return true
}

func (p *scaled) hessian(entries, diagonal, v []float64, sigma float64, y []float64) bool {
	clear(diagonal)
	for k, i := range p.own.rows {
		p.y[i] = p.rowScale[k] * y[k]
	}
	return p.own.hessian.fill(entries, p.entries, func(dst []float64) error {
		return p.own.nlp.Oracles.Hessian(dst[:p.own.nlp.Hessian.Len()], p.moveTo(v), sigma*p.objectiveScale, p.y)
	})
}

// violation returns the most by which a row, in its unit, lies outside its bounds, beyond the given rounding errors.
func (p *scaled) violation(at *iterate, rounding []float64) float64 {
	return p.violationUpTo(infinity, at, rounding)
}

// violationUpTo is violation, but may stop at any value above enough.
func (p *scaled) violationUpTo(enough float64, at *iterate, rounding []float64) (worst float64) {
	next := 0
	for k, i := range p.own.rows {
		value := at.c[k] + p.shift[k]
		if next < len(p.own.slacks) && int(p.own.slacks[next].row) == k {
			value += at.v[len(p.own.variables)+next]
			next++
		}
		value = value/p.rowScale[k] + p.target[k]
		excess := larger(p.own.nlp.RowLower[i]-value, value-p.own.nlp.RowUpper[i])
		if rounding != nil {
			excess -= rounding[k] / p.rowScale[k]
		}
		if excess <= 0 {
			continue
		}
		if worst = max(worst, excess/p.unit(k)); worst > enough {
			break
		}
	}
	return worst
}

// result returns an iterate in the caller's terms.
func (p *scaled) result(at *iterate, mu float64) outcome {
	n := len(p.x)
	r := solver.Result{
		X: p.point(at.v), Barrier: mu / p.objectiveScale,
		Y: make([]float64, len(p.y)), ZLower: make([]float64, n), ZUpper: make([]float64, n),
	}
	for k, i := range p.own.rows {
		r.Y[i] = at.y[k] * p.rowScale[k] / p.objectiveScale
	}
	for k, b := range p.own.bounds {
		if int(b.index) < len(p.own.variables) {
			sideOf(&r, b)[p.own.variables[b.index]] = at.z[k] / p.objectiveScale
		}
	}
	return outcome{Result: r, objective: at.f / p.objectiveScale, violation: p.violation(at, nil)}
}

func sideOf(m *solver.Result, b bound) []float64 {
	if b.sign > 0 {
		return m.ZLower
	}
	return m.ZUpper
}
