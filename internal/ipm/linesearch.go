package ipm

import "github.com/nlpx-go/nlpx/internal/kernel"

// searchState is what the line search remembers from step to step.
type searchState struct {
	filter             filter
	thetaMin, thetaMax float64
	tiny               int // counts the steps in a row that were too small to measure
	crawl              crawl

	corrected *direction
	shifted   []float64
	// For the log.
	primal, dual float64
	trials       int
}

// A crawl is a run of steps over which the violation has hardly fallen.
type crawl struct {
	theta        float64 // at its start
	steps, short int
}

// jammed reports whether many short steps have got nowhere, which the filter
// alone would let go on for thousands of iterations.
func (m *method) jammed() bool {
	const patience, short, progress = 20, 0.02, 0.9
	c := &m.search.crawl
	if m.at.theta < progress*c.theta || normInf(m.at.c) <= 10*m.tolerance || c.steps >= 2*patience || c.theta == 0 {
		*c = crawl{theta: m.at.theta}
	}
	if c.steps++; m.search.primal < short {
		c.short++
	} else if m.system.deltaC*normInf(m.step.y) > normInf(m.at.c)/2 {
		c.short += patience / 4 // the rows contradict each other, so no length of step would help
	}
	if c.short < patience {
		return false
	}
	*c = crawl{}
	return true
}

// startSearch takes how many times its first value the violation may grow.
func (m *method) startSearch(growth float64) {
	s := &m.search
	// The ceiling is on a sum over rows, so it allows for their number.
	s.thetaMin, s.thetaMax = 1e-4*max(1, m.at.theta), growth*max(1, m.at.theta, float64(len(m.rows))/100)
	s.corrected, s.shifted = newDirection(m.shape), make([]float64, len(m.rows))
}

// restart forgets what holds only for one barrier problem.
func (s *searchState) restart() { s.filter, s.tiny = s.filter[:0], 0 }

func (s *searchState) stalled() bool { return s.tiny >= 2 }

func (m *method) meritOf(it *iterate) merit { return merit{it.theta, it.phi(m.mu)} }

func (m *method) baseHere() base {
	return base{m.meritOf(m.at), m.slope(m.step), m.at.theta <= m.search.thetaMin}
}

// lineSearch moves along the step, or returns errStuck.
func (m *method) lineSearch() error {
	s := &m.search
	if s.trials = 0; m.jammed() {
		return errStuck
	}
	if taken, err := m.tryBent(); taken || err != nil {
		return err
	}
	longest := m.firstStep()
	if m.isTiny(m.step) && m.try(m.step, longest) && m.accept(m.step, longest) {
		s.tiny++
		return nil
	}
	s.tiny = 0
	return m.backtrack(longest)
}

// firstStep returns the step length to try first. A step may be only so many times the size of the
// iterate, and far fewer under nonlinear rows, where the filter takes almost any violation for a lower objective.
func (m *method) firstStep() float64 {
	alpha, _ := m.longestSteps(m.step)
	reach := 10.0
	if m.allLinear {
		reach = 1e6
	}
	return smaller(alpha, reach*max(1, normInf(m.at.v))/normInf(m.step.v))
}

// isTiny reports whether rounding would hide the effect of a step (section 3.9).
func (m *method) isTiny(d *direction) bool {
	for i, v := range m.at.v {
		if abs(d.v[i]) > 10*epsilon*abs(v) && abs(d.v[i]) > 1e-30 {
			return false
		}
	}
	return true
}

func (m *method) backtrack(alpha float64) error {
	const shortest = 1e-18
	longest := alpha
	s, from := &m.search, m.baseHere()
	for first := true; first || alpha > max(from.shortestStep(), shortest*longest); alpha, first = alpha/2, false {
		if !m.try(m.step, alpha) {
			continue
		}
		if m.passes(from, alpha) && m.finish(from, m.step, alpha, alpha) ||
			s.trials == 1 && m.trial.theta >= from.theta && len(m.rows) > 0 && m.correctToSecondOrder(from, alpha) {
			return nil
		}
	}
	return errStuck
}

// try evaluates the trial point at a step length, and reports whether that was possible.
func (m *method) try(d *direction, alpha float64) bool {
	m.search.trials++
	advance(m.trial.v, m.at.v, alpha, d.v)
	return m.evaluate(m.trial)
}

// passes is step.
func (m *method) passes(from base, alpha float64) bool {
	trial := m.meritOf(m.trial)
	return trial.theta <= m.search.thetaMax && from.accepts(trial, alpha) && m.search.filter.accepts(trial)
}

// finish accepts a trial that passed at the nominal step length, and updates the filter (step A-7).
func (m *method) finish(from base, d *direction, nominal, alpha float64) bool {
	s, trial := &m.search, m.meritOf(m.trial)
	if !m.accept(d, alpha) {
		return false
	}
	if !from.switches(nominal) || !from.descends(trial, nominal) {
		s.filter.add(from.merit)
	}
	return true
}

// accept makes the trial the iterate, unless its derivatives are not finite.
func (m *method) accept(d *direction, alpha float64) bool {
	const spread = 1e10 // κ_Σ
	trial := m.trial
	_, dual := m.longestSteps(d)
	advance(trial.y, m.at.y, alpha, d.y)
	for k, gap := range trial.gaps {
		// Rounding can keep a gap from closing, which must not hold its multiplier down.
		trial.z[k] = m.at.z[k] + dual*d.z[k]
		if product := trial.z[k] * gap; product*spread < m.mu || product > spread*m.mu {
			trial.z[k] = max(m.mu/(spread*gap), min(spread*m.mu/m.bounds[k].beyondRounding(gap), trial.z[k])) // eq. (16)
		}
	}
	if m.memory != nil {
		m.memory.leave(m)
	}
	if !m.differentiate(trial) {
		m.differentiate(m.at)
		return false
	}
	m.at, m.trial = trial, m.at
	m.search.primal, m.search.dual = alpha, dual
	if m.memory != nil {
		m.memory.arrive(m)
	}
	return true
}

// correctToSecondOrder bends the step towards the constraints (section 2.4), and reports whether that was accepted.
func (m *method) correctToSecondOrder(from base, nominal float64) bool {
	const rounds, reduction = 4, 0.99
	s, alpha := &m.search, nominal
	copy(s.shifted, m.at.c)
	for range rounds {
		before := m.trial.theta
		kernel.Scale(s.shifted, alpha, s.shifted)
		kernel.Axpy(s.shifted, 1, m.trial.c) // eq. (27)
		if !m.newton(s.corrected, s.shifted) {
			return false
		}
		if alpha, _ = m.longestSteps(s.corrected); !m.try(s.corrected, alpha) {
			return false
		}
		if m.passes(from, nominal) {
			return m.finish(from, s.corrected, nominal, alpha)
		}
		if m.trial.theta > reduction*before {
			return false
		}
	}
	return false
}
