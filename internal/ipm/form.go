package ipm

import (
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/internal/kkt"
	"github.com/nlpx-go/nlpx/internal/ldl"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A form is a problem once its fixed variables and free rows are gone.
type form struct {
	nlp *solver.NLP
	*structure
}

// A selection lists the parts of a problem that are kept.
type selection struct {
	variables, rows []int32
	withHessian     bool
}

// A structure is the part of a form that holds none of the problem's numbers.
type structure struct {
	selection
	jacobian, hessian keptPattern
	// diagonalOf has the place in hessian of each variable's own entry, or -1.
	diagonalOf []int32
	// curved is set for the variables that have, or may have, an entry in the Hessian.
	curved []bool
	// allLinear is set if the multipliers are known to have no part in the Hessian.
	allLinear bool
	// analysis is of the KKT matrix, and is made when first needed.
	analysis *ldl.Analysis
}

// A keptPattern is the entries of a pattern that are kept, renumbered.
type keptPattern struct {
	layout
	// source has the index of each in the whole pattern, or is nil if all are kept.
	source []int32
}

func newForm(p *solver.NLP, withHessian bool) *form {
	variables, columnOf := renumber(len(p.Lower), func(i int) bool { return !kkt.Coincide(p.Lower[i], p.Upper[i]) })
	rows, rowOf := renumber(len(p.RowLower), func(i int) bool { return !math.IsInf(p.RowLower[i], -1) || !math.IsInf(p.RowUpper[i], 1) })
	kept := selection{variables, rows, withHessian}
	if s := recall(p, kept); s != nil {
		return &form{p, s}
	}
	s, whole := &structure{selection: kept}, len(variables) == len(columnOf)
	s.jacobian = keep(p.Jacobian, rowOf, columnOf, whole && len(rows) == len(rowOf))
	if withHessian {
		s.hessian = keep(p.Hessian, columnOf, columnOf, whole)
	}
	s.allLinear = !slices.ContainsFunc(rows, func(i int32) bool { return p.Linear == nil || !p.Linear[i] })
	s.jacobian.cut(false)
	s.hessian.cut(true)
	s.diagonalOf = slices.Repeat([]int32{-1}, len(variables))
	s.curved = slices.Repeat([]bool{!withHessian}, len(variables))
	for k, i := range s.hessian.Rows {
		j := s.hessian.Cols[k]
		if s.curved[i], s.curved[j] = true, true; i == j {
			s.diagonalOf[i] = int32(k)
		}
	}
	return &form{p, s}
}

// isLinear reports whether a kept row is known to be linear.
func (f *form) isLinear(row int) bool { return f.nlp.Linear != nil && f.nlp.Linear[f.rows[row]] }

// countBounds returns the number of bounds on the variables and on the slacks of inequalities.
func (f *form) countBounds() (n int) {
	count := func(kept []int32, lower, upper []float64) {
		for _, i := range kept {
			for _, at := range [...]float64{lower[i], upper[i]} {
				if isFinite(at) && lower[i] != upper[i] {
					n++
				}
			}
		}
	}
	count(f.variables, f.nlp.Lower, f.nlp.Upper)
	count(f.rows, f.nlp.RowLower, f.nlp.RowUpper)
	return n
}

// renumber lists what is kept, and gives each index its new number, or -1.
func renumber(n int, kept func(i int) bool) (list, number []int32) {
	list, number = make([]int32, 0, n), make([]int32, n)
	for i := range number {
		if number[i] = -1; kept(i) {
			number[i], list = int32(len(list)), append(list, int32(i))
		}
	}
	return list, number
}

func keep(p solver.Pattern, rowOf, columnOf []int32, whole bool) keptPattern {
	if whole {
		return keptPattern{layout: layout{Pattern: p}}
	}
	kept := keptPattern{source: make([]int32, 0, p.Len())}
	kept.Rows, kept.Cols = make([]int32, 0, p.Len()), make([]int32, 0, p.Len())
	for k, row := range p.Rows {
		if i, j := rowOf[row], columnOf[p.Cols[k]]; i >= 0 && j >= 0 {
			kept.Rows, kept.Cols, kept.source = append(kept.Rows, i), append(kept.Cols, j), append(kept.source, int32(k))
		}
	}
	return kept
}

// fill has an oracle compute the whole pattern, in scratch if need be, and leaves the kept entries in dst.
func (p *keptPattern) fill(dst, scratch []float64, oracle func(whole []float64) error) bool {
	if p.source == nil {
		return oracle(dst) == nil
	}
	if oracle(scratch) != nil {
		return false
	}
	for k, source := range p.source {
		dst[k] = scratch[source]
	}
	return true
}
