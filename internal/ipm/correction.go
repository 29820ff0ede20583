package ipm

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/ldl"
)

// correctionState is what the inertia correction remembers from step to step.
type correctionState struct {
	lastDeltaW float64
	// singular counts the steps in a row that needed δc.
	singular int
}

// descends reports whether a matrix with this inertia gives a descent
// direction. Once δc is on, a pivot that is still lost in rounding belongs to a redundant row.
func (s *system) descends(inertia ldl.Inertia) bool {
	return inertia.Positive == len(s.variables) && (inertia.Zero == 0 || s.deltaC > 0)
}

// factorForDescent is Algorithm IC. It regularizes the system until its inertia
// is right and solve, which computes the step, reports success.
func (s *system) factorForDescent(mu float64, solve func() bool) error {
	const first, least, most, lasting = 1e-4, 1e-40, 1e40, 3
	state := &s.correction
	deltaW, deltaC, forRank := 0.0, 0.0, 1e-8*math.Pow(mu, 0.25)
	if state.singular >= lasting && s.iterations%10 != 0 {
		deltaC = forRank
	}
	for deltaW <= most {
		inertia, err := s.factorBy(s.factor.FactorizeSaddle, deltaW, deltaC)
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
			deltaW *= 8
		}
	}
	return errNoStep
}

func (c *correctionState) note(deltaW, deltaC float64) {
	if deltaW > 0 {
		c.lastDeltaW = deltaW
	}
	if c.singular++; deltaC == 0 {
		c.singular = 0
	}
}
