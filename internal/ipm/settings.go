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
	about                    string
	warm, monotone, unscaled bool
	// push is how far inside its bounds the start must lie.
	push float64
	// retry moves the start a little, makes restoration minimize squares, and lets any row shift to make an interior.
	retry bool
}

// strategies returns what to try, in order.
func (s settings) strategies(warm bool) []strategy {
	cold := strategy{about: "from a cold start", monotone: s.monotone, unscaled: s.unscaled, push: 1e-2}
	retry := cold
	retry.about, retry.monotone, retry.retry = "from a nearby start, with the other barrier update", !s.monotone, true
	all := []strategy{cold, retry}
	if warm {
		all = slices.Insert(all, 0, strategy{warm: true, monotone: s.monotone, unscaled: s.unscaled, push: warmPush})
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
