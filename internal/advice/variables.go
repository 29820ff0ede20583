package advice

import (
	"fmt"
	"math"
)

func (r *review) unused() *findings {
	const fix = "use it or remove it: the solve leaves it at its start, which is no answer"
	found := &findings{what: "variables that are unused, wholly or in part"}
	for _, block := range r.problem.Model.VariableBlocks {
		v := block.Of
		var idle []int
		for k := range v.Count() {
			// An entry that its bounds fix has a value without a solve.
			if b := r.instance.Bounds(block.First + k); b.Lo < b.Hi {
				if !r.problem.Uses(block.First + k) {
					idle = append(idle, k)
				}
			}
		}
		if len(idle) == 0 {
			continue
		}
		found.add(v.Source, func() (string, string) {
			if len(idle) == v.Count() {
				return "neither the objective nor a constraint uses the variable " + v.Name, fix
			}
			entries := enumerate(len(idle), func(i int) string { return v.Entry(idle[i]) })
			return fmt.Sprintf("neither the objective nor a constraint uses %s, of the %d entries of %s", entries, v.Count(), v.Name),
				"check the ranges of loops and slices: the solve leaves an unused entry at its start, which is no answer"
		})
	}
	return found
}

func (r *review) strayStarts() *findings {
	const rounding = 1e-9
	found := &findings{what: "starts outside their bounds"}
	starts, err := r.instance.Starts(nil)
	if err != nil {
		return found
	}
	for i, start := range starts {
		// One start for a whole array is not meant for the entries that are fixed.
		b := r.instance.Bounds(i)
		if b.Lo >= b.Hi || math.IsNaN(start) || math.Abs(start-b.Clamp(start)) <= rounding*math.Abs(start) {
			continue
		}
		v, k := r.problem.Model.VariableOf(i)
		found.add(v.Source, func() (string, string) {
			return fmt.Sprintf("the start %g of %s is outside its bounds %v", start, v.Entry(k), b),
				fmt.Sprintf("give a start within them; the solve moves this one to %g", b.Clamp(start))
		})
	}
	return found
}
