package ipm

import (
	"errors"
	"math"

	"github.com/nlpx-go/nlpx/internal/kernel"
)

// The ways in which iterating ends, beside the errors of a context and a factorization.
var (
	errSolved     = errors.New("solved")
	errAcceptable = errors.New("progress stopped a little short of the tolerance")
	errInfeasible = errors.New("the violation of the constraints has a local minimum above zero")
	errStrayed    = errors.New("the iterates left the feasible set and found no way back")
	errUnbounded  = errors.New("the iterates ran away")
	errDiverged   = errors.New("the iterates ran away without becoming feasible or better")
	errIterations = errors.New("the iteration limit was reached")
	errStart      = errors.New("a function or derivative is not finite at the start")
	errNoStep     = errors.New("no step could be computed")
	errStuck      = errors.New("no step makes progress, and the point is not optimal")
)

// An iterate is a point with its multipliers, and the functions there.
type iterate struct {
	v, y, z []float64
	c, gaps []float64
	f       float64
	// theta is ‖c‖₁, and f + μ·barrier is the barrier function.
	theta, barrier float64
}

func newIterate(s *shape) *iterate {
	return &iterate{
		v: make([]float64, s.size()), y: make([]float64, len(s.rows)), z: make([]float64, len(s.bounds)),
		c: make([]float64, len(s.rows)), gaps: make([]float64, len(s.bounds)),
	}
}

func (it *iterate) copyFrom(other *iterate) {
	copy(it.v, other.v)
	copy(it.y, other.y)
	copy(it.z, other.z)
	copy(it.c, other.c)
	copy(it.gaps, other.gaps)
	it.f, it.theta, it.barrier = other.f, other.theta, other.barrier
}

func (it *iterate) phi(mu float64) float64 { return it.f + mu*it.barrier }

// A method is the state of the iteration on one problem.
type method struct {
	*run
	*shape
	problem problem

	at, trial *iterate
	// The derivatives at the iterate, and residual = ∇f + Aᵀy - z.
	gradient, jacobianValues, residual []float64

	system   *system
	memory   *quasiNewton // nil with exact Hessians
	barrier  barrierState
	mu       float64
	step     *direction
	search   searchState
	settling settling
	// restore is what to do when the line search fails.
	restore func() error
	scratch []float64
}

func newMethod(r *run, p problem, system *system) *method {
	s := p.shape()
	m := &method{
		run: r, shape: s, problem: p, system: system, at: newIterate(s), trial: newIterate(s), step: newDirection(s),
		gradient: make([]float64, s.size()), residual: make([]float64, s.size()), jacobianValues: system.jacobian,
		scratch: make([]float64, s.size()),
	}
	if r.limitedMemory {
		m.memory = newQuasiNewton(s)
	}
	return m
}

// damping is κ_d of section 3.7. It keeps a variable with one bound from drifting off along a flat objective.
const damping = 1e-3

// proximal is the curvature, relative to its size, that a linear variable gets in each step. Without it a line of
// optima makes the linear system singular, and rounding decides the step along that line. It does not move the optimum.
const proximal = 1e-11

// evaluate computes the functions at it.v, and reports whether they are finite.
func (m *method) evaluate(it *iterate) bool {
	logs, lone := logSum{product: 1}, 0.0
	for k, b := range m.bounds {
		gap := b.sign * (it.v[b.index] - b.at)
		if gap <= 0 {
			// Rounding took a step that stops short of the bound onto it.
			it.v[b.index] = math.Nextafter(b.at, b.sign*infinity) + b.sign*1e-150
			gap = b.sign * (it.v[b.index] - b.at)
		}
		logs.add(gap)
		if it.gaps[k] = gap; b.alone {
			lone += gap
		}
	}
	it.barrier = damping*lone - logs.total()
	if !kernel.AllFinite(it.v) {
		return false
	}
	var ok bool
	it.f, ok = m.problem.values(it.c, it.v)
	it.theta = norm1(it.c)
	return ok && isFinite(it.theta)
}

// differentiate computes the derivatives at an iterate, and reports whether they are finite.
func (m *method) differentiate(it *iterate) bool {
	if !m.problem.derivatives(m.gradient, m.jacobianValues, it.v) {
		return false
	}
	m.updateResidual(it)
	return true
}

func (m *method) updateResidual(it *iterate) {
	copy(m.residual, m.gradient)
	m.addTransposed(m.residual, m.jacobianValues, it.y)
	for k, b := range m.bounds {
		m.residual[b.index] -= b.sign * it.z[k]
	}
}

// iterate takes steps until check, which sees each iterate, or the method itself returns an ending.
func (m *method) iterate(check func() error) error {
	for {
		if err := check(); err != nil {
			return err
		}
		if err := m.ctx.Err(); err != nil {
			return err
		}
		if m.iterations >= m.limit {
			return errIterations
		}
		err := m.newStep()
		if err == nil {
			err = m.lineSearch()
		}
		if errors.Is(err, errNoStep) || errors.Is(err, errStuck) {
			m.search.tiny = 0
			err = m.restore()
		} else if err == nil {
			m.iterations++
		}
		if err != nil {
			return err
		}
	}
}

// loadCurvature gives the linear system the Hessian of the Lagrangian and of the barrier.
func (m *method) loadCurvature() {
	s := m.system
	if m.memory != nil {
		m.memory.load(m)
	} else if !m.problem.hessian(s.hessian, s.diagonal, m.at.v, 1, m.at.y) {
		// The inertia correction then makes the step one of steepest descent.
		clear(s.hessian)
		clear(s.diagonal)
	}
	s.reach = 1e-7 * normInf(m.at.v)
	m.followCusps()
	for i, v := range m.at.v[:len(m.variables)] {
		if !m.curved[i] {
			s.diagonal[i] += proximal / larger(1, v*v)
		}
	}
	for k, b := range m.bounds {
		s.diagonal[b.index] += m.at.z[k] / m.at.gaps[k]
	}
}
