package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/resultfile"
	"github.com/nlpx-go/nlpx/internal/shard"
	"github.com/nlpx-go/nlpx/internal/solvers"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// solveArgs is the command line of solve.
type solveArgs struct {
	model   modelArgs
	cluster clusterArgs
	// options has the settings that flags give directly.
	options            engine.Options
	native             []lang.Setting
	solver             string
	startPath, outPath string
	reportPath         string
	verbose, asJSON    bool
}

func (a *app) solveCommand() *cobra.Command {
	args := solveArgs{solver: solvers.Default}
	cmd := &cobra.Command{
		Use:   "solve MODEL",
		Short: "Solve a model",
		Long: `Solve a model. Ctrl-C stops the solver and gives its current point;
a second one ends the program.`,
		Example: `  nlpx solve fit.nlpx --set M=0.5 --out fit.json
  nlpx solve packing.nlpx --best-of 50 --seed 1 --time-limit 10s`,
		RunE: func(cmd *cobra.Command, _ []string) error { return a.solve(cmd.Context(), &args) },
	}
	args.bind(cmd)
	return cmd
}

func (s *solveArgs) bind(cmd *cobra.Command) {
	s.bindShared(cmd, sharedHelp{
		timeLimit: "stop all runs after this `TIME`, such as 10s",
		bestOf:    "keep the best of `N` runs from random starts",
		shard:     "make only part `I/K` of the runs: I, I+K and so on, for nlpx merge",
		start:     "go on from the result `FILE` that --out wrote",
		json:      "print JSON",
		out:       "also write the whole result to `FILE`, a .json, .csv or .xlsx",
	})
	cmd.Flags().Var(checked(&s.reportPath, parseName), "report", "also write a page with tables and figures to the HTML `FILE`")
	s.cluster.bind(cmd)
}

// sharedHelp describes the flags that solve and sweep each put in their own words.
type sharedHelp struct{ timeLimit, bestOf, shard, start, json, out string }

// bindShared declares the flags of both solve and sweep.
func (s *solveArgs) bindShared(cmd *cobra.Command, help sharedHelp) {
	f, o := cmd.Flags(), &s.options
	f.SortFlags = false
	s.model.bind(cmd)
	f.Var(checked(&s.solver, parseName), "solver", "`NAME` of the solver, or several with commas to try in turn (default "+solvers.Default+")")
	f.Var(assignments(&s.native), "opt", "pass `KEY=VALUE` to the solver, or NAME.KEY=VALUE to one of several (may repeat)")
	f.Var(checked(&o.Tolerance, parseTolerance), "tol", "stop at this optimality `ERROR`")
	f.Var(checked(&o.MaxIterations, parseCount), "max-iter", "stop a run after `N` iterations")
	f.Var(checked(&o.TimeLimit, parseTimeLimit), "time-limit", help.timeLimit)
	f.Var(checked(&o.BestOf, parseCount), "best-of", help.bestOf)
	f.Var(checked(&o.Seed, parseSeed), "seed", "`SEED` of the random starts (default 0)")
	f.Var(checked(&o.Shard, shard.Parse), "shard", help.shard)
	f.Var(checked(&o.Jobs, parseCount), "jobs", "make at most `N` runs at once (default one for each processor)")
	f.Var(checked(&s.startPath, parseName), "start", help.start)
	f.BoolVarP(&s.verbose, "verbose", "v", false, "show the solver's log on standard error")
	f.BoolVar(&s.asJSON, "json", false, help.json)
	f.Var(checked(&s.outPath, parseName), "out", help.out)
}

func (a *app) solve(ctx context.Context, args *solveArgs) error {
	began := time.Now()
	if a.isStdout(args.outPath) {
		args.outPath, args.asJSON = "", true
	}
	if err := cmp.Or(a.checkCluster(args), a.prepareShard(args), a.checkPaths(args)); err != nil {
		return err
	}
	solvers.Prepare(args.solver, a.Solvers)
	c, err := a.compile(args.model)
	if err != nil {
		return err
	}
	if err := cmp.Or(c.spareData("--out", args.outPath), c.spareData("--report", args.reportPath)); err != nil {
		return err
	}
	options := a.engineOptions(args)
	if args.startPath != "" {
		if err := a.readStart(&options, args.startPath, c.model, c.program); err != nil {
			return err
		}
	}
	origin, err := a.originOf(args, c)
	if err != nil {
		return err
	}
	choice, err := solvers.Choose(args.solver, a.Solvers)
	if err != nil {
		return err
	}
	if args.cluster.on {
		return a.solveOnSlurm(ctx, args, c)
	}
	ctx, release := untilInterrupt(ctx)
	defer release()
	eraseBar := a.watch(&options)
	outcome, solverName, solveErr := choice.Solve(ctx, c.program, options)
	eraseBar()
	if !isWorthKeeping(outcome, solveErr) {
		return solveErr
	}
	err = errors.Join(solveErr, a.deliver(args, &resultfile.Result{
		Model: c.model, Outcome: outcome, SolverName: solverName,
		Read: c.readTime, Compile: c.compileTime, Total: time.Since(began), Origin: origin,
	}))
	if outcome.Part != nil && outcome.Part.Interrupted {
		a.logf("nlpx: warning: shard %v was interrupted, so make it again before you merge", outcome.Part.Shard)
	}
	if err == nil && !outcome.Status.OK() && !outcome.IsEmptyPart() {
		a.warn(c.program.Summary().Warnings) // one of them may be the reason
		return errNotSolved
	}
	return err
}

// isWorthKeeping is true even of the last point of a solver that crashed, and of a shard whose runs all failed.
func isWorthKeeping(outcome *engine.Result, err error) bool {
	return err == nil || outcome != nil && (outcome.Part != nil || errors.Is(err, solver.ErrUnavailable))
}

func (a *app) engineOptions(args *solveArgs) engine.Options {
	options := args.options
	options.Trace = args.reportPath != ""
	options.Native = map[string]string{}
	for _, option := range args.native {
		options.Native[option.Name] = option.Value
	}
	if args.verbose {
		options.Log = a.Stderr
	}
	return options
}

func (a *app) readStart(options *engine.Options, path string, model *graph.Model, program *engine.Program) error {
	content, err := data.ReadFile(path)
	if err != nil {
		return fmt.Errorf("--start: %w", err)
	}
	start, err := resultfile.ReadStart(content, model)
	if err != nil {
		return fmt.Errorf("--start %s: %w", path, err)
	}
	if len(start.Unknown) > 0 {
		a.logf("nlpx: warning: --start %s: the model has no variable named %s", path, strings.Join(start.Unknown, " or "))
	}
	if start.Hint != "" {
		a.logf("\tfix: %s", start.Hint)
	}
	options.Start = start.Variables
	if len(start.Unknown) == 0 && program.Fits(start.State) {
		options.State = start.State
	} else if start.State != nil {
		a.logf("nlpx: warning: --start %s: its state is that of another model or version, so only its variables are used", path)
	}
	return nil
}
