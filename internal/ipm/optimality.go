package ipm

import "math"

// Violations of the unscaled constraints up to which a point is solved, and acceptable.
const (
	solvedViolation     = 1e-7
	acceptableViolation = 9e-7
)

// drifting is the drift above which a point is no answer, however small its slope.
const drifting = 1e-3

// digits is the relative error that rounding may leave in a variable.
const digits = 2 * epsilon

// beyondRounding returns a gap less the last few digits of the bound.
func (b bound) beyondRounding(gap float64) float64 { return larger(0, gap-4*epsilon*abs(b.at)) }

// product returns gap k times its multiplier.
func (m *method) product(k int) float64 {
	return m.at.z[k] * m.bounds[k].beyondRounding(m.at.gaps[k])
}

// optimalityError is E_μ of eq. (5).
func (m *method) optimalityError(mu float64) float64 {
	const usual = 100 // s_max
	at, centrality := m.at, 0.0
	for k, gap := range at.gaps {
		centrality = larger(larger(centrality, m.product(k)-mu), mu-gap*at.z[k])
	}
	z := norm1(at.z)
	dualScale := max(1, (norm1(at.y)+z)/float64(max(1, len(at.y)+len(at.z)))/usual)
	boundScale := max(1, z/float64(max(1, len(at.z)))/usual)
	return max(normInf(m.residual)/dualScale, normInf(at.c), centrality/boundScale)
}

// A verdict holds the errors of an iterate in the caller's units, beyond what rounding explains.
type verdict struct {
	// dual is relative to the size of its terms, and gap to that of the objective, where those exceed 1.
	dual, violation, gap float64
	// scaled is E_0, less rounding.
	scaled float64
	// drift is the share of the objective that doubling one variable would gain, by a slope that nothing opposes.
	drift float64
}

// A judge decides whether iterates are optimal.
type judge struct {
	p *scaled
	// For each entry of the dual residual, the size of its terms and its rounding error; for each row, the latter.
	terms, noise, rowNoise []float64
}

func newJudge(p *scaled) *judge {
	n := p.own.size()
	return &judge{p: p, terms: make([]float64, n), noise: make([]float64, n), rowNoise: make([]float64, len(p.own.rows))}
}

// measure estimates rounding errors as the change that the last digit of each variable makes.
func (j *judge) measure(m *method) {
	at, n := m.at, len(m.variables)
	clear(j.noise)
	clear(j.rowNoise)
	for i, g := range m.gradient {
		j.terms[i] = abs(g)
	}
	for k, value := range m.jacobianValues {
		row, col := m.jacobian.Rows[k], m.jacobian.Cols[k]
		j.terms[col] = larger(j.terms[col], abs(value*at.y[row]))
		j.rowNoise[row] += digits * abs(value*at.v[col])
	}
	for k, slack := range m.slacks {
		j.terms[n+k] = abs(at.y[slack.row])
	}
	// The Hessian is that of the last step, which is near enough.
	for k, value := range m.system.hessian {
		row, col := m.hessian.Rows[k], m.hessian.Cols[k]
		if j.noise[row] += digits * abs(value*at.v[col]); row != col {
			j.noise[col] += digits * abs(value*at.v[row])
		}
	}
}

// isFar reports whether the scaled error is sure to exceed a tolerance, which is much cheaper to tell than a verdict.
func (j *judge) isFar(m *method, tolerance float64) bool {
	allowed := tolerance * max(1, max(j.p.objectiveScale, abs(m.at.f))/100)
	for k := range m.bounds {
		if m.product(k) > allowed {
			return true
		}
	}
	worst, miss := 0, 0.0
	for row, c := range m.at.c {
		if c = abs(c + j.p.shift[row]); c > miss {
			worst, miss = row, c
		}
	}
	for k, end := m.jacobian.span(int32(worst), int32(worst)); k < end; k++ {
		miss -= digits * abs(m.jacobianValues[k]*m.at.v[m.jacobian.Cols[k]])
	}
	return miss > tolerance
}

func (j *judge) verdict(m *method) (v verdict) {
	j.measure(m)
	unit, n := j.p.objectiveScale, len(m.variables)
	size := max(unit, abs(m.at.f))
	for i, r := range m.residual {
		r, own := abs(r)-j.noise[i], unit
		if i >= n {
			own /= j.p.rowScale[m.slacks[i-n].row]
		}
		v.dual, v.scaled = max(v.dual, r/larger(own, j.terms[i])), larger(v.scaled, r/larger(1, j.terms[i]/100))
		if r > j.terms[i]/100 {
			v.drift = max(v.drift, -math.Copysign(r, m.residual[i])*m.at.v[i]/size)
		}
	}
	for row, c := range m.at.c {
		v.scaled = max(v.scaled, abs(c+j.p.shift[row])-j.rowNoise[row])
	}
	product := 0.0
	for k := range m.bounds {
		product = max(product, m.product(k))
	}
	v.gap, v.scaled = product/size, max(v.scaled, product/max(1, size/100))
	if v.violation = j.p.violation(m.at, j.rowNoise); math.IsNaN(v.dual + v.scaled + v.gap + v.violation) {
		v.scaled = infinity
	}
	return v
}

// within reports whether the scaled error meets a tolerance, and the unscaled ones are near it.
func (v verdict) within(tolerance, violation float64) bool {
	return v.scaled <= tolerance && v.drift <= max(drifting, tolerance) && max(v.dual, v.gap) <= 100*tolerance && v.violation <= max(violation, tolerance/100)
}
