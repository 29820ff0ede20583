package ipm

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/ldl"
)

// linearShare is the share of δw for a slack, or a variable that is linear
// everywhere. It causes no negative curvature, and damping it would only hold
// back the variables that it is tied to.
const linearShare = 1e-3

// usualGrowth is κ_w⁺ of Algorithm IC.
const usualGrowth = 8

// correctionState is what the inertia correction remembers from step to step.
type correctionState struct {
	lastDeltaW float64
	// singular counts the steps in a row that needed δc.
	singular int
	// convexified is set if the last step needed δw.
	convexified bool
	forecast    forecast
}

// descends reports whether a matrix with this inertia gives a descent
// direction. Once δc is on, a pivot that is still lost in rounding belongs to a redundant row.
func (s *system) descends(inertia ldl.Inertia) bool {
	return inertia.Positive == len(s.variables) && (inertia.Zero == 0 || s.deltaC > 0)
}

// factorForDescent is Algorithm IC. It regularizes the system until its inertia
// is right and solve, which computes the step, reports success.
func (s *system) factorForDescent(mu, leastDeltaW float64, solve func() bool) error {
	const first, least, most, lasting = 1e-4, 1e-40, 1e40, 3
	state := &s.correction
	deltaW, growth := state.firstTry()
	deltaW = max(deltaW, leastDeltaW)
	deltaC, forRank := 0.0, 1e-8*math.Pow(mu, 0.25)
	if state.singular >= lasting && s.iterations%10 != 0 {
		deltaC = forRank
	}
	for deltaW <= most {
		inertia, err := s.factorWith(deltaW, linearShare, deltaC)
		if err != nil {
			return err
		}
		descends := s.descends(inertia)
		if descends && solve() {
			state.note(deltaW, deltaC)
			return nil
		}
		// Too few negative eigenvalues can only come from dependent rows, or from rounding.
		singular := descends || inertia.Zero > 0 || inertia.Negative < len(s.rows)
		switch {
		case descends && inertia.Zero == 0 && s.factor.Tighten():
		case singular && deltaC == 0 && len(s.rows) > 0:
			deltaC = forRank
		case inertia.Positive > len(s.variables) && s.factor.Tighten():
		case deltaW == 0 && state.lastDeltaW == 0:
			deltaW = first
		case deltaW == 0:
			deltaW = max(least, state.lastDeltaW/3)
		case state.lastDeltaW == 0 || deltaW > 1e5*state.lastDeltaW:
			deltaW *= 100
		default:
			deltaW, growth = growth*deltaW, usualGrowth
		}
	}
	return errNoStep
}

// firstTry returns the δw to begin with, and what to multiply it by if it fails.
func (c *correctionState) firstTry() (deltaW, growth float64) {
	const distinct, margin = 0.01, 1.5
	if c.forecast.need > distinct*c.lastDeltaW {
		return max(c.lastDeltaW/3, margin*c.forecast.need), 3
	}
	return 0, usualGrowth
}

func (c *correctionState) note(deltaW, deltaC float64) {
	if c.convexified = deltaW > 0; c.convexified {
		c.lastDeltaW = deltaW
	}
	if c.singular++; deltaC == 0 {
		c.singular = 0
	}
}
