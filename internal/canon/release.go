package canon

import (
	"slices"

	"github.com/nlpx-go/nlpx/internal/flat"
)

// Release corrects z, of the multipliers y and z that [Run.Duals] takes, for
// the bounds that hold stand-ins. Such a bound follows from those of the
// unknowns, so it is active together with them and a solver splits one dual
// between the two. The Jacobian has the pattern rows and cols, and
// jacobian fills in its values if they are needed.
func (run *Run) Release(y, z []float64, rows, cols []int32, jacobian func(dst []float64)) {
	p := run.in.p
	if !slices.ContainsFunc(p.variables, func(v variable) bool { return v.relaxes != flat.None }) &&
		!slices.ContainsFunc(p.rows, func(r row) bool { return r.relaxes != flat.None }) {
		return
	}
	values := make([]float64, len(rows))
	jacobian(values)
	// imbalance is what the changes so far have added to ∇f + Jᵀy - z.
	imbalance := run.dropHeldBounds(z)
	owned := make([][]int, len(z))
	for k, owner := range run.owners(rows, cols) {
		switch r := p.rows[rows[k]]; {
		case r.relaxes != flat.None:
			imbalance[cols[k]] -= y[rows[k]] * values[k]
		case r.written < 0:
			owned[owner] = append(owned[owner], k)
		}
	}
	// An auxiliary is balanced again by scaling the multipliers of the rows
	// that define it, which passes the imbalance on to earlier variables.
	for i := len(z) - 1; i >= 0; i-- {
		if p.variables[i].unknown >= 0 {
			z[i] += imbalance[i]
			continue
		}
		pull := -z[i]
		for _, k := range owned[i] {
			if int(cols[k]) == i {
				pull += y[rows[k]] * values[k]
			}
		}
		if share := imbalance[i] / pull; flat.IsFinite(share) && share != 0 {
			for _, k := range owned[i] {
				imbalance[cols[k]] -= share * y[rows[k]] * values[k]
			}
		}
	}
}

// dropHeldBounds zeroes the multipliers of the bounds that hold stand-ins, and returns what they were.
func (run *Run) dropHeldBounds(z []float64) []float64 {
	dropped := make([]float64, len(z))
	for i, v := range run.in.p.variables {
		if v.relaxes == flat.None {
			continue
		}
		if held := run.in.analysis.Held(v.relaxes); z[i] > 0 && run.Lower[i] == held.Lo || z[i] < 0 && run.Upper[i] == held.Hi {
			dropped[i], z[i] = z[i], 0
		}
	}
	return dropped
}

// owners returns, for each entry of the Jacobian, the newest variable in its row: the one that an auxiliary row defines.
func (run *Run) owners(rows, cols []int32) []int32 {
	newest, owners := make([]int32, len(run.RowLower)), make([]int32, len(rows))
	for k, r := range rows {
		newest[r] = max(newest[r], cols[k])
	}
	for k, r := range rows {
		owners[k] = newest[r]
	}
	return owners
}
