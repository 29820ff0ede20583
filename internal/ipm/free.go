package ipm

// freeState is what steps that choose their own μ need.
type freeState struct {
	affine, centring *direction
	quality          quality
	// If bent is set, the step is no plain Newton step: bend has what it adds to
	// the change of each multiplier, and plainMu is the μ to fall back on.
	bent    bool
	bend    []float64
	plainMu float64
}

func newFreeState(s *shape) *freeState {
	return &freeState{affine: newDirection(s), centring: newDirection(s), bend: make([]float64, len(s.bounds))}
}

// freeStep takes the step that promises the least optimality error. Its parts
// go unrefined, since only their sum needs to be exact.
func (m *method) freeStep() bool {
	f, s := m.barrier.steps, m.system
	m.aim(s.right, f.affine, 1, 0, m.at.c)
	m.aim(s.residual, f.centring, 0, 1, m.at.c)
	s.solvePair(f.affine.vy, f.centring.vy, s.right, s.residual)
	m.completeStep(f.affine)
	m.completeStep(f.centring)
	f.quality.dualError, f.quality.primalError = m.squaredErrors()
	lo, mean := m.muRange()
	mu, promise := m.bestMu(f.affine, lo, mean)
	f.plainMu = mu

	base := m.search.corrected
	m.bendToSecondOrder(base)
	bentMu, bentPromise := m.bestMu(base, lo, mean)
	if f.bent = bentPromise < promise; f.bent {
		mu = bentMu
	} else {
		base = f.affine
		clear(f.bend)
	}
	advance(m.step.vy, base.vy, mu, f.centring.vy)
	if s.isDense() {
		advance(m.step.z, base.z, mu, f.centring.z)
		m.bendToCentre(mu)
	}
	m.aim(s.right, m.step, 1, mu, m.at.c)
	m.addBend(s.right, m.step, f.bend)
	if !s.refine(m.step.vy) {
		return false
	}
	m.completeStep(m.step)
	m.setMu(mu)
	return true
}

// muRange returns how far μ may fall, and the mean complementarity.
func (m *method) muRange() (lo, mean float64) {
	mean, optimality := m.complementarity(), m.optimalityError(0)
	// Far from the optimum a step promises too much, so μ may plunge only close to it.
	lo = max(1e-6, min(0.01, optimality)) * mean
	// Where the curvature stays negative the way is still long, and iterates that near their bounds would jam there.
	if m.system.deltaW > 0 && m.system.correction.convexified && !m.settling.hasRecurred() {
		lo = max(lo, min(mean, optimality/10))
	}
	return lo, mean
}

// bestMu returns the μ for which base + μ·centring promises the least error, and that error.
func (m *method) bestMu(base *direction, lo, mean float64) (mu, promise float64) {
	const mostGrowth, nearlyFeasible = 3, 0.1
	b, q := &m.barrier, &m.barrier.steps.quality
	most := b.most
	// A large first μ would pull a good start to the centre, from where it may find a worse optimum.
	if m.iterations == 0 && normInf(m.at.c) <= nearlyFeasible {
		most = min(most, m.mu)
	}
	allowed := func(mu float64) float64 { return max(b.least, min(mu, most)) }
	q.tau = max(0.99, 1-mean)
	q.prepare(m, base, b.steps.centring, min(lo, 0.99*mean, allowed(lo)), max(mean, allowed(mostGrowth*mean)))
	hi := mean
	if q.at(0.99*mean) > q.at(mean) {
		lo, hi = mean, mostGrowth*mean
	}
	mu = goldenSection(q.at, allowed(lo), allowed(hi))
	return mu, q.at(mu)
}

// tryBent takes a bent step in full, if there is one. It need not descend, so
// where it fails, the plain step replaces it for the line search.
func (m *method) tryBent() (taken bool, err error) {
	f := m.barrier.steps
	if !m.barrier.free || !f.bent {
		return false, nil
	}
	from := m.baseHere()
	if alpha := m.firstStep(); m.try(m.step, alpha) && m.passes(from, alpha) && m.finish(from, m.step, alpha, alpha) {
		return true, nil
	}
	m.search.trials = 0
	if m.setMu(f.plainMu); !m.newton(m.step, m.at.c) {
		return false, errNoStep
	}
	return false, nil
}
