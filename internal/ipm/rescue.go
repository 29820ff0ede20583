package ipm

import "errors"

// restore gets past a point where the line search failed.
func (a *attempt) restore() error {
	const mostRescues = 8
	if a.streak > 0 || a.solved != nil {
		return errAcceptable
	}
	if a.softStep() {
		return nil
	}
	if a.at.theta > 0 && normInf(a.at.c) > a.tolerance/100 {
		if err := a.restoreFeasibility(); !errors.Is(err, errFeasible) {
			return err
		}
	}
	// Feasibility is not what is missing, so start afresh from here.
	if a.rescues++; a.rescues > mostRescues {
		return errStuck
	}
	a.barrier.free = false
	a.setMu(max(10*a.mu, a.complementarity()))
	a.centreMultipliers()
	a.iterations++
	return a.estimateMultipliers()
}

func (m *method) centreMultipliers() {
	for k, gap := range m.at.gaps {
		m.at.z[k] = m.mu / gap
	}
}

// softStep takes the full step, whatever the filter says, if that reduces the
// error in the optimality conditions (section 3.3). Near a solution, rounding
// in the objective can hide progress that this error still shows.
func (m *method) softStep() bool {
	const reduction = 0.9
	primal, dual := m.longestSteps(m.step)
	before, alpha := m.totalError(), min(primal, dual)
	if alpha < 1-reduction || !m.try(m.step, alpha) || !m.accept(m.step, alpha) {
		return false
	}
	if m.totalError() < reduction*before {
		m.search.filter = m.search.filter[:0]
		m.iterations++
		return true
	}
	m.at, m.trial = m.trial, m.at
	m.differentiate(m.at)
	return false
}

// totalError is the 1-norm of all the optimality conditions of the barrier problem.
func (m *method) totalError() float64 {
	total := norm1(m.residual) + m.at.theta
	for k, gap := range m.at.gaps {
		total += abs(gap*m.at.z[k] - m.mu)
	}
	return total
}

// relapses counts the restorations in a row that began no nearer to feasibility than least.
type relapses struct {
	count int
	least float64
}

// restorationGoal returns the violation at which a restoration may hand back. The
// filter forgets, so the iterates can circle between the two phases for ever.
// After many relapses, restoration must therefore beat all before it, or end the attempt.
func (a *attempt) restorationGoal() float64 {
	const reduction, patience = 0.9, 20 // the first is κ_resto
	r := &a.relapses
	if r.count++; r.least == 0 || a.at.theta < reduction*r.least {
		*r = relapses{least: a.at.theta}
	}
	if r.count >= patience && !a.feasible {
		return reduction * min(r.least, a.at.theta)
	}
	return reduction * a.at.theta
}
