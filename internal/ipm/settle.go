package ipm

// A settling ends a solve whose minima form a curved set, as those of a matrix
// factorization do. Nothing but the barrier has a slope along that set, and
// Newton's method would follow it for hundreds of steps, each of which leaves
// the set a little. The damping of Levenberg and Marquardt stops at the nearest point.
type settling struct {
	on bool
	// lapses counts the undamped steps that gained nothing.
	lapses int
	// f and miss are the objective and the largest residual at the last iterate.
	f, miss float64
}

// Damping begins at each lapse from the first to the last of these.
const firstLapse, lastLapse = 2, 6

// settledBarrier divides μ once damping has begun, since a damped step leaves the slope of the barrier in the residual.
const settledBarrier = 100

// hasRecurred reports whether damping was needed more than once, so that convexification is no sign of a long way ahead.
func (s *settling) hasRecurred() bool { return s.lapses > firstLapse }

// leastConvexification returns the damping for the next step, or 0.
func (m *method) leastConvexification() float64 {
	const damped = 1e-3
	s := &m.settling
	if !m.barrier.adaptive {
		return 0
	}
	miss := max(normInf(m.residual), normInf(m.at.c))
	converging := miss < s.miss/2 || miss <= m.tolerance
	idle := m.mu <= 10*m.tolerance && m.search.dual > 0.9 && m.isLevel(s.f)
	if s.on {
		s.on = converging
	} else if idle && !converging {
		s.lapses++
		s.on = s.lapses >= firstLapse && s.lapses <= lastLapse
		if s.lapses == firstLapse {
			m.barrier.least /= settledBarrier
			m.setMu(m.mu / settledBarrier)
		}
	}
	if s.f, s.miss = m.at.f, miss; !s.on {
		return 0
	}
	return damped
}

// isLevel reports whether the objective differs from f by no more than the barrier
// explains. Along a flat valley it may still fall by a share that matters.
func (m *method) isLevel(f float64) bool {
	gap, change := m.complementarity()*float64(len(m.bounds)), abs(m.at.f-f)
	return change <= gap && (change <= 10*m.tolerance*abs(f) || abs(f) <= gap)
}
