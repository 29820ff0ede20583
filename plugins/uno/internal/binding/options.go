package binding

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/internal/spell"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// The values of the option "preset" that select the two methods.
const (
	interiorPoint = "ipopt"
	sqp           = "filtersqp"
)

// choices has the values of the options that take a word. Given any other, Uno
// mostly crashes.
var choices = map[string][]string{
	"preset":                         {interiorPoint, sqp},
	"barrier_function":               {"log"},
	"constraint_relaxation_strategy": {"feasibility_restoration"},
	"globalization_mechanism":        {"LS", "TR"},
	"globalization_strategy":         {"waechter_filter_method", "fletcher_filter_method", "funnel_method", "merit_function"},
	"hessian_model":                  {"exact", "LBFGS", "LSR1", "identity", "zero"},
	"inequality_handling_method":     {"interior_point", "inequality_constrained"},
	"inertia_correction_strategy":    {"none", "primal", "primal_dual"},
	"linear_solver":                  {"MUMPS", "SSIDS"},
	"LP_solver":                      {"BQPD", "HiGHS"},
	"QP_solver":                      {"BQPD", "HiGHS"},
	"progress_norm":                  {"L1", "L2", "INF"},
	"residual_norm":                  {"L1", "L2", "INF"},
	"logger":                         {"SILENT", "DISCRETE", "WARNING", "INFO", "DEBUG", "DEBUG2", "DEBUG3"},
}

// Results of uno_get_solver_option_type.
const (
	integerOption = iota
	numberOption
	boolOption
	stringOption
)

// settings returns Uno's options by name: our defaults, then the caller's.
func settings(p *solver.NLP, opts solver.Options) map[string]string {
	s := map[string]string{
		"preset":         interiorPoint,
		"max_iterations": "2000",
		// Domains are bounds, and the functions are undefined beyond them.
		"bound_relaxation_factor": "0",
		// Without this, restoration on an infeasible problem often cycles until the iteration limit.
		"switch_to_optimality_requires_linearized_feasibility": "true",
		// Rounding stalls the iterates of an unbounded problem long before the stock limit.
		"diverging_iterate_threshold": strconv.FormatFloat(1e12*max(1, kernel.Largest(p.Start)), 'e', -1, 64),
		// The SQP preset has 1e-6, and would stop early in flat valleys.
		"primal_tolerance": "1e-8",
		"dual_tolerance":   "1e-8",
	}
	if opts.Log == nil {
		s["logger"] = "DISCRETE" // the least that says why a run could not begin
	}
	if opts.Tolerance > 0 {
		s["dual_tolerance"] = strconv.FormatFloat(opts.Tolerance, 'e', -1, 64)
	}
	if opts.MaxIterations > 0 {
		s["max_iterations"] = strconv.Itoa(min(opts.MaxIterations, math.MaxInt32))
	}
	maps.Copy(s, opts.Native)
	lowerBarrier(s, opts, 1e-9)
	return s
}

// lowerBarrier lets the barrier parameter fall at least to floor, unless the
// caller says how far. Uno stops it at a tenth of dual_tolerance, and under a
// loose one then waits forever for a complementarity of 1e-4.
func lowerBarrier(s map[string]string, opts solver.Options, floor float64) {
	const name, stock = "barrier_update_fraction", 10
	if _, given := opts.Native[name]; !given {
		s[name] = strconv.FormatFloat(max(stock, number(s, "dual_tolerance")/floor), 'g', 6, 64)
	}
}

// number returns an option as one, or 0 if configure would refuse it.
func number(s map[string]string, name string) float64 {
	value, _ := strconv.ParseFloat(s[name], 64)
	return value
}

// configure checks each option itself, as Uno takes any name and any type in silence.
func (l *library) configure(h solverHandle, s map[string]string) error {
	for _, name := range slices.Sorted(maps.Keys(choices)) {
		if value, ok := s[name]; ok && !slices.Contains(choices[name], value) {
			return badValue(name, value, "one of "+strings.Join(choices[name], ", "))
		}
	}
	if _, ok := s["option_file"]; ok {
		return fmt.Errorf("%w: Uno's library ignores \"option_file\"; give each option by its name", solver.ErrOption)
	}
	l.setPreset(h, s["preset"]) // first, as it overwrites other options
	for _, name := range slices.Sorted(maps.Keys(s)) {
		if name == "preset" {
			continue
		}
		if err := l.set(h, name, s[name]); err != nil {
			return err
		}
	}
	return nil
}

func (l *library) set(h solverHandle, name, value string) error {
	v, err := strconv.ParseFloat(value, 64)
	isNumber := err == nil && !math.IsNaN(v)
	switch l.optionType(h, name) {
	case integerOption: // all are counts
		if !isNumber || v != math.Trunc(v) || v < 0 || v > math.MaxInt32 {
			return badValue(name, value, "an integer from 0 to 2147483647")
		}
		l.setInteger(h, name, int32(v))
	case numberOption:
		if !isNumber {
			return badValue(name, value, "a number")
		}
		l.setNumber(h, name, v)
	case boolOption:
		on, known := map[string]bool{"true": true, "yes": true, "false": false, "no": false}[value]
		if !known {
			return badValue(name, value, "true or false")
		}
		l.setBool(h, name, on)
	case stringOption:
		l.setString(h, name, value)
	default:
		meant, found := spell.Guess(name, func(other string) bool {
			return slices.Contains([]int32{integerOption, numberOption, boolOption, stringOption}, l.optionType(h, other))
		})
		return fmt.Errorf("%w: Uno has no option %q; %s", solver.ErrOption, name, spell.Advice(meant, found, `its manual lists them under "Options"`))
	}
	return nil
}

func badValue(name, value, valid string) error {
	return fmt.Errorf("%w: Uno's option %q cannot be %q; it takes %s", solver.ErrOption, name, value, valid)
}
