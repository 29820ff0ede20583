package solvers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/spell"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A Choice is the solvers to try, in order, until one finds an answer.
type Choice []candidate

type candidate struct {
	name   string
	solver solver.Solver
	// missing says why there is no solver.
	missing error
}

// Choose reads names separated by commas. The custom solvers hide any others
// of the same names. A solver that is missing is passed over later, but a
// misspelt name is an error now, or it would lie hidden until its turn came.
func Choose(list string, custom map[string]solver.Solver) (Choice, error) {
	if s := custom[list]; s != nil { // whatever characters its name has
		return Choice{{name: list, solver: s}}, nil
	}
	var choice Choice
	for name := range strings.SplitSeq(list, ",") {
		c := candidate{name: strings.TrimSpace(name)}
		if c.name == "" || choice.has(c.name) {
			return nil, fmt.Errorf("%w: cannot read the solvers %q; give different names with commas between, such as builtin,ipopt",
				solver.ErrOption, list)
		}
		if c.solver = custom[c.name]; c.solver == nil {
			c.solver, c.missing = Find(c.name)
		}
		if c.missing != nil {
			if err := misspelling(c.name, slices.Sorted(maps.Keys(custom))); err != nil {
				return nil, err
			}
		}
		choice = append(choice, c)
	}
	return choice, nil
}

// Prepare lets the plugin of the first solver in a list start while the model
// is compiled. It leaves any fault for [Choose] and the solve to report.
func Prepare(list string, custom map[string]solver.Solver) {
	first, _, _ := strings.Cut(list, ",")
	if first = strings.TrimSpace(first); first == builtin || custom[list] != nil || custom[first] != nil {
		return
	}
	if c, err := client(variantOf(first).plugin); err == nil {
		c.Prepare()
	}
}

func (c Choice) has(name string) bool {
	return slices.ContainsFunc(c, func(x candidate) bool { return x.name == name })
}

// native returns the options for one solver: those without a solver's name and
// a dot before them, overridden by those with its own.
func (c Choice) native(name string, all map[string]string) map[string]string {
	common, own := map[string]string{}, map[string]string{}
	for key, value := range all {
		switch owner, option, dotted := strings.Cut(key, "."); {
		case !dotted || !c.has(owner): // a solver's own names may have dots, as Ipopt's resto.tol
			common[key] = value
		case owner == name:
			own[option] = value
		}
	}
	maps.Copy(common, own)
	return common
}

// Solve is [engine.Program.Solve] with each solver in turn, and also returns the
// name of the one whose result it gives. The time limit covers them all. It works
// on whole solves, because an answer may yet fail the check against the model.
func (c Choice) Solve(ctx context.Context, program *engine.Program, opts engine.Options) (*engine.Result, string, error) {
	began, limit, native := time.Now(), opts.TimeLimit, opts.Native
	if err := c.probe(ctx, c[1:], native); err != nil {
		return nil, "", err
	}
	var turns []turn
	for _, next := range c {
		if len(turns) > 0 {
			if limit > 0 {
				opts.TimeLimit = limit - time.Since(began)
			}
			if ctx.Err() != nil || limit > 0 && opts.TimeLimit <= 0 {
				break
			}
			if last := turns[len(turns)-1]; opts.Log != nil {
				_, _ = fmt.Fprintf(opts.Log, "%s: %s; trying %s\n", last.name, last.reason(), next.name)
			}
		}
		t := turn{name: next.name, err: next.missing}
		if t.err == nil {
			opts.Solver, opts.Native = next.solver, c.native(next.name, native)
			t.result, t.err = program.Solve(ctx, opts)
		}
		if t.isUsersFault() {
			return t.result, t.name, c.explain(t, native)
		}
		if turns = append(turns, t); t.rank() == final {
			break
		}
	}
	return conclude(turns)
}

// explain adds to one solver's refusal of an option how to keep that from
// it, unless every option already names its solver.
func (c Choice) explain(t turn, native map[string]string) error {
	if !errors.Is(t.err, solver.ErrOption) {
		return t.err
	}
	for _, key := range slices.Sorted(maps.Keys(native)) {
		owner, option, dotted := strings.Cut(key, ".")
		if meant, ok := spell.Nearest(owner, Names()); ok && dotted && !c.has(owner) && c.has(meant) {
			return fmt.Errorf("%w\n\tfix: did you mean %s.%s?", t.err, meant, option)
		}
	}
	if len(c) == 1 {
		return t.err
	}
	if len(c.native("", native)) == 0 {
		return fmt.Errorf("%s: %w", t.name, t.err)
	}
	return fmt.Errorf("%s: %w\n\tan option for one solver of a list starts with that solver's name: NAME.KEY", t.name, t.err)
}

// conclude picks the turn that says most, the earliest of equals, and tells of the others.
func conclude(turns []turn) (*engine.Result, string, error) {
	best := slices.MinFunc(turns, func(a, b turn) int { return cmp.Compare(a.rank(), b.rank()) })
	if len(turns) == 1 {
		return best.result, best.name, best.err
	}
	var errs []error
	var others []string
	for _, t := range turns {
		errs = append(errs, t.err)
		if t.name == best.name || best.result == nil {
			continue
		}
		others = append(others, fmt.Sprintf("%s (%s)", t.name, t.state()))
		if t.result != nil {
			best.result.Derivatives += t.result.Derivatives
			best.result.Solver += t.result.Solver
			best.result.Transport += t.result.Transport
		}
	}
	if r := best.result; r != nil {
		r.Message = strings.TrimPrefix(r.Message+"; also tried "+strings.Join(others, ", "), "; ")
	}
	if best.err != nil { // then each has an error
		return best.result, best.name, errors.Join(errs...)
	}
	return best.result, best.name, nil
}
