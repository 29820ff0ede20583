package ldl

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// partners matches rows that have no diagonal with other rows, greedily by the
// scaled size of the entry between them. It returns each row's partner, or none.
func (a *Analysis) partners(values, scale []float64) []int32 {
	type link struct {
		i, j int32
		size float64
	}
	diagonal := make([]float64, len(a.order))
	var links []link
	for e := range a.pattern.all {
		if v := values[e.source] * scale[e.row] * scale[e.col]; e.row == e.col {
			diagonal[e.row] += v
		} else if (int(e.row) >= a.weak) != (int(e.col) >= a.weak) {
			links = append(links, link{max(e.row, e.col), min(e.row, e.col), math.Abs(v)})
		}
	}
	links = slices.DeleteFunc(links, func(l link) bool { return math.Abs(diagonal[l.i]) >= firstThreshold*l.size })
	slices.SortFunc(links, func(a, b link) int { return cmp.Or(cmp.Compare(b.size, a.size), int(a.i-b.i), int(a.j-b.j)) })
	partner := filled(len(a.order), none)
	for _, l := range links {
		if partner[l.i] == none && partner[l.j] == none {
			partner[l.i], partner[l.j] = l.j, l.i
		}
	}
	return partner
}

// withPairs analyses the same pattern with each pair as one node of the graph. A row
// with a zero diagonal is delayed until it meets a partner, so this keeps each next to one
// (Duff and Pralet, SIMAX 27, 2005). That fills more where few pivots are delayed.
func (a *Analysis) withPairs(ctx context.Context, partner []int32) (*Analysis, error) {
	n := len(a.order)
	// The second row of a pair hands its entries to the first, and is left alone in the graph.
	isSecond := func(i int32) bool { return partner[i] != none && partner[i] < i }
	firstOf := func(i int32) int32 {
		if isSecond(i) {
			return partner[i]
		}
		return i
	}
	var merged pattern
	for e := range a.pattern.all {
		merged.singles = append(merged.singles, entry{row: firstOf(e.row), col: firstOf(e.col)})
	}
	firsts, _, err := firstElimination(ctx, newAdjacency(n, &merged))
	if err != nil {
		return nil, err
	}
	order := make([]int32, 0, n)
	for _, i := range slices.DeleteFunc(firsts.order, isSecond) {
		if order = append(order, i); partner[i] != none {
			order = append(order, partner[i])
		}
	}
	return newAnalysis(a.pattern, a.weak, assemblyTree(newElimination(newAdjacency(n, &a.pattern), order), partner)), nil
}
