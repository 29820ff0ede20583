package binding

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/spell"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A parameter is one of COPT's options, all of which are numbers.
type parameter struct {
	Name        string
	Least, Most float64
	Integer     bool
}

// settings are values by the name that COPT gives their parameter.
type settings map[string]float64

// settings checks native options itself, because COPT quietly moves a value into range.
func (d *driver) settings(opts solver.Options) (settings, error) {
	s := settings{"Logging": 0, "Threads": 1, "NLPTol": 1e-9, "FeasTol": 1e-9, "NLPIterLimit": 3000}
	if opts.Log != nil {
		s["Logging"] = 1
	}
	if opts.Tolerance > 0 {
		s["NLPTol"] = opts.Tolerance
	}
	if opts.MaxIterations > 0 {
		s["NLPIterLimit"] = float64(opts.MaxIterations)
	}
	for _, p := range d.Parameters {
		if value, ok := s[p.Name]; ok {
			s[p.Name] = min(max(value, p.Least), p.Most)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(opts.Native)) {
		p, err := d.parameter(name)
		if err != nil {
			return nil, err
		}
		if s[p.Name], err = p.parse(opts.Native[name]); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// parameter ignores case, as COPT does.
func (d *driver) parameter(name string) (parameter, error) {
	var known []string
	for _, p := range d.Parameters {
		if strings.EqualFold(p.Name, name) {
			return p, nil
		}
		known = append(known, p.Name)
	}
	advice := "those for nonlinear problems are NLPTol, NLPIterLimit, NLPMuUpdate, NLPLinScale and FeasTol"
	if meant, ok := spell.Nearest(name, known); ok {
		advice = fmt.Sprintf("did you mean %q?", meant)
	}
	return parameter{}, fmt.Errorf("%w: COPT has no option %q; %s", solver.ErrOption, name, advice)
}

func (p parameter) parse(text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err == nil && value >= p.Least && value <= p.Most && (!p.Integer || value == math.Trunc(value)) {
		return value, nil
	}
	takes := fmt.Sprintf("a number from %g to %g", p.Least, p.Most)
	if p.Integer {
		takes = fmt.Sprintf("an integer from %.0f to %.0f", p.Least, p.Most)
	}
	return 0, fmt.Errorf("%w: COPT's option %q cannot be %q; it takes %s", solver.ErrOption, p.Name, text, takes)
}
