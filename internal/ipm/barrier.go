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
	recent []float64
	steps  *freeState
}

func (m *method) startBarrier(adaptive bool) {
	b := &m.barrier
	b.adaptive = adaptive && !b.gentle && len(m.bounds) > 0
	b.free, b.recent = b.adaptive, nil
	b.least, b.most = m.tolerance/100, 1e3*max(m.mu, m.complementarity())
	if b.adaptive && b.steps == nil {
		b.steps = newFreeState(m.shape)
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
	if b.adaptive {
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
	current := dual + primal + m.squaredProducts()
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

// squaredProducts returns the mean square of complementarity.
func (m *method) squaredProducts() (sum float64) {
	for k, gap := range m.at.gaps {
		product := gap * m.at.z[k]
		sum += product * product
	}
	return sum / float64(len(m.bounds))
}
