package ipm

import (
	"github.com/nlpx-go/nlpx/internal/kernel"
)

// escape moves off a stationary point along a direction of negative curvature
// that keeps to the constraints, and reports whether there was one.
func (m *method) escape() bool {
	// A last step that needed no correction has shown the curvature to be positive.
	if m.memory != nil || m.system.deltaW == 0 && m.search.trials > 0 {
		return false
	}
	m.loadCurvature()
	curvature, ok := m.negativeCurvature(m.step)
	if !ok {
		return false
	}
	// Off the constraints, the Lagrangian tells to second order what the objective would be on them.
	lagrangian := func(it *iterate) float64 { return it.phi(m.mu) + kernel.Dot(m.at.y, it.c) }
	here := lagrangian(m.at)
	noise := 1e-3*m.tolerance + 1e3*epsilon*abs(here)
	clear(m.step.y)
	clear(m.step.z)
	m.barrier.tau = 0.9
	for alpha := 1.0; -curvature*alpha*alpha/4 > noise; alpha /= 2 {
		for range 2 {
			kernel.Scale(m.step.v, -1, m.step.v)
			if longest, _ := m.longestSteps(m.step); alpha <= longest && m.try(m.step, alpha) &&
				lagrangian(m.trial) < here+curvature*alpha*alpha/4 && m.accept(m.step, alpha) {
				m.reopenBarrier(-curvature * alpha * alpha)
				return true
			}
		}
	}
	return false
}

// reopenBarrier raises μ, so that the next steps have room, but not by enough to undo the gain.
func (m *method) reopenBarrier(gain float64) {
	m.setMu(max(m.mu, min(1e-3, 1e-2*gain/float64(1+len(m.bounds)))))
	for k, gap := range m.at.gaps {
		m.at.z[k] = max(m.at.z[k], m.mu/gap)
	}
	m.updateResidual(m.at)
}

// negativeCurvature finds, by inverse iteration, a direction of length 1 in the
// null space of the constraints along which the Hessian is clearly negative.
func (m *method) negativeCurvature(d *direction) (curvature float64, ok bool) {
	const rounds, deltaC = 40, 1e-10
	s := m.system
	// Curvature below this share of the largest may be error in the multipliers.
	floor := 1e-7 * max(1e-2, normInf(s.hessian))
	shift := floor
	for ; ; shift *= 4 {
		inertia, err := s.factorWith(shift, 1, deltaC)
		if err != nil || shift > 1e12*floor {
			return 0, false
		}
		if inertia.Negative <= len(m.rows) {
			break
		}
	}
	if shift == floor {
		return 0, false
	}
	fillAtRandom(d.v, 3, uint64(m.iterations))
	for range rounds {
		clear(s.right)
		copy(s.right, d.v)
		s.solve(d.vy)
		normalize(d.v, d.v)
		s.multiplyCurvature(m.scratch, s.diagonal, d.v)
		// The least eigenvalue lies between -shift and a quarter of that.
		if curvature = kernel.Dot(m.scratch, d.v); curvature < -shift/8 {
			break
		}
	}
	return curvature, curvature < -floor/8
}
