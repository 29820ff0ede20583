package advice

import (
	"fmt"
	"math"
)

// A row is badly scaled if its largest slope is outside these. Above, the
// rounding of its terms nears a solver's tolerance of 1e-8. Below, a unit step
// off the constraint still passes for feasible.
const steepest, flattest = 1e7, 1e-6

func (r *review) badlyScaled() *findings {
	found := &findings{what: "badly scaled rows"}
	for row, place := range r.places {
		if place.Row < 0 || len(r.probes) == 0 {
			continue
		}
		least, most := r.slopeRange(place.Row)
		slope := least
		if 0 < most && most < flattest {
			slope = most
		} else if least <= steepest {
			continue
		}
		found.add(r.constraint(row).Source, func() (string, string) {
			what := "coefficient is"
			fix := fmt.Sprintf("multiply both sides by 1e%d, or change the units of its variables", -int(math.Round(math.Log10(slope))))
			if !r.probes[0].Linear[place.Row] {
				what, fix = "derivative near the start is about", "start nearer the answer; if the start is near it already, "+fix
			}
			return fmt.Sprintf("%s is badly scaled: its largest %s %.2g", r.rowName(row), what, slope), fix
		})
	}
	return found
}

// slopeRange returns the range, over the probes, of the largest slope of a row.
func (r *review) slopeRange(row int) (least, most float64) {
	least = math.Inf(1)
	for i := range r.probes {
		largest := 0.0
		_, slopes := r.probes[i].row(row)
		for _, slope := range slopes {
			largest = max(largest, math.Abs(slope))
		}
		least, most = min(least, largest), max(most, largest)
	}
	return least, most
}
