package ipm

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// warmPush is how far inside its bounds a warm start must lie.
const warmPush = 1e-9

// begin returns the method at its first iterate.
func (r *run) begin(p *scaled, how strategy) (*method, error) {
	factor, err := r.newFactor(p.own.form)
	if err != nil {
		return nil, err
	}
	if !p.prepare(factor.values) {
		return nil, errStart
	}
	m := newMethod(r, p, newSystem(r, &p.own, factor))
	copy(m.at.v, p.start)
	if !m.evaluate(m.at) || !m.differentiate(m.at) {
		return nil, errStart
	}
	m.mu = r.firstMu
	if how.warm && fits(p.own.nlp) {
		m.startWarm(p)
	} else {
		for k := range m.at.z {
			m.at.z[k] = 1
		}
		// Only the Hessian has need of an estimate, since a Newton step finds y afresh.
		if m.hasOnlyLinearRows() {
			m.updateResidual(m.at)
		} else if err := m.estimateMultipliers(); err != nil {
			return nil, err
		}
	}
	if m.barrier.gentle = !how.warm && m.hasCusp(); m.barrier.gentle {
		m.mu *= 10
	}
	m.startBarrier(!how.monotone, r.tolerance*p.objectiveScale)
	m.startSearch(1e4)
	return m, nil
}

func fits(p *solver.NLP) bool {
	w := p.Warm
	return len(w.Y) == len(p.RowLower) && len(w.ZLower) == len(p.Start) && len(w.ZUpper) == len(p.Start) &&
		kernel.AllFinite(w.Y) && kernel.AllFinite(w.ZLower) && kernel.AllFinite(w.ZUpper) && isFinite(w.Barrier)
}

// estimateMultipliers sets y by least squares, eq. (36), or to zero if that is unreliable.
func (m *method) estimateMultipliers() error {
	const largest = 1e3
	clear(m.at.y)
	m.updateResidual(m.at)
	if len(m.rows) == 0 || normInf(m.residual) == 0 {
		return nil
	}
	s := m.system
	clear(s.hessian)
	for i := range s.diagonal {
		s.diagonal[i] = 1
	}
	s.lowRank = nil
	if _, err := s.factorWith(0, 0); err != nil {
		return err
	}
	clear(s.right)
	kernel.Axpy(s.right[:m.size()], -1, m.residual)
	if s.solve(m.step.vy) && normInf(m.step.y) <= largest {
		copy(m.at.y, m.step.y)
		m.updateResidual(m.at)
	}
	return nil
}

// startWarm takes over the multipliers and the barrier of an earlier solve.
// That ended against its bounds, where a step cannot turn. So the barrier is
// raised in step with how far the point is from optimal now, and each bound is
// moved back to the central path by whichever of its gap and multiplier is the smaller.
func (m *method) startWarm(p *scaled) {
	warm, at, n := p.own.nlp.Warm, m.at, len(m.variables)
	for k, i := range m.rows {
		at.y[k] = warm.Y[i] * p.objectiveScale / p.rowScale[k]
	}
	for k, b := range m.bounds {
		if int(b.index) < n {
			at.z[k] = max(0, sideOf(warm, b)[m.variables[b.index]]*p.objectiveScale)
		} else {
			at.z[k] = max(0, -b.sign*at.y[m.slacks[int(b.index)-n].row])
		}
	}
	m.updateResidual(at)
	const share, most = 1e-2, 1e-3
	m.mu = max(warm.Barrier*p.objectiveScale, m.tolerance/10, min(most, share*max(normInf(m.residual), normInf(at.c))))

	m.trial.copyFrom(at)
	room := slices.Repeat([]float64{infinity}, m.size())
	for k, b := range m.bounds {
		if !b.alone {
			room[b.index] = max(at.gaps[k], finiteOrZero(room[b.index]))
		}
	}
	for k, b := range m.bounds {
		if gap := min(m.mu/max(at.z[k], math.Sqrt(m.mu)), room[b.index]/4); gap > at.gaps[k] {
			m.trial.v[b.index] = b.at + b.sign*gap
		}
	}
	if m.evaluate(m.trial) && m.differentiate(m.trial) {
		m.at, m.trial = m.trial, m.at
	} else {
		m.differentiate(m.at)
	}
	for k, gap := range m.at.gaps {
		m.at.z[k] = max(m.at.z[k], m.mu/gap)
	}
	m.updateResidual(m.at)
}

func finiteOrZero(v float64) float64 {
	if isFinite(v) {
		return v
	}
	return 0
}
