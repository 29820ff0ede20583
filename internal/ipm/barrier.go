package ipm

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// barrierState steers μ. In the free mode each step chooses its own. When that
// stops reducing the optimality error, μ is held until its barrier problem is
// solved and lowered monotonely, until the error is below where it was.
type barrierState struct {
	adaptive, free bool
	// gentle keeps to the monotone mode, and lowers a large μ slowly.
	gentle      bool
	least, most float64
	tau         float64
	// recent has the optimality errors of the last steps that made progress.
	recent           []float64
	affine, centring *direction
}

// startBarrier takes the complementarity that the solve must reach.
func (m *method) startBarrier(adaptive bool, tolerance float64) {
	b := &m.barrier
	b.adaptive = adaptive && !b.gentle && len(m.bounds) > 0
	b.free, b.recent = b.adaptive, nil
	b.least, b.most = min(m.tolerance/20, 10*tolerance), 1e3*max(m.mu, m.complementarity())
	if b.adaptive && b.affine == nil {
		b.affine, b.centring = newDirection(m.shape), newDirection(m.shape)
	}
	b.tau = max(0.99, 1-m.mu)
}

// complementarity returns the mean product of a gap and its multiplier.
func (m *method) complementarity() float64 {
	return kernel.Dot(m.at.gaps, m.at.z) / float64(max(1, len(m.bounds)))
}

func (m *method) setMu(mu float64) {
	m.mu = max(m.barrier.least, min(m.barrier.most, mu))
	m.barrier.tau = max(0.99, 1-m.mu) // eq. (8)
	m.search.restart()
	if m.problem.setBarrier(m.mu) {
		m.evaluate(m.at)
		m.differentiate(m.at)
	}
}

func (m *method) updateBarrier() error {
	b, stalled := &m.barrier, m.search.stalled()
	if b.adaptive && !m.search.watching() {
		if progress := m.makesProgress() && !stalled; progress {
			b.free = true
		} else if b.free {
			b.free, stalled = false, false
			m.setMu(0.8 * m.complementarity())
		}
	}
	if b.free {
		return nil
	}
	return m.lowerBarrier(stalled)
}

// lowerBarrier is eq. (7), for as long as the barrier problem counts as solved.
func (m *method) lowerBarrier(stalled bool) error {
	const large = 1e-3
	for {
		enough, next := 10*m.mu, min(0.2*m.mu, math.Pow(m.mu, 1.5))
		if m.barrier.gentle && m.mu > large {
			enough, next = m.mu, m.mu/2
		}
		switch {
		case m.mu <= m.barrier.least && stalled, math.IsNaN(m.mu), math.IsInf(m.mu, 1): // the last two never fall
			return errStuck
		case m.mu <= m.barrier.least || !stalled && m.optimalityError(m.mu) > enough:
			return nil
		}
		m.setMu(next)
		stalled = false
	}
}

// makesProgress is the test of Algorithm A of Nocedal, Wächter and Waltz. It remembers an error that passes.
func (m *method) makesProgress() bool {
	const remembered, reduction = 4, 0.9999
	b := &m.barrier
	dual, primal := m.squaredErrors()
	current := dual + primal + m.squaredProducts(nil, nil, 0, 0, 0)
	if len(b.recent) == remembered {
		if !(current <= reduction*slices.Max(b.recent)) {
			return false
		}
		b.recent = slices.Delete(b.recent, 0, 1)
	}
	b.recent = append(b.recent, current)
	return true
}

// squaredErrors returns the mean squares of the dual and the primal residual.
func (m *method) squaredErrors() (dual, primal float64) {
	meanSquare := func(x []float64) float64 { return kernel.Dot(x, x) / float64(max(1, len(x))) }
	return meanSquare(m.residual), meanSquare(m.at.c)
}

// squaredProducts returns the mean square of complementarity after steps of these lengths along affine + mu·centring.
func (m *method) squaredProducts(affine, centring *direction, mu, primal, dual float64) (sum float64) {
	for k, b := range m.bounds {
		gap, z := m.at.gaps[k], m.at.z[k]
		if affine != nil {
			gap += primal * b.sign * (affine.v[b.index] + mu*centring.v[b.index])
			z += dual * (affine.z[k] + mu*centring.z[k])
		}
		sum += gap * z * gap * z
	}
	return sum / float64(len(m.bounds))
}

// freeStep chooses the μ whose step promises the least optimality error: the
// quality function of Nocedal, Wächter and Waltz, section 4.
func (m *method) freeStep() bool {
	b := &m.barrier
	if !m.newton(b.affine, 1, 0, m.at.c) || !m.newton(b.centring, 0, 1, m.at.c) {
		return false
	}
	dualError, primalError := m.squaredErrors()
	mean := m.complementarity()
	quality := func(mu float64) float64 {
		primal, dual := m.longestBlended(mu, max(0.99, 1-mean))
		return (1-dual)*(1-dual)*dualError + (1-primal)*(1-primal)*primalError + m.squaredProducts(b.affine, b.centring, mu, primal, dual)
	}
	// Far from the optimum a step promises too much, so μ may plunge only close to it.
	lo, hi := max(1e-6, min(0.01, m.optimalityError(0)))*mean, mean
	if quality(0.99*mean) > quality(mean) {
		lo, hi = mean, 100*mean
	}
	m.setMu(goldenSection(quality, max(b.least, min(lo, b.most)), max(b.least, min(hi, b.most))))
	advance(m.step.vy, b.affine.vy, m.mu, b.centring.vy)
	advance(m.step.z, b.affine.z, m.mu, b.centring.z)
	return true
}

// longestBlended is longestSteps for affine + mu·centring.
func (m *method) longestBlended(mu, tau float64) (primal, dual float64) {
	affine, centring := m.barrier.affine, m.barrier.centring
	primal, dual = 1, 1
	for k, b := range m.bounds {
		if change := b.sign * (affine.v[b.index] + mu*centring.v[b.index]); primal*change < -tau*m.at.gaps[k] {
			primal = -tau * m.at.gaps[k] / change
		}
		if change := affine.z[k] + mu*centring.z[k]; dual*change < -tau*m.at.z[k] {
			dual = -tau * m.at.z[k] / change
		}
	}
	return primal, dual
}

// goldenSection roughly minimizes f between lo and hi, ends included.
func goldenSection(f func(float64) float64, lo, hi float64) float64 {
	const rounds, ratio = 8, 0.381966
	if lo >= hi {
		return lo
	}
	a, b := lo, hi
	x, y := a+ratio*(b-a), b-ratio*(b-a)
	fx, fy := f(x), f(y)
	for range rounds {
		if fx > fy {
			a, x, fx = x, y, fy
			y = b - ratio*(b-a)
			fy = f(y)
		} else {
			b, y, fy = y, x, fx
			x = a + ratio*(b-a)
			fx = f(x)
		}
	}
	if fy < fx {
		x, fx = y, fy
	}
	switch {
	case a == lo && f(lo) < fx:
		return lo
	case b == hi && f(hi) < fx:
		return hi
	}
	return x
}
