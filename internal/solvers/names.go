package solvers

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/nlpx-go/nlpx/internal/spell"
	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
)

// Default names the solver that runs unless the user chooses one.
const Default = builtin

// builtin names the solver that runs in this process.
const builtin = "builtin"

// A variant is a plugin, with the native option that picks one of its algorithms, if any.
type variant struct{ plugin, option, value string }

// shipped are the plugins that come with nlpx, by the names that users give.
// They are listed even when missing, so that the user learns what to install.
var shipped = map[string]variant{
	"ipopt":      {plugin: "ipopt"},
	"uno":        {"uno", "preset", "ipopt"},
	"uno_ipm":    {"uno", "preset", "ipopt"},
	"uno_sqp":    {"uno", "preset", "filtersqp"},
	"copt":       {plugin: "copt"},
	"knitro":     {plugin: "knitro"},
	"knitro_ipm": {"knitro", "algorithm", "ipm"},
	"knitro_sqp": {"knitro", "algorithm", "sqp"},
	"knitro_alm": {"knitro", "algorithm", "alm"},
}

func variantOf(name string) variant {
	if v, ok := shipped[name]; ok {
		return v
	}
	return variant{plugin: name}
}

// Names returns, in order, the solvers that come with nlpx and the plugins found. It starts no process.
func Names() []string {
	all := slices.AppendSeq(append(plugin.Names(), builtin), maps.Keys(shipped))
	slices.Sort(all)
	return slices.Compact(all)
}

// misspelling returns an error if name is no solver's but looks like a slip for one, or for one of others.
func misspelling(name string, others []string) error {
	known := append(Names(), others...)
	if meant, ok := spell.Nearest(name, known); ok && !slices.Contains(known, name) {
		return fmt.Errorf("%w: there is no solver %q; did you mean %s?", solver.ErrUnavailable, name, meant)
	}
	return nil
}

// A preset is a solver with a default for one native option.
type preset struct {
	solver.Solver
	variant
}

func (s preset) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	native := map[string]string{s.option: s.value}
	maps.Copy(native, opts.Native)
	opts.Native = native
	return s.Solver.Solve(ctx, p, opts)
}
