package ipm

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// leave moves off a stationary point that is no minimum, and reports whether it did.
func (m *method) leave() bool {
	lastStep := slices.Clone(m.step.v)
	return m.escape() || m.hessian.Len() > 0 && (m.slide(lastStep) || m.slideWhereFlat())
}

// slide looks along d for a point that is feasible and clearly better. Newton's
// method creeps up to an inflection, such as that of x³, and no derivative up
// to the second tells that from a minimum.
func (m *method) slide(d []float64) bool {
	size := normInf(d)
	if size == 0 || !isFinite(size) {
		return false
	}
	clear(m.step.vy)
	clear(m.step.z)
	kernel.Scale(m.step.v, 1/size, d)
	// Nearing a bound gains up to the duality gap, which proves nothing.
	worthwhile := 10 * (kernel.Dot(m.at.gaps, m.at.z) + m.tolerance*max(1, abs(m.at.f)))
	for _, alpha := range [...]float64{0.01, 0.1, 1} {
		advance(m.trial.v, m.at.v, alpha, m.step.v)
		for k, b := range m.bounds {
			if least := m.at.gaps[k] / 10; b.sign*(m.trial.v[b.index]-b.at) < least {
				m.trial.v[b.index] = b.at + b.sign*least
			}
		}
		if !m.evaluate(m.trial) || m.trial.theta > m.at.theta+m.tolerance/100 {
			return false
		}
		gain := m.at.f - m.trial.f
		if gain < -worthwhile {
			return false // what lies beyond a rise is another basin
		}
		if gain > worthwhile+norm1(m.at.y)*m.at.theta && m.accept(m.step, alpha) {
			m.reopenBarrier(gain)
			return true
		}
	}
	return false
}

// slideWhereFlat slides both ways along a direction of least curvature, which
// solving with the nearly singular factors brings out of a random vector.
func (m *method) slideWhereFlat() bool {
	const rounds, flat = 3, 1e3
	if !m.system.factored {
		return false
	}
	d := m.step
	fillAtRandom(d.v, 4, uint64(m.iterations))
	for range rounds {
		clear(m.system.right)
		kernel.Scale(m.system.right[:len(d.v)], 1/normInf(d.v), d.v)
		if m.system.solveOnce(d.vy, m.system.right); !(normInf(d.v) > flat/max(1, 10*flat*m.system.deltaW)) {
			return false
		}
	}
	ahead, back := slices.Clone(d.v), make([]float64, len(d.v))
	kernel.Scale(back, -1, ahead)
	return m.slide(ahead) || m.slide(back)
}
