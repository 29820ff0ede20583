package ipm

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// warmPush is how far inside its bounds a warm start must lie.
const warmPush = 1e-9

// The most that a warm start raises the barrier to: at first, and once its bounds are in the way.
const snugBarrier, roomyBarrier = 1e-8, 0.1

// fits reports whether the multipliers of a warm start suit the problem.
func fits(p *solver.NLP) bool {
	w := p.Warm
	return len(w.Y) == len(p.RowLower) && len(w.ZLower) == len(p.Start) && len(w.ZUpper) == len(p.Start) &&
		kernel.AllFinite(w.Y) && kernel.AllFinite(w.ZLower) && kernel.AllFinite(w.ZUpper) && isFinite(w.Barrier)
}

// startWarm takes over the multipliers and the barrier of an earlier solve. It
// hardly moves the point, in the hope that the same bounds hold it still.
func (m *method) startWarm(p *scaled) {
	m.takeMultipliers(p)
	m.mu = max(p.own.nlp.Warm.Barrier*p.objectiveScale, m.tolerance/10)
	if normInf(m.at.c) < 1 {
		m.makeRoom(snugBarrier)
	} else { // a row that is missed by a whole unit will bring other bounds into play
		m.makeRoom(roomyBarrier)
	}
}

func (m *method) takeMultipliers(p *scaled) {
	warm, at, n := p.own.nlp.Warm, m.at, len(m.variables)
	for k, i := range m.rows {
		at.y[k] = warm.Y[i] * p.objectiveScale
	}
	for k, b := range m.bounds {
		if int(b.index) < n {
			at.z[k] = max(0, sideOf(warm, b)[m.variables[b.index]]*p.objectiveScale)
		} else {
			at.z[k] = max(0, -b.sign*at.y[m.slacks[int(b.index)-n].row])
		}
	}
	m.updateResidual(at)
}

// watchWarmStart makes room, once, if the bounds cut one of the first steps short.
func (a *attempt) watchWarmStart() {
	const steps, short = 3, 0.1
	if !a.p.how.warm || a.roomy || a.search.trials == 0 || a.iterations > steps || min(a.search.primal, a.search.dual) >= short {
		return
	}
	a.roomy = true
	a.makeRoom(roomyBarrier)
	a.startBarrier(a.barrier.adaptive)
	a.search.restart()
}

// makeRoom serves an iterate that lies against its bounds, where a step cannot
// turn. It raises the barrier in step with how far the point is from optimal, and
// moves each bound back to the central path by whichever of its gap and multiplier is the smaller.
func (m *method) makeRoom(most float64) {
	const share = 1e-2
	at := m.at
	m.mu = max(m.mu, min(most, share*max(normInf(m.residual), normInf(at.c))))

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
