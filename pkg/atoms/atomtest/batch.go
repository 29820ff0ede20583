package atomtest

import (
	"fmt"
	"math"
	"slices"
)

// checkBatch compares Batch with Unary on a list of points of the domain.
func checkBatch(t *trial) error {
	if t.atom.Batch == nil {
		return nil
	}
	const longest = 40
	x := slices.Clone(t.point)
	for range t.IntN(longest) {
		x = append(x, t.draw()...)
	}
	var results [3][]float64
	for order := range results {
		results[order] = slices.Repeat([]float64{math.NaN()}, len(x))
	}
	given := slices.Clone(x)
	t.atom.Batch(results[0], results[1], results[2], given)
	if !slices.Equal(given, x) {
		return fmt.Errorf("its Batch changes the arguments, given %v", x)
	}
	for i, v := range x {
		f, df, d2f := t.atom.Unary(v)
		for order, want := range []float64{f, df, d2f} {
			if got := results[order][i]; !agreesToRounding(got, want) {
				return fmt.Errorf("the %s of %s is %g by Unary, but %g by Batch at index %d of %d",
					orderNames[order], t.show(x[i:i+1]), want, got, i, len(x))
			}
		}
	}
	return nil
}

func agreesToRounding(got, want float64) bool {
	const tolerance = 1e-12
	if !finite(want) {
		return got == want || math.IsNaN(got) && math.IsNaN(want)
	}
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}
