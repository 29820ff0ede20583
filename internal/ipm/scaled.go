package ipm

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// scaled is the caller's problem, with a slack for each inequality, and its objective scaled as in section 3.8.
type scaled struct {
	own            shape
	how            strategy
	objectiveScale float64
	// target is what each row must equal, less its slack.
	target []float64
	// shift is what each row may miss that by; see [opening].
	shift []float64
	start []float64

	// The caller's vectors, with the fixed variables and free rows.
	x, y, g, gradient, entries []float64
}

func newScaled(f *form, how strategy) *scaled {
	nlp := f.nlp
	p := &scaled{
		own: shape{form: f}, how: how, objectiveScale: 1,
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
		if how.retry {
			const shake = 0.1
			start += shake * max(1, abs(start)) * (2*random.Float64() - 1)
		}
		p.start = append(p.start, pushInside(start, nlp.Lower[i], nlp.Upper[i], how.push))
		p.own.addBounds(k, nlp.Lower[i], nlp.Upper[i])
	}
	return p
}

// pushInside is section 3.6. It stays off the bounds even where rounding would swallow the push.
func pushInside(v, lower, upper, push float64) float64 {
	if lower == -infinity && upper == infinity {
		return v
	}
	return min(max(kkt.Inside(v, lower, upper, push), math.Nextafter(lower, upper)), math.Nextafter(upper, lower))
}

// prepare chooses the scaling and the slacks from the functions at the start.
func (p *scaled) prepare() bool {
	const steepest, least = 100, 1e-8
	f, nlp := p.own.form, p.own.nlp
	if nlp.Oracles.Gradient(p.gradient, p.moveTo(p.start)) != nil || nlp.Oracles.Constraints(p.g, p.x) != nil {
		return false
	}
	// The units of the problem do not foresee a steep start.
	for _, i := range f.variables {
		if slope := abs(p.gradient[i]); slope*p.objectiveScale > steepest && !p.how.unscaled {
			p.objectiveScale = max(least, steepest/slope)
		}
	}
	for k, i := range f.rows {
		lower, upper := nlp.RowLower[i], nlp.RowUpper[i]
		if kkt.Coincide(lower, upper) {
			p.target[k] = lower
			continue
		}
		if !f.isLinear(k) { // rounding is all the interior that x² ≤ 0 has
			lower, upper = lower-kkt.Rounding/2, upper+kkt.Rounding/2
		}
		p.own.addBounds(len(p.start), lower, upper)
		p.own.slacks = append(p.own.slacks, slack{int32(k), -1})
		p.start = append(p.start, pushInside(p.g[i], lower, upper, p.how.push))
	}
	return true
}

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
		c[k] = p.g[i] - p.target[k] - p.shift[k]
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
	return true
}

func (p *scaled) hessian(entries, diagonal, v []float64, sigma float64, y []float64) bool {
	clear(diagonal)
	for k, i := range p.own.rows {
		p.y[i] = y[k]
	}
	return p.own.hessian.fill(entries, p.entries, func(dst []float64) error {
		return p.own.nlp.Oracles.Hessian(dst[:p.own.nlp.Hessian.Len()], p.moveTo(v), sigma*p.objectiveScale, p.y)
	})
}

// violation returns the most by which a row lies outside its bounds.
func (p *scaled) violation(at *iterate) (worst float64) {
	next := 0
	for k, i := range p.own.rows {
		value := at.c[k] + p.shift[k] + p.target[k]
		if next < len(p.own.slacks) && int(p.own.slacks[next].row) == k {
			value += at.v[len(p.own.variables)+next]
			next++
		}
		worst = larger(worst, larger(p.own.nlp.RowLower[i]-value, value-p.own.nlp.RowUpper[i]))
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
		r.Y[i] = at.y[k] / p.objectiveScale
	}
	for k, b := range p.own.bounds {
		if int(b.index) < len(p.own.variables) {
			sideOf(&r, b)[p.own.variables[b.index]] = at.z[k] / p.objectiveScale
		}
	}
	return outcome{Result: r, objective: at.f / p.objectiveScale, violation: p.violation(at)}
}

func sideOf(m *solver.Result, b bound) []float64 {
	if b.sign > 0 {
		return m.ZLower
	}
	return m.ZUpper
}
