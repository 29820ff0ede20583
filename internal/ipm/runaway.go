package ipm

import "github.com/nlpx-go/nlpx/internal/kernel"

// Past these sizes a variable may be on a ray, and has run away.
const farVariable, hugeVariable = 1e12, 1e20

// runaway ends the iteration once a variable is huge, with no bound ahead of it, or the objective is.
func (a *attempt) runaway() error {
	const hugeObjective, loose = 1e50, 1e9
	if a.lingersFarOut() && a.leapsAlongRay() {
		return errUnbounded
	}
	huge := hugeVariable
	if a.at.f < -huge {
		huge = 1e6
	}
	if a.at.f >= -hugeObjective && normInf(a.at.v) <= huge {
		return nil
	}
	v := a.judge.verdict(a.method)
	away := a.at.f < -hugeObjective && v.violation <= acceptableViolation
	for k, x := range a.at.v[:len(a.variables)] {
		if abs(x) > huge && abs(x) > 1e3*abs(a.p.start[k]) {
			away = away || a.isOpenAhead(k)
		}
	}
	if !away {
		return nil
	}
	if a.at.f < 0 && (a.rowsHoldWithin(loose) || a.feasible && v.violation <= acceptableViolation*normInf(a.at.v)) {
		return errUnbounded
	}
	return errDiverged
}

// isOpenAhead reports whether no bound keeps variable k from moving further from zero.
func (a *attempt) isOpenAhead(k int) bool {
	x, i := a.at.v[k], a.variables[k]
	return x > 0 && !isFinite(a.nlp.Upper[i]) || x < 0 && !isFinite(a.nlp.Lower[i])
}

// rowsHoldWithin reports whether the rows hold to so many times their rounding
// error. Far out, a row can hold only relative to the size of its own terms.
func (a *attempt) rowsHoldWithin(roundings float64) bool {
	a.judge.measure(a.method)
	allowed := make([]float64, len(a.rows))
	kernel.Scale(allowed, roundings, a.judge.rowNoise)
	return a.p.violation(a.at, allowed) <= acceptableViolation
}

// isFarOut reports whether the objective has led the variables to where rounding
// spoils the steps. Linear rows need not have been met; see [run.confirmUnbounded].
func (a *attempt) isFarOut() bool {
	if a.at.f >= 0 {
		return false
	}
	size := normInf(a.at.v[:len(a.variables)])
	return size >= farVariable && size <= hugeVariable && size > 1e3*normInf(a.p.start) && (a.feasible || a.hasOnlyLinearRows())
}

func (a *attempt) lingersFarOut() bool {
	const patience = 20
	if !a.isFarOut() {
		return false
	}
	a.farSteps++
	return a.farSteps >= patience
}

// leapsAlongRay multiplies the large variables until one is huge, and stays
// there if the rows still hold and the objective fell in proportion.
func (a *attempt) leapsAlongRay() bool {
	const roundings = 1e4
	x := a.at.v[:len(a.variables)]
	size := normInf(x)
	factor := 2 * hugeVariable / size
	a.trial.copyFrom(a.at)
	for k, v := range x {
		if abs(v) > size/farVariable && a.isOpenAhead(k) {
			a.trial.v[k] *= factor
		}
	}
	if normInf(a.trial.v[:len(x)]) < hugeVariable || !a.evaluate(a.trial) || a.trial.f > factor/2*a.at.f {
		return false
	}
	a.at, a.trial = a.trial, a.at
	if a.differentiate(a.at) && a.rowsHoldWithin(roundings) {
		return true
	}
	a.at, a.trial = a.trial, a.at
	a.differentiate(a.at)
	return false
}
