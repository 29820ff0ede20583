package ipm

import (
	"math"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A forecast tells how much convexification the next step will need, which
// spares the factorizations that Algorithm IC spends on trying too little.
type forecast struct {
	// need is a lower bound on the least δw that would have served the last step.
	need float64
	// lowest is near the direction of least curvature, and has length 1.
	lowest []float64
}

// foresee renews the forecast by inverse iteration with the factors of a step.
// That starts from the last direction plus the step, which leans the same way.
func (s *system) foresee(step []float64) {
	const rounds, fewestEntries = 2, 500 // a smaller matrix is factored about as fast as it is solved
	f := &s.correction.forecast
	if f.need = 0; s.deltaW == 0 || len(s.factor.values) < fewestEntries {
		return
	}
	if f.lowest == nil {
		f.lowest = make([]float64, s.size())
		fillAtRandom(f.lowest, 5, 5)
		normalize(f.lowest, f.lowest)
	}
	if length := math.Sqrt(kernel.Dot(step, step)); length > 0 {
		kernel.Axpy(f.lowest, math.Copysign(1/length, kernel.Dot(step, f.lowest)), step)
	}
	for range rounds {
		clear(s.right)
		for i, v := range f.lowest {
			s.right[i] = s.share(i) * v
		}
		s.solveOnce(s.update, s.right)
		x, square := s.update[:s.size()], 0.0
		for i, v := range x {
			square += s.share(i) * v * v
		}
		// x keeps to the constraints, so this is a Rayleigh quotient of the reduced Hessian.
		if f.need = s.deltaW - kernel.Dot(x, s.right)/square; !isFinite(f.need) {
			*f = forecast{}
			return
		}
		normalize(f.lowest, x)
	}
}
