package explain

import (
	"context"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// negligible is the multiplier of a row or of a bound below which it plays no part.
const negligible = 1e-6

// A search solves problems of least violation until its budget is spent.
type search struct {
	*Failure
	first []int // where each row begins in the Jacobian
	// The budget counts iterations times entries, and not time, so that a search can be repeated.
	budget, size                 int
	values, y, jacobian, hessian []float64 // scratch
}

func sizeOf(p *solver.NLP) int {
	return len(p.Start) + len(p.RowLower) + p.Jacobian.Len() + p.Hessian.Len()
}

// rowStarts returns where each row begins in the Jacobian, and where the last ends.
func rowStarts(p *solver.NLP) []int {
	first := make([]int, len(p.RowLower)+1)
	for _, i := range p.Jacobian.Rows {
		first[i+1]++
	}
	for i := range p.RowLower {
		first[i+1] += first[i]
	}
	return first
}

func newSearch(f *Failure) *search {
	const solves, shortSolve, least = 2, 40, 500_000
	m, size := len(f.NLP.RowLower), sizeOf(f.NLP)
	return &search{
		Failure: f, first: rowStarts(f.NLP),
		size: size, budget: least + solves*max(f.Iterations, shortSolve)*size,
		values: make([]float64, m), y: make([]float64, m),
		jacobian: make([]float64, f.NLP.Jacobian.Len()), hessian: make([]float64, f.NLP.Hessian.Len()),
	}
}

func (s *search) columnsOf(row int) []int32 { return s.NLP.Jacobian.Cols[s.first[row]:s.first[row+1]] }

// columnsIn returns the variables of some rows, in order.
func (s *search) columnsIn(rows []int) (columns []int) {
	for _, i := range rows {
		for _, j := range s.columnsOf(i) {
			columns = append(columns, int(j))
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

func (s *search) written(row int) bool { return s.Run.RowOrigin(row).Row >= 0 }

// weight makes the rows that define auxiliaries give way last, so that a violation falls on what the user wrote.
func (s *search) weight(row int) float64 {
	if s.written(row) {
		return 1
	}
	return 100
}

// A trial is a point of least violation for some rows.
type trial struct {
	rows    []int
	dropped []side
	x       []float64
	// missed has the rows that are violated. Without any the rows can all hold.
	missed map[int]bool
	// support and bounds are what holds the violation up: those with a multiplier.
	support []int
	bounds  []side
}

func (t *trial) infeasible() bool { return t != nil && len(t.missed) > 0 }

// try returns nil if it cannot tell whether the rows can hold.
func (s *search) try(ctx context.Context, rows []int, dropped []side, from []float64) *trial {
	const longest, analysis, overhead, evaluating = 300, 5, 50, 10
	if len(rows) == 0 {
		return &trial{x: from}
	}
	if s.spent(ctx) {
		return nil
	}
	e := s.newElastic(rows, dropped, from)
	// The slacks are not charged: they add little to a factorization.
	cost := overhead + sizeOf(&e.NLP) - 2*len(e.slacks) + s.size/evaluating
	r, err := s.Examiner.Solve(ctx, &e.NLP, solver.Options{MaxIterations: min(longest, 1+s.budget/cost)})
	s.budget -= cost * (analysis + r.Iterations)
	if err != nil || !r.Status.OK() || len(r.Y) != len(rows) {
		return nil
	}
	t := &trial{rows: rows, dropped: dropped, x: e.whole(r.X), missed: map[int]bool{}, bounds: e.activeBounds(r)}
	_ = s.NLP.Oracles.Constraints(s.values, t.x) // the solver has seen these rows finite
	for k, i := range rows {
		y := math.Abs(r.Y[k])
		if y > negligible {
			t.support = append(t.support, i)
		}
		// A row that must be missed has its whole weight as its multiplier, unlike one missed by rounding.
		if by := max(s.NLP.RowLower[i]-s.values[i], s.values[i]-s.NLP.RowUpper[i]); by > s.Tolerance*max(kkt.Floor, math.Abs(s.values[i])) && y > s.weight(i)/2 {
			t.missed[i] = true
		}
	}
	return t
}

func (s *search) spent(ctx context.Context) bool { return s.budget <= 0 || ctx.Err() != nil }

// activeBounds takes the multipliers from Jᵀy, since a solver gives none for a fixed variable.
func (e *elastic) activeBounds(r solver.Result) (active []side) {
	const near = 1e-3
	jacobian, z := make([]float64, e.Jacobian.Len()), make([]float64, len(r.X))
	_ = e.Oracles.Jacobian(jacobian, r.X) // an infinite slope presses on its bound too
	for k, v := range jacobian {
		z[e.Jacobian.Cols[k]] += v * r.Y[e.Jacobian.Rows[k]]
	}
	for k, j := range e.columns {
		bound := e.Lower[k]
		if z[k] < 0 {
			bound = e.Upper[k]
		}
		if math.Abs(z[k]) > negligible && math.Abs(r.X[k]-bound) <= near*(1+math.Abs(r.X[k])) {
			active = append(active, side{j, z[k] < 0})
		}
	}
	return active
}

// groups splits rows into those that share no variable that can move.
func (s *search) groups(rows []int) (groups [][]int) {
	parent := make([]int, len(rows))
	root := func(k int) int {
		for ; parent[k] != k; k = parent[k] {
			parent[k] = parent[parent[k]]
		}
		return k
	}
	user := map[int32]int{}
	for k, i := range rows {
		parent[k] = k
		for _, j := range s.columnsOf(i) {
			if other, ok := user[j]; ok && s.NLP.Lower[j] != s.NLP.Upper[j] {
				parent[root(k)] = root(other)
			}
			user[j] = k
		}
	}
	place := map[int]int{}
	for k, i := range rows {
		if _, ok := place[root(k)]; !ok {
			place[root(k)], groups = len(groups), append(groups, nil)
		}
		groups[place[root(k)]] = append(groups[place[root(k)]], i)
	}
	return groups
}

// parts splits a trial into the independent groups of its support in which a row is missed.
func (s *search) parts(t *trial) [][]int {
	return slices.DeleteFunc(s.groups(t.support), func(rows []int) bool {
		return !slices.ContainsFunc(rows, func(i int) bool { return t.missed[i] })
	})
}
