package ipm

import "slices"

// spreadStart serves a linear or quadratic program whose first step a bound cut
// very short: its start is far too near the bounds for how infeasible it is. Each
// lone gap and each multiplier takes the size that the full step would give it,
// after Gertz, Nocedal and Sartenaer, Appl. Math. Lett. 17 (2004).
func (a *attempt) spreadStart() {
	const short, largest = 0.01, 1e3
	if a.iterations != 1 || a.p.how.warm || !a.barrier.free || a.search.trials != 1 || a.search.primal >= short ||
		a.system.deltaW > 0 || normInf(a.at.c) < 1 || !a.seemsQuadratic() {
		return
	}
	a.trial.copyFrom(a.at)
	spread := func(value, change float64) float64 { return max(value, min(largest, abs(value+change))) }
	for k, b := range a.bounds {
		if a.trial.z[k] = spread(a.at.z[k], a.step.z[k]); b.alone {
			a.trial.v[b.index] = b.at + b.sign*spread(a.at.gaps[k], b.sign*a.step.v[b.index])
		}
	}
	if !a.evaluate(a.trial) || !a.differentiate(a.trial) {
		a.differentiate(a.at)
		return
	}
	a.at, a.trial = a.trial, a.at
	a.startBarrier(true, a.tolerance*a.p.objectiveScale)
	a.startSearch(1e4)
	a.search.restart()
}

// seemsQuadratic reports whether the rows are linear and the last step left the Hessian as it was.
func (m *method) seemsQuadratic() bool {
	if m.memory != nil || !m.hasOnlyLinearRows() {
		return false
	}
	hessian := make([]float64, len(m.system.hessian))
	return m.problem.hessian(hessian, m.scratch, m.at.v, 1, m.at.y) && slices.Equal(hessian, m.system.hessian)
}
