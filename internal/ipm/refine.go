package ipm

import "github.com/nlpx-go/nlpx/internal/kernel"

// multiplyCurvature sets dst to (W + diagonal)·d.
func (s *system) multiplyCurvature(dst, diagonal, d []float64) {
	for i, entry := range diagonal {
		dst[i] = entry * d[i]
	}
	if s.shape.hessian.addSymmetric(dst, s.hessian, d); s.lowRank != nil {
		s.lowRank.addProduct(dst, d)
	}
}

// miss sets residual to right less the matrix times d, and returns its size relative to those of right and d.
func (s *system) miss(d []float64) float64 {
	size, product := s.size(), s.residual
	kernel.Scale(product[size:], -s.deltaC, d[size:])
	s.multiplyCurvature(product, s.shifted, d)
	s.shape.jacobian.addBoth(product[size:], product, s.jacobian, d, d[size:])
	for k, slack := range s.slacks {
		i, row := len(s.variables)+k, size+int(slack.row)
		product[i] += slack.sign * d[row]
		product[row] += slack.sign * d[i]
	}
	advance(s.residual, s.right, -1, product)
	right := normInf(s.right)
	if right == 0 {
		return normInf(s.residual)
	}
	return normInf(s.residual) / (right + min(normInf(d), max(1e6*right, s.reach)))
}

// solve solves for right with iterative refinement, and reports whether the solution can be trusted.
func (s *system) solve(dst []float64) bool {
	s.solveOnce(dst, s.right)
	return s.refine(dst)
}

// refine improves a solution for right, and reports whether it can be trusted.
func (s *system) refine(d []float64) bool {
	const exact, usable, rounds = 1e-10, 1e-7, 10
	miss := s.miss(d)
	for round := 0; round < rounds && miss > exact; round++ {
		s.solveOnce(s.update, s.residual)
		kernel.Axpy(s.update, 1, d)
		next := s.miss(s.update)
		if next < miss {
			copy(d, s.update)
		}
		slow := !(next < miss/2)
		if miss = min(miss, next); slow {
			break
		}
	}
	return miss <= usable && kernel.AllFinite(d)
}
