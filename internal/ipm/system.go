package ipm

import (
	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/internal/ldl"
)

// A system is the linear system of a Newton step, eq. (13):
//
//	[ W + D + δw·I   Aᵀ    ] [dv]
//	[ A             -δc·I  ] [dy]  =  right.
//
// The slacks are eliminated before it is factored, so all problems on one form
// share one pattern.
type system struct {
	*run
	*shape
	factor *factor
	// factored is set if the last factorization ran to its end.
	factored bool
	// hessian has W's entries, diagonal has D, and jacobian has A's entries.
	hessian, diagonal, jacobian []float64
	lowRank                     *lowRank // a further part of W, or nil
	deltaW, deltaC              float64
	// linearShare is the share of δw for what is not curved, and shifted is D with δw added.
	linearShare float64
	shifted     []float64
	correction  correctionState
	// reach is a size of step whose error is lost in the rounding of the iterate.
	reach float64

	right                     []float64
	rowMiss, residual, update []float64
	// compliance has the inverse of each slack's diagonal, and loosest, for each row, the slack where that is greatest, or -1.
	compliance []float64
	loosest    []int32
	// slackRows is a part of the Jacobian that has all the rows with a slack.
	slackRows layout
}

// A factor holds the values of the KKT matrix: the diagonal, then W, then the Jacobian.
type factor struct {
	*ldl.Factor
	values []float64
}

func (r *run) newFactor(f *form) (*factor, error) {
	n, size := len(f.variables), len(f.variables)+len(f.rows)
	count := size + f.hessian.Len() + f.jacobian.Len()
	if f.analysis == nil {
		rows, cols := make([]int32, size, count), make([]int32, size, count)
		for i := range rows {
			rows[i], cols[i] = int32(i), int32(i)
		}
		rows, cols = append(rows, f.hessian.Rows...), append(append(cols, f.hessian.Cols...), f.jacobian.Cols...)
		for _, row := range f.jacobian.Rows {
			rows = append(rows, int32(n)+row)
		}
		var err error
		if f.analysis, err = ldl.Analyze(r.ctx, size, rows, cols, n); err != nil {
			return nil, err
		}
		f.remember()
	}
	r.lastFactor = f.analysis.NewFactor()
	return &factor{r.lastFactor, make([]float64, count)}, nil
}

func newSystem(r *run, s *shape, f *factor) *system {
	order, size := len(s.variables)+len(s.rows), s.size()+len(s.rows)
	first, last := int32(len(s.rows)), int32(0)
	for _, slack := range s.slacks {
		first, last = min(first, slack.row), max(last, slack.row)
	}
	return &system{
		run: r, shape: s, factor: f, diagonal: make([]float64, s.size()), shifted: make([]float64, s.size()),
		hessian: f.values[order:][:s.hessian.Len()], jacobian: f.values[order+s.hessian.Len():],
		right: make([]float64, size), residual: make([]float64, size), update: make([]float64, size),
		rowMiss: make([]float64, len(s.rows)), compliance: make([]float64, len(s.slacks)), loosest: make([]int32, len(s.rows)),
		slackRows: s.jacobian.within(first, last),
	}
}

// isDense reports whether a solve is sure to cost little beside a factorization.
func (s *system) isDense() bool { return len(s.factor.values) >= 12*(len(s.variables)+len(s.rows)) }

// share returns the share of δw that variable i has.
func (s *system) share(i int) float64 {
	if i < len(s.curved) && s.curved[i] {
		return 1
	}
	return s.linearShare
}

// factorWith factors the system with the given regularization. It may stop early at too many negative eigenvalues.
func (s *system) factorWith(deltaW, linearShare, deltaC float64) (ldl.Inertia, error) {
	s.deltaW, s.deltaC = deltaW, deltaC
	n, values := len(s.variables), s.factor.values
	s.linearShare = linearShare
	for i, diagonal := range s.diagonal {
		s.shifted[i] = diagonal + s.share(i)*deltaW
	}
	copy(values, s.shifted[:n])
	for row := range s.rows {
		values[n+row], s.loosest[row] = -deltaC, -1
	}
	for k, slack := range s.slacks {
		compliance := 1 / larger(1e-150, s.shifted[n+k]) // the diagonal is positive, since every slack has a bound
		s.compliance[k] = compliance
		values[n+int(slack.row)] -= compliance
		if loosest := &s.loosest[slack.row]; *loosest < 0 || compliance > s.compliance[*loosest] {
			*loosest = int32(k)
		}
	}
	if !kernel.AllFinite(values) {
		return ldl.Inertia{}, errNoStep
	}
	inertia, err := s.factor.FactorizeSaddle(s.ctx, values)
	s.factored = err == nil && (inertia.Positive > 0 || n == 0)
	if s.factored && s.lowRank != nil {
		s.lowRank.prepare(s)
	}
	return inertia, err
}

// solveFactored solves without the low-rank part of W, and without refinement.
func (s *system) solveFactored(dst, right []float64) {
	reduced := s.reduce(dst, right)
	s.factor.Solve(reduced)
	s.expand(dst, right)
}

// reduce eliminates the slacks from right. What it returns is the start of dst.
func (s *system) reduce(dst, right []float64) []float64 {
	n := len(s.variables)
	copy(dst, right[:n])
	dy := dst[n:][:len(s.rows)]
	copy(dy, right[s.size():])
	for k, slack := range s.slacks {
		dy[slack.row] -= slack.sign * right[n+k] * s.compliance[k]
	}
	return dst[:n+len(dy)]
}

// expand turns the solution of the reduced system, at the start of dst, into that for right.
func (s *system) expand(dst, right []float64) {
	if len(s.slacks) == 0 {
		return
	}
	n, size := len(s.variables), s.size()
	dy := dst[size:]
	copy(dy, dst[n:])
	for k, slack := range s.slacks {
		dst[n+k] = (right[n+k] - slack.sign*dy[slack.row]) * s.compliance[k]
	}
	// Dividing by a small diagonal magnifies rounding, so such a slack is taken from its row.
	miss := s.rowMiss
	for row := range miss {
		miss[row] = -s.deltaC*dy[row] - right[size+row]
	}
	s.slackRows.addProduct(miss, s.jacobian, dst)
	for k, slack := range s.slacks {
		miss[slack.row] += slack.sign * dst[n+k]
	}
	for row, k := range s.loosest {
		if k >= 0 && s.compliance[k] > 1 {
			dst[n+int(k)] -= s.slacks[k].sign * miss[row]
		}
	}
}

func (s *system) solveOnce(dst, right []float64) {
	if s.solveFactored(dst, right); s.lowRank != nil {
		s.lowRank.correct(dst)
	}
}

// solvePair is solveOnce for two right-hand sides.
func (s *system) solvePair(dst, dst2, right, right2 []float64) {
	s.factor.SolvePair(s.reduce(dst, right), s.reduce(dst2, right2))
	s.expand(dst, right)
	if s.expand(dst2, right2); s.lowRank != nil {
		s.lowRank.correct(dst)
		s.lowRank.correct(dst2)
	}
}
