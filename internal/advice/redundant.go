package advice

import (
	"fmt"
	"math"
	"slices"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// redundant finds the equalities whose gradients are combinations of those before them, at every probe.
func (r *review) redundant() *findings {
	found := &findings{what: "redundant equalities"}
	var (
		equations []equation
		common    []dependency
	)
	for i := range r.probes {
		var width int
		equations, width = r.equations(&r.probes[i])
		latest := dependencies(equations, width, maxWork)
		if i > 0 {
			latest = slices.DeleteFunc(latest, func(d dependency) bool {
				_, before := slices.BinarySearchFunc(common, d.row, func(d dependency, row int) int { return d.row - row })
				return !before
			})
		}
		if common = latest; len(common) == 0 || !slices.ContainsFunc(equations, func(e equation) bool { return !e.linear }) {
			break
		}
	}
	for _, d := range common {
		if row := equations[d.row].written; row >= 0 {
			found.add(r.constraint(row).Source, func() (string, string) { return r.describe(d, equations) })
		}
	}
	return found
}

// equations returns the equalities that define auxiliaries, and then the model's in their order.
func (r *review) equations(p *probe) (equations []equation, width int) {
	var model []equation
	width, columns := len(p.Start), r.problem.Columns()
	isWritten := make([]bool, len(p.values))
	for row, place := range r.places {
		switch {
		case place.Row >= 0:
			if isWritten[place.Row] = true; r.constraint(row).Relation == graph.Equal {
				model = append(model, p.equation(place.Row, row))
			}
		case place.Unknown >= 0 && r.constraint(row).Relation == graph.Equal:
			if columns[place.Unknown] < 0 {
				columns[place.Unknown], width = width, width+1
			}
			// It became a bound, which the point meets unless there is a conflict.
			model = append(model, equation{
				columns: []int32{int32(columns[place.Unknown])}, slopes: []float64{1},
				written: row, linear: true, doubtful: p.conflict,
			})
		}
	}
	for i, written := range isWritten {
		if !written && p.RowLower[i] == p.RowUpper[i] {
			equations = append(equations, p.equation(i, -1))
		}
	}
	return append(equations, model...), width
}

func (p *probe) equation(row, written int) equation {
	e := equation{
		written: written, linear: p.Linear[row],
		residual: p.values[row] - p.RowLower[row], size: math.Abs(p.values[row]) + math.Abs(p.RowLower[row]),
	}
	e.columns, e.slopes = p.row(row)
	for k, j := range e.columns {
		e.size += math.Abs(e.slopes[k] * p.Start[j])
	}
	return e
}

func (r *review) describe(d dependency, equations []equation) (cause, fix string) {
	const why = "equalities that depend on each other have no unique duals, and can stall a solver"
	own := equations[d.row]
	linear, doubtful := own.linear, own.doubtful
	var others []int
	for _, i := range d.sources() {
		linear, doubtful = linear && equations[i].linear, doubtful || equations[i].doubtful
		if row := equations[i].written; row >= 0 {
			others = append(others, row)
		}
	}
	name, names := r.rowName(own.written), enumerate(len(others), func(i int) string { return r.rowName(others[i]) })
	switch {
	case len(others) == 0:
		return name + " does not depend on its variables", "remove it, or correct it: its terms cancel"
	case doubtful || !d.agrees && !linear:
		return fmt.Sprintf("%s either follows from or contradicts %s", name, names), "remove it, or correct it: " + why
	case !d.agrees:
		return fmt.Sprintf("%s contradicts %s", name, names), "correct one of them: the variables cancel between them, and the constants do not"
	case len(others) == 1:
		return fmt.Sprintf("%s is redundant: it repeats %s", name, names), "remove it: " + why
	}
	return fmt.Sprintf("%s is redundant: it follows from %s", name, names), "remove it: " + why
}
