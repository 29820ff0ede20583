package ipm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// A quasiNewton estimates the Hessian of the Lagrangian from the last few
// steps, by limited-memory BFGS in unrolled form (Nocedal and Wright,
// Numerical Optimization, 2nd ed., section 7.2).
type quasiNewton struct {
	steps, changes [][]float64 // of the variables and of the Lagrangian's gradient, oldest first
	sigma          float64     // the estimate before any update is sigma·I
	skipped        int
	left           []float64 // the Lagrangian's gradient at the point being left
}

const rememberedSteps = 10

func newQuasiNewton(s *shape) *quasiNewton {
	return &quasiNewton{sigma: 1, left: make([]float64, s.size())}
}

func (q *quasiNewton) forget() { q.steps, q.changes, q.sigma, q.skipped = nil, nil, 1, 0 }

// leave is called before the derivatives move to the trial point, whose multipliers it uses.
func (q *quasiNewton) leave(m *method) {
	copy(q.left, m.gradient)
	m.addTransposed(q.left, m.jacobianValues, m.trial.y)
}

// arrive is called once the old iterate has become the trial.
func (q *quasiNewton) arrive(m *method) {
	n := len(m.variables)
	step, change := make([]float64, n), slices.Clone(m.gradient)
	m.addTransposed(change, m.jacobianValues, m.at.y)
	change = change[:n]
	advance(change, change, -1, q.left)
	advance(step, m.at.v, -1, m.trial.v)
	ss, sy, yy := kernel.Dot(step, step), kernel.Dot(step, change), kernel.Dot(change, change)
	if !(sy > 1e-8*math.Sqrt(ss*yy)) {
		// Only positive curvature keeps the estimate positive definite. Without it for long, the old pairs mislead.
		if q.skipped++; q.skipped > 2 {
			sigma := max(1e-8, min(1, q.sigma/4))
			q.forget()
			q.sigma = sigma
		}
		return
	}
	if len(q.steps) == rememberedSteps {
		q.steps, q.changes = q.steps[1:], q.changes[1:]
	}
	q.steps, q.changes, q.sigma, q.skipped = append(q.steps, step), append(q.changes, change), max(1e-8, min(1e8, sy/ss)), 0
}

// load gives the estimate to the linear system.
func (q *quasiNewton) load(m *method) {
	s, update := m.system, &lowRank{}
	clear(s.diagonal)
	for i := range m.variables {
		s.diagonal[i] = q.sigma
	}
	for k, step := range q.steps {
		product := make([]float64, len(step))
		kernel.Scale(product, q.sigma, step)
		update.addProduct(product, step)
		if curvature := kernel.Dot(step, product); curvature > 0 {
			update.vectors = append(update.vectors, product, q.changes[k])
			update.divisors = append(update.divisors, -curvature, kernel.Dot(step, q.changes[k]))
		}
	}
	if s.lowRank = update; update.vectors == nil {
		s.lowRank = nil
	}
}

// A lowRank is the sum of u·uᵀ/divisor over its vectors u. Systems that have
// it are solved by the Sherman-Morrison-Woodbury formula.
type lowRank struct {
	vectors  [][]float64
	divisors []float64
	solved   [][]float64 // each vector, through the factored system
	small    mat.LU
}

func (l *lowRank) addProduct(dst, d []float64) {
	for k, u := range l.vectors {
		kernel.Axpy(dst[:len(u)], kernel.Dot(u, d[:len(u)])/l.divisors[k], u)
	}
}

// prepare follows each factorization.
func (l *lowRank) prepare(s *system) {
	rank := len(l.vectors)
	small := mat.NewDense(rank, rank, nil)
	l.solved = l.solved[:0]
	for k, u := range l.vectors {
		solved := make([]float64, len(s.right))
		clear(s.update)
		copy(s.update, u)
		s.solveFactored(solved, s.update)
		l.solved = append(l.solved, solved)
		for j, other := range l.vectors {
			small.Set(j, k, kernel.Dot(other, solved[:len(other)]))
		}
		small.Set(k, k, small.At(k, k)+l.divisors[k])
	}
	l.small.Factorize(small)
}

// correct turns a solution without the low-rank part into one with it.
func (l *lowRank) correct(d []float64) {
	weights := mat.NewVecDense(len(l.vectors), nil)
	for k, u := range l.vectors {
		weights.SetVec(k, kernel.Dot(u, d[:len(u)]))
	}
	// The only error is a warning of ill condition; the residual tells whether that mattered.
	_ = l.small.SolveVecTo(weights, false, weights)
	for k, solved := range l.solved {
		kernel.Axpy(d, -weights.AtVec(k), solved)
	}
}
