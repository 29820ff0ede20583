package ipm

import "github.com/nlpx-go/nlpx/internal/kernel"

// A direction is a step in all the parts of an iterate.
type direction struct {
	vy      []float64 // v and then y
	v, y, z []float64
}

func newDirection(s *shape) *direction {
	vy := make([]float64, s.size()+len(s.rows))
	return &direction{vy: vy, v: vy[:s.size()], y: vy[s.size():], z: make([]float64, len(s.bounds))}
}

// newStep updates μ and computes the Newton step.
func (m *method) newStep() error {
	m.loadCurvature()
	if err := m.updateBarrier(); err != nil {
		return err
	}
	leastDeltaW := m.leastConvexification()
	err := m.system.factorForDescent(m.mu, leastDeltaW, func() bool {
		if m.barrier.free {
			return m.freeStep()
		}
		return m.newton(m.step, m.at.c)
	})
	if err == nil {
		m.system.foresee(m.step.v)
	}
	return err
}

// newton solves the factored system for the step of the barrier problem, with c as the error in the constraints.
func (m *method) newton(d *direction, c []float64) bool {
	m.aim(m.system.right, d, 1, m.mu, c)
	ok := m.system.solve(d.vy)
	m.completeStep(d)
	return ok
}

// aim fills in the right-hand side for the step that removes the given share
// of the errors in the optimality conditions, and that aims at complementarity
// mu. It begins d.z. The step is linear in share and mu.
func (m *method) aim(right []float64, d *direction, share, mu float64, c []float64) {
	gaps, z, dz := m.at.gaps[:len(m.bounds)], m.at.z[:len(m.bounds)], d.z[:len(m.bounds)]
	kernel.Scale(right[:m.size()], -share, m.residual)
	kernel.Scale(right[m.size():], -share, c)
	for k, b := range m.bounds {
		push := mu/gaps[k] - share*z[k]
		if dz[k] = push; b.alone {
			push -= damping * mu
		}
		right[b.index] += b.sign * push
	}
}

// completeStep finishes d.z once d.v is known, eq. (12).
func (m *method) completeStep(d *direction) {
	gaps, z, dz := m.at.gaps[:len(m.bounds)], m.at.z[:len(m.bounds)], d.z[:len(m.bounds)]
	for k, b := range m.bounds {
		dz[k] -= z[k] / gaps[k] * b.sign * d.v[b.index]
	}
}

// longestSteps returns the primal and dual step lengths that keep a share 1-τ of each gap and multiplier, eq. (15).
func (m *method) longestSteps(d *direction) (primal, dual float64) {
	return m.longestWithin(m.barrier.tau, d)
}

func (m *method) longestWithin(tau float64, d *direction) (primal, dual float64) {
	primal, dual = 1, 1
	for k, b := range m.bounds {
		if change := b.sign * d.v[b.index]; primal*change < -tau*m.at.gaps[k] {
			primal = -tau * m.at.gaps[k] / change
		}
		if dual*d.z[k] < -tau*m.at.z[k] {
			dual = -tau * m.at.z[k] / d.z[k]
		}
	}
	return primal, dual
}

// slope returns the derivative of the barrier function along d.
func (m *method) slope(d *direction) float64 {
	slope := kernel.Dot(m.gradient, d.v)
	for k, b := range m.bounds {
		change := b.sign * d.v[b.index]
		if slope -= m.mu * change / m.at.gaps[k]; b.alone {
			slope += m.mu * damping * change
		}
	}
	return slope
}
