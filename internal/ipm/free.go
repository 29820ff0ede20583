package ipm

import "github.com/nlpx-go/nlpx/internal/kernel"

// freeState is what steps that choose their own μ need.
type freeState struct {
	affine, centring *direction
	quality          quality
}

func newFreeState(s *shape) *freeState {
	return &freeState{affine: newDirection(s), centring: newDirection(s)}
}

// freeStep chooses the μ whose step promises the least optimality error.
func (m *method) freeStep() bool {
	f, s := m.barrier.steps, m.system
	m.aim(s.right, f.affine, 1, 0, m.at.c)
	m.aim(s.residual, f.centring, 0, 1, m.at.c)
	s.solvePair(f.affine.vy, f.centring.vy, s.right, s.residual)
	m.completeStep(f.affine)
	m.completeStep(f.centring)
	f.quality.dualError, f.quality.primalError = m.squaredErrors()
	mu, _ := m.bestMu(f.affine)
	return m.blend(f.affine, mu)
}

// bestMu returns the μ for which base + μ·centring promises the least error, and that error.
func (m *method) bestMu(base *direction) (mu, promise float64) {
	b, mean := &m.barrier, m.complementarity()
	q := &b.steps.quality
	allowed := func(mu float64) float64 { return max(b.least, min(mu, b.most)) }
	// Far from the optimum a step promises too much, so μ may plunge only close to it.
	lo, hi := max(1e-6, min(0.01, m.optimalityError(0)))*mean, mean
	q.tau = max(0.99, 1-mean)
	q.prepare(m, base, b.steps.centring, min(lo, allowed(lo)), max(hi, allowed(hi)))
	if q.at(0.99*mean) > q.at(mean) {
		lo, hi = mean, 100*mean
		q.prepare(m, base, b.steps.centring, allowed(lo), allowed(hi))
	}
	mu = goldenSection(q.at, allowed(lo), allowed(hi))
	return mu, q.at(mu)
}

// blend makes base + mu·centring the step. Its parts come unrefined, since only their sum needs to be exact.
func (m *method) blend(base *direction, mu float64) bool {
	f := m.barrier.steps
	m.aim(m.system.right, m.step, 1, mu, m.at.c)
	copy(m.step.vy, base.vy)
	kernel.Axpy(m.step.vy, mu, f.centring.vy)
	if !m.system.refine(m.step.vy) {
		return false
	}
	m.completeStep(m.step)
	m.setMu(mu)
	return true
}
