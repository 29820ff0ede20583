package ipm

import "slices"

// hasCusp reports whether the objective falls ever more steeply towards some
// bound, as a square root does. Each such bound is a local minimum that holds
// whatever comes near it, and only a barrier that is lowered slowly lets the
// iterates choose well among them.
func (m *method) hasCusp() bool {
	const near, nearer, steeper = 1e-4, 1e-8, 1.5
	curvature := m.system.hessian
	if len(m.bounds) == 0 || len(curvature) == 0 || !m.problem.hessian(curvature, m.scratch, m.at.v, 1, make([]float64, len(m.rows))) {
		return false
	}
	var concave []bound
	for _, b := range m.bounds {
		if m.ownCurvature(b.index) < 0 && b.sign*m.gradient[b.index] > 0 {
			concave = append(concave, b)
		}
	}
	if len(concave) == 0 {
		return false
	}
	slopesAt := func(share float64) []float64 {
		v, gradient := slices.Clone(m.at.v), make([]float64, m.size())
		for _, b := range concave {
			v[b.index] = b.at + share*(v[b.index]-b.at)
		}
		if !m.problem.derivatives(gradient, make([]float64, len(m.jacobianValues)), v) {
			clear(gradient)
		}
		return gradient
	}
	first, second := slopesAt(near), slopesAt(nearer)
	return slices.ContainsFunc(concave, func(b bound) bool {
		return b.sign*first[b.index] > 0 && b.sign*second[b.index] > steeper*b.sign*first[b.index]
	})
}

// ownCurvature returns the diagonal entry of the Hessian for a variable or a slack.
func (m *method) ownCurvature(index int32) float64 {
	if int(index) >= len(m.diagonalOf) || m.diagonalOf[index] < 0 {
		return 0
	}
	return m.system.hessian[m.diagonalOf[index]]
}

// followCusps raises the multiplier of a bound towards which the slope grows
// without limit, as that of a square root does. Newton's method lets such a
// multiplier lag, and the curvature that it then fails to outweigh would have
// the inertia correction freeze every other variable.
func (m *method) followCusps() {
	const near, steep = 1e-2, 0.05
	for k, b := range m.bounds {
		gap, lag := m.at.gaps[k], b.sign*m.residual[b.index]
		if gap < near && lag > 0 && -m.ownCurvature(b.index)*gap > max(steep*lag, 1) {
			m.at.z[k] += lag
			m.residual[b.index] = 0
		}
	}
}
