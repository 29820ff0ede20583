package ipm

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/spell"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// defaultIterations bounds each attempt if the caller sets no limit on all together.
const defaultIterations = 3000

const defaultTolerance = 1e-8

type settings struct {
	tolerance     float64
	maxIterations int
	// limitedMemory replaces the Hessian by a quasi-Newton estimate.
	limitedMemory bool
	monotone      bool
	unscaled      bool
	stayAtSaddles bool
	noRetry       bool
	firstMu       float64
}

// A strategy is one way to go about a problem.
type strategy struct {
	about    string
	warm     bool
	monotone bool
	// keepSteep and keepFlat leave such functions unscaled.
	keepSteep, keepFlat bool
	// relax widens the bounds of inequality rows, for a feasible set that has no interior.
	relax float64
	// slop is the violation of an equality that counts as none, for the same purpose.
	slop float64
	// squares makes restoration minimize the sum of squared violations.
	squares bool
	// shake moves the start at random, by this share of its size.
	shake float64
	// stays keeps the start where it is, however near a bound.
	stays bool
	// objectiveUnit and rowUnits, where they are set, replace the scaling of the objective and of the caller's rows.
	objectiveUnit float64
	rowUnits      []float64
	// iterations, if set, is the most that the attempt may take.
	iterations int
}

// strategies returns what to try, in order.
func (s settings) strategies(warm bool) []strategy {
	first := strategy{about: "from a cold start", monotone: s.monotone, keepSteep: s.unscaled, relax: 1e-12}
	all := []strategy{
		first,
		{about: "with another barrier update", monotone: !s.monotone, keepSteep: s.unscaled, relax: 1e-8, slop: 1e-10, squares: true},
		{about: "from a nearby start, with other scaling", monotone: true, keepSteep: !s.unscaled, relax: 1e-8, slop: 1e-10, shake: 0.1},
	}
	if warm {
		first.warm = true
		all = slices.Insert(all, 0, first)
	}
	// No retry stops scaling up what is flat, for then any point would pass.
	for k := range all {
		all[k].keepFlat = s.unscaled && all[k].keepSteep
	}
	if s.noRetry {
		return all[:1]
	}
	return all
}

// An option parses its value into the settings, and otherwise says what it takes.
type option func(s *settings, value string) (takes string)

func choice(off, on string, field func(*settings) *bool) option {
	return func(s *settings, value string) string {
		if *field(s) = value == on; value != on && value != off {
			return off + " or " + on
		}
		return ""
	}
}

func positive(field func(*settings) *float64) option {
	return func(s *settings, value string) string {
		v, err := strconv.ParseFloat(value, 64)
		if *field(s) = v; err == nil && v > 0 && v < infinity {
			return ""
		}
		return "a positive number"
	}
}

var options = map[string]option{
	"tol":         positive(func(s *settings) *float64 { return &s.tolerance }),
	"mu_init":     positive(func(s *settings) *float64 { return &s.firstMu }),
	"mu_strategy": choice("adaptive", "monotone", func(s *settings) *bool { return &s.monotone }),
	"hessian":     choice("exact", "limited-memory", func(s *settings) *bool { return &s.limitedMemory }),
	"scaling":     choice("gradient", "none", func(s *settings) *bool { return &s.unscaled }),
	"escape":      choice("yes", "no", func(s *settings) *bool { return &s.stayAtSaddles }),
	"retry":       choice("yes", "no", func(s *settings) *bool { return &s.noRetry }),
	"max_iter": func(s *settings, value string) string {
		var err error
		if s.maxIterations, err = strconv.Atoi(value); err != nil || s.maxIterations < 1 {
			return "a whole number from 1 up"
		}
		return ""
	},
}

func newSettings(opts solver.Options) (settings, error) {
	s := settings{tolerance: cmp.Or(opts.Tolerance, defaultTolerance), maxIterations: opts.MaxIterations, firstMu: 0.1}
	for _, name := range slices.Sorted(maps.Keys(opts.Native)) {
		set, value := options[name], opts.Native[name]
		if set == nil {
			known := slices.Sorted(maps.Keys(options))
			meant, found := spell.Completed(name, known)
			return s, fmt.Errorf("%w: the built-in solver has no option %q; %s",
				solver.ErrOption, name, spell.Advice(meant, found, "it has "+strings.Join(known, ", ")))
		}
		if takes := set(&s, value); takes != "" {
			return s, fmt.Errorf("%w: the option %q cannot be %q; it takes %s", solver.ErrOption, name, value, takes)
		}
	}
	return s, nil
}
