package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/nlpx-go/nlpx/internal/solvers"
	"github.com/nlpx-go/nlpx/internal/sweep"
)

// sweepArgs is the command line of sweep.
type sweepArgs struct {
	solveArgs
	scenarios string
	labels    []string
}

func (a *app) sweepCommand() *cobra.Command {
	args := sweepArgs{solveArgs: solveArgs{solver: solvers.Default}}
	cmd := &cobra.Command{
		Use:   "sweep MODEL --scenarios FILE",
		Short: "Solve a model for each row of a table",
		Long: `Solve a model for each row of a table, on all processors. A column sets the
parameter of its name, to a number or to the contents of a data file. A row that
fails is recorded and the rest go on; the exit status is then 1.

Results come in order, as CSV or JSON Lines. With --out, the same command goes
on where an earlier one stopped.`,
		Example: `  nlpx sweep fit.nlpx --scenarios cases.csv
  nlpx sweep fit.nlpx --scenarios cases.csv --shard 0/4 --out part-0.jsonl`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if args.scenarios == "" {
				return usageError(cmd, errors.New("sweep needs --scenarios FILE, a table with a column for each parameter to vary"))
			}
			return a.sweep(cmd.Context(), &args)
		},
	}
	args.bind(cmd)
	return cmd
}

func (s *sweepArgs) bind(cmd *cobra.Command) {
	f := cmd.Flags()
	f.Var(checked(&s.scenarios, parseName), "scenarios", "the table, a CSV, .xlsx or JSON `FILE` with a row for each solve")
	f.StringArrayVar(&s.labels, "label", nil, "only repeat the `COLUMN` in the results (may repeat)")
	s.bindShared(cmd, sharedHelp{
		timeLimit: "stop each row after this `TIME`, such as 10s",
		bestOf:    "keep for each row the best of `N` runs from random starts",
		shard:     "solve only part `I/N` of the rows: I, I+N and so on, for nlpx merge",
		start:     "start each row from the result `FILE` of a solve",
		json:      "write JSON Lines, and not CSV",
		out:       "write to `FILE`, a .jsonl or .csv, and resume it if it exists",
	})
	s.cluster.bind(cmd)
}

// sweepWritesJSON tells the form of rows by the name of their file, if that says it.
func sweepWritesJSON(out string, asJSON bool) (bool, error) {
	switch extension(out) {
	case ".jsonl", ".ndjson", ".json":
		return true, nil
	case ".csv":
		if asJSON {
			return false, fmt.Errorf("--json asks for JSON Lines, but --out %s for CSV; leave out one of them", out)
		}
		return false, nil
	}
	if info, err := os.Stat(out); out == "" || err == nil && !info.Mode().IsRegular() {
		return asJSON, nil
	}
	return false, writeError("--out", out, checkExtension(out, ".jsonl", ".csv"))
}

// prepareSweep finds every fault that is not confined to a row. The caller closes the sweep.
func (a *app) prepareSweep(ctx context.Context, args *sweepArgs) (s *sweep.Sweep, err error) {
	if extension(args.model.path) == nlSuffix {
		return nil, fmt.Errorf("%s: an .nl file has no parameters to sweep; write the model as .nlpx", args.model.path)
	}
	if a.isStdout(args.outPath) {
		args.outPath, args.asJSON = "", args.asJSON || extension(args.outPath) == ".jsonl"
	}
	if err := args.cluster.check(args.options.Shard, args.outPath); err != nil {
		return nil, err
	}
	if args.asJSON, err = sweepWritesJSON(args.outPath, args.asJSON); err != nil {
		return nil, err
	}
	if samePath(args.outPath, args.scenarios) {
		return nil, writeError("--out", args.outPath, errors.New("it is the file of --scenarios"))
	}
	s, err = sweep.New(ctx, sweep.Config{
		Model: args.model.path, Scenarios: args.scenarios, Start: args.startPath,
		Atoms: a.Atoms, Set: args.model.set, Labels: args.labels,
		Solver: args.solver, Solvers: a.Solvers, Options: a.engineOptions(&args.solveArgs),
		JSON: args.asJSON, Elsewhere: args.cluster.on,
	})
	if err != nil {
		return nil, err
	}
	for _, note := range s.Notes {
		a.logf("nlpx: %s", note)
	}
	if s.Forecast != "" && args.outPath != "" {
		a.logf("nlpx: warning: %s\n\tfix: mend them before a long run, as a sweep cannot be resumed once its scenarios or its data change", s.Forecast)
	}
	return s, nil
}

func (a *app) sweep(ctx context.Context, args *sweepArgs) error {
	s, err := a.prepareSweep(ctx, args)
	if err != nil {
		return err
	}
	defer s.Close()
	if args.cluster.on {
		return a.sweepOnSlurm(ctx, args, s)
	}
	out := s.Stream(a.Stdout)
	if args.outPath != "" {
		if out, err = s.Resume(args.outPath); err != nil {
			return err
		}
	}
	tally := &out.Tally
	if tally.Done > 0 {
		a.logf("nlpx: %s already has %d of its %s", args.outPath, tally.Done, plural(tally.Total, "row"))
	}
	if tally.Failed() > 0 {
		a.logf("nlpx: failed rows are kept; to try them again, %s", sweep.SolveApart)
	}
	ctx, release := untilInterrupt(ctx)
	defer release()
	draw, erase := a.watchSweep(args, tally)
	draw()
	err = s.Run(ctx, out, draw)
	erase()
	if err := errors.Join(err, out.Close()); err != nil {
		return err
	}
	if tally.Done < tally.Total {
		advice := "with --out FILE a sweep can be resumed"
		if args.outPath != "" {
			advice = "run the same command to go on"
		}
		a.logf("nlpx: interrupted; %s", advice)
	}
	return a.summarize(*tally)
}

// summarize ends a sweep or the merge of one.
func (a *app) summarize(tally sweep.Tally) error {
	a.logf("%v", tally)
	if tally.Unsolved() > 0 || tally.Done < tally.Total {
		return errNotSolved
	}
	return nil
}
