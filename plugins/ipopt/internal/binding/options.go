package binding

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/dynlib"
	"github.com/nlpx-go/nlpx/internal/kernel"
	"github.com/nlpx-go/nlpx/internal/spell"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// settings returns Ipopt's options by name: our defaults, then the caller's.
func settings(p *solver.NLP, opts solver.Options) map[string]string {
	s := map[string]string{
		// Domains are bounds, and the functions are undefined beyond them.
		"bound_relax_factor": "0.0",
		"mu_strategy":        "adaptive",
		// Ipopt tests this on a scaled problem, and at 1e-8 stops early in flat valleys.
		"tol": "1e-9",
		// Without this, restoration on an infeasible problem often cycles until the
		// iteration limit. Ipopt drops the heuristic once the violation is small.
		"expect_infeasible_problem": "yes",
		// These bound the unscaled violation, and are 1e-4 and 1e-2 in stock Ipopt.
		"constr_viol_tol":            "1e-7",
		"acceptable_constr_viol_tol": "5e-7",
		// Rounding stalls the iterates of an unbounded problem long before the stock 1e20.
		"diverging_iterates_tol": strconv.FormatFloat(1e12*max(1, kernel.Largest(p.Start)), 'e', -1, 64),
		// An ipopt.opt that happens to be in the working folder must not steer the solve.
		"option_file_name": "",
		"sb":               "yes",
	}
	// Redundant equalities otherwise let the multipliers grow to 1e15 and cancel each other. Ipopt divides its optimality
	// error by their size, and so reports an optimum at any feasible point. Elsewhere the perturbation only costs iterations.
	if linearEqualities(p) > 1 {
		s["perturb_always_cd"] = "yes"
	}
	if opts.Log == nil {
		s["print_level"] = "0"
	}
	if opts.Tolerance > 0 {
		s["tol"] = strconv.FormatFloat(opts.Tolerance, 'e', -1, 64)
	}
	if opts.MaxIterations > 0 {
		s["max_iter"] = strconv.Itoa(min(opts.MaxIterations, math.MaxInt32))
	}
	s["jac_c_constant"], s["jac_d_constant"] = constantJacobians(p)
	if p.Warm != nil {
		maps.Copy(s, warmSettings(p.Warm))
	}
	maps.Copy(s, opts.Native)
	return s
}

// constantJacobians says whether all equalities are linear, and all inequalities.
func constantJacobians(p *solver.NLP) (equalities, inequalities string) {
	equalities, inequalities = "yes", "yes"
	for i, linear := range p.Linear {
		switch {
		case linear:
		case p.RowLower[i] == p.RowUpper[i]:
			equalities = "no"
		default:
			inequalities = "no"
		}
	}
	return equalities, inequalities
}

func (l *library) configure(h handle, p *solver.NLP, opts solver.Options) (err error) {
	s := settings(p, opts)
	// Ipopt prints a complaint at each wrong guess of an option's type.
	dynlib.Capture(func() {
		for _, name := range slices.Sorted(maps.Keys(s)) {
			if !l.set(h, name, s[name]) {
				complaint := dynlib.Capture(func() { l.set(h, name, s[name]) })
				err = l.refusal(h, name, s[name], complaint)
				return
			}
		}
	})
	return err
}

// set tries each type that value can be read as, since Ipopt cannot be asked
// for an option's.
func (l *library) set(h handle, name, value string) bool {
	if v, err := strconv.ParseFloat(value, 64); err == nil && !math.IsNaN(v) {
		whole := v == math.Trunc(v) && math.Abs(v) <= math.MaxInt32
		if whole && l.setInteger(h, name, int32(v)) != 0 || l.setNumber(h, name, v) != 0 {
			return true
		}
	}
	return l.setString(h, name, value) != 0
}

// Parts of the manual's entry that Ipopt prints when it refuses a value.
var (
	manualType   = regexp.MustCompile(`### \S+ \((Integer|Real Number)\)`)
	manualRange  = regexp.MustCompile(`(?m)^(\S+ <=?) \(\S+\) (<=? \S+)`)
	manualChoice = regexp.MustCompile(`(?m)^\t(\S+) \(`)
)

func (l *library) refusal(h handle, name, value, complaint string) error {
	const unknown = "not a valid option"
	if strings.Contains(complaint, unknown) {
		meant, found := spell.Guess(name, func(other string) bool {
			return !strings.Contains(dynlib.Capture(func() { l.setString(h, other, value) }), unknown)
		})
		return fmt.Errorf("%w: Ipopt has no option %q; %s", solver.ErrOption, name,
			spell.Advice(meant, found, `its manual lists them under "Ipopt Options"`))
	}
	return fmt.Errorf("%w: Ipopt's option %q cannot be %q; %s", solver.ErrOption, name, value, validValues(name, complaint))
}

func validValues(name, complaint string) string {
	if kind, limits := manualType.FindStringSubmatch(complaint), manualRange.FindStringSubmatch(complaint); kind != nil && limits != nil {
		article := map[string]string{"Integer": "an integer", "Real Number": "a number"}[kind[1]]
		return fmt.Sprintf("it takes %s with %s %s %s", article, limits[1], name, limits[2])
	}
	var choices []string
	for _, match := range manualChoice.FindAllStringSubmatch(complaint, -1) {
		if !slices.Contains(choices, match[1]) {
			choices = append(choices, match[1])
		}
	}
	if len(choices) == 0 {
		return `see "Ipopt Options" in its manual`
	}
	return "it takes one of " + strings.Join(choices, ", ")
}

// unusableOptions is the error for options that Ipopt accepts one by one and
// then cannot act on, such as a linear solver that is not installed.
func unusableOptions(native map[string]string) error {
	var list []string
	for _, name := range slices.Sorted(maps.Keys(native)) {
		list = append(list, name+"="+native[name])
	}
	return fmt.Errorf("%w: this Ipopt cannot run with the options [%s]; its log says why",
		solver.ErrOption, strings.Join(list, " "))
}

func linearEqualities(p *solver.NLP) (count int) {
	for i, isLinear := range p.Linear {
		if isLinear && p.RowLower[i] == p.RowUpper[i] {
			count++
		}
	}
	return count
}
