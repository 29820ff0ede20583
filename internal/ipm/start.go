package ipm

import (
	"github.com/nlpx-go/nlpx/internal/kernel"
)

// newIterateOf returns the method at the start of a problem, without multipliers.
func (r *run) newIterateOf(p *scaled) (*method, error) {
	factor, err := r.newFactor(p.own.form)
	if err != nil {
		return nil, err
	}
	if !p.prepare() {
		return nil, errStart
	}
	m := newMethod(r, p, newSystem(r, &p.own, factor))
	copy(m.at.v, p.start)
	if !m.evaluate(m.at) || !m.differentiate(m.at) {
		return nil, errStart
	}
	return m, nil
}

// begin returns the method at its first iterate.
func (r *run) begin(p *scaled, how strategy) (*method, error) {
	m, err := r.newIterateOf(p)
	if err != nil {
		return nil, err
	}
	m.mu = r.firstMu
	if how.warm && fits(p.own.nlp) {
		m.startWarm(p)
	} else {
		for k := range m.at.z {
			m.at.z[k] = 1
		}
		// Only the Hessian has need of an estimate, since a Newton step finds y afresh.
		if m.allLinear {
			m.updateResidual(m.at)
		} else if err := m.estimateMultipliers(); err != nil {
			return nil, err
		}
	}
	if m.barrier.gentle = !how.warm && m.hasCusp(); m.barrier.gentle {
		m.mu *= 10
	}
	m.startBarrier(!how.monotone)
	m.startSearch(100)
	return m, nil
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
	if _, err := s.factorWith(0, 1, 0); err != nil || !s.factored {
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
