package ipm

import "github.com/nlpx-go/nlpx/internal/kernel"

// addBend changes a step that is being aimed, so that it moves each multiplier by so much more.
func (m *method) addBend(right []float64, d *direction, bend []float64) {
	for k, b := range m.bounds {
		d.z[k] += bend[k]
		right[b.index] += b.sign * bend[k]
	}
}

// bendToSecondOrder makes d the affine step with the corrector of Mehrotra,
// SIAM J. Optim. 2 (1992), which allows for the product of the changes of a gap
// and its multiplier. Only the share of it that the bounds permit counts.
func (m *method) bendToSecondOrder(d *direction) {
	f, s := m.barrier.steps, m.system
	primal, dual := m.longestWithin(f.quality.tau, f.affine)
	share := min(primal, dual)
	for k, b := range m.bounds {
		f.bend[k] = -share * b.sign * f.affine.v[b.index] * f.affine.z[k] / m.at.gaps[k]
	}
	m.aim(s.right, d, 1, 0, m.at.c)
	m.addBend(s.right, d, f.bend)
	s.solveOnce(d.vy, s.right)
	m.completeStep(d)
}

// bendToCentre lengthens a step that a few bounds cut short, by the correctors
// of Gondzio, Comput. Optim. Appl. 6 (1996): at a longer step, the products that
// would lie far from mu are aimed back towards it. Each costs a solve.
func (m *method) bendToCentre(mu float64) {
	const rounds, long, spread = 2, 0.9, 10
	f, s := m.barrier.steps, m.system
	// The parts of the step have served, so they lend their room.
	corrector, blend, bend := f.affine, m.search.corrected, f.centring.z
	primal, dual := m.longestWithin(f.quality.tau, m.step)
	for round := 0; round < rounds && min(primal, dual) <= long; round++ {
		wantPrimal, wantDual := min(1, 1.5*primal+0.3), min(1, 1.5*dual+0.3)
		for k, b := range m.bounds {
			product := (m.at.gaps[k] + wantPrimal*b.sign*m.step.v[b.index]) * (m.at.z[k] + wantDual*m.step.z[k])
			bend[k] = larger(-spread*mu, larger(mu/spread, smaller(spread*mu, product))-product) / m.at.gaps[k]
		}
		clear(s.right)
		clear(corrector.z)
		m.addBend(s.right, corrector, bend)
		s.solveOnce(corrector.vy, s.right)
		m.completeStep(corrector)

		best, shortest := 0.0, primal
		for _, weight := range [...]float64{1, 0.5, 0.25, 0.1} {
			advance(blend.v, m.step.v, weight, corrector.v)
			advance(blend.z, m.step.z, weight, corrector.z)
			if p, d := m.longestWithin(f.quality.tau, blend); p >= shortest && p*d > 1.02*primal*dual {
				best, primal, dual = weight, p, d
			}
		}
		if best == 0 {
			return
		}
		kernel.Axpy(m.step.vy, best, corrector.vy)
		kernel.Axpy(m.step.z, best, corrector.z)
		kernel.Axpy(f.bend, best, bend)
		f.bent = true
	}
}
