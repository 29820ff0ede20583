// Cute solves the CUTE problems in $NLPX_CORPUS/nl, and compares the results with Ipopt's.
//
//	go run ./bench/cute [flags] [NAME...]
//
// It prints the totals, and a line for each problem that is named, unsolved,
// worse than Ipopt's or infeasible by the AMPL solver library.
// With -rescale it solves each small problem in random units too, and compares the two results.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/nlpx-go/nlpx/internal/solvers"
)

// settings are the flags and arguments.
type settings struct {
	runner
	rescaling      rescaling
	solver, tsv    string
	quick, verbose bool
	names          []string
}

func main() {
	if err := run(parseFlags()); err != nil {
		fmt.Fprintln(os.Stderr, "cute:", err)
		os.Exit(1)
	}
}

func parseFlags() settings {
	var s settings
	s.options.Native = map[string]string{}
	flag.StringVar(&s.solver, "solver", solvers.Default, "the solver's `name`")
	flag.Func("opt", "a solver's own option, as `name=value`; may repeat", func(option string) error {
		name, value, ok := strings.Cut(option, "=")
		if !ok {
			return errors.New("write it as name=value")
		}
		s.options.Native[name] = value
		return nil
	})
	flag.IntVar(&s.jobs, "jobs", runtime.GOMAXPROCS(0), "problems to solve at once")
	flag.DurationVar(&s.options.TimeLimit, "time-limit", 10*time.Second, "the limit for each solve")
	flag.BoolVar(&s.quick, "quick", false, "solve only 80 small problems")
	flag.BoolVar(&s.verbose, "v", false, "print the solver's log, one problem at a time")
	flag.StringVar(&s.tsv, "tsv", "", "write every problem's row to this `file`")
	flag.IntVar(&s.rescaling.span, "rescale", 0, "solve the small problems again, in units that differ by up to base^±`K`")
	flag.Float64Var(&s.rescaling.base, "base", 2, "the `number` whose powers -rescale draws")
	flag.Uint64Var(&s.rescaling.seed, "seed", 0, "the `seed` of -rescale")
	flag.Parse()
	if s.names = flag.Args(); s.verbose {
		s.options.Log, s.jobs = os.Stdout, 1
	}
	return s
}

func run(s settings) error {
	if s.jobs < 1 || s.options.TimeLimit <= 0 {
		return errors.New("-jobs and -time-limit must be positive")
	}
	if r := s.rescaling; r.span < 0 || !(r.base > 1 && math.Pow(r.base, float64(r.span)) <= 1e100) {
		return errors.New("-rescale must not be negative, -base must exceed 1, and their power must be at most 1e100")
	}
	problems, err := s.problems()
	if err != nil {
		return err
	}
	defer solvers.Close()
	if s.options.Solver, err = solvers.Find(s.solver); err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	dir, err := os.MkdirTemp("", "nlpx-cute-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }() // a leftover in the temporary folder is harmless
	if s.judge, err = buildJudge(dir); err != nil {
		return err
	}
	var rescaled []problem
	if s.rescaling.span > 0 {
		if rescaled, err = s.rescaling.apply(problems, dir); err != nil {
			return err
		}
	}
	outcomes, err := s.runAll(ctx, append(problems, rescaled...))
	if err != nil {
		return err
	}
	if all := len(s.names) > 0; rescaled == nil {
		fmt.Print(table(outcomes, all))
	} else {
		written := outcomes[:len(problems)]
		outcomes = outcomes[len(problems):]
		fmt.Print(changeTable(written, outcomes, all))
	}
	if s.tsv == "" {
		return nil
	}
	return os.WriteFile(s.tsv, tsv(outcomes), 0o644)
}

func (s settings) problems() ([]problem, error) {
	root := os.Getenv("NLPX_CORPUS")
	if root == "" {
		return nil, errors.New("set NLPX_CORPUS to the folder that holds nl/reference.tsv")
	}
	problems, err := readCorpus(filepath.Join(root, "nl"))
	switch {
	case err != nil:
		return nil, err
	case len(s.names) > 0:
		return named(problems, s.names)
	case s.quick:
		return quickPart(problems), nil
	case s.rescaling.span > 0:
		return smallPart(problems), nil
	}
	return problems, nil
}
