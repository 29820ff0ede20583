package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/internal/ampl"
	"github.com/nlpx-go/nlpx/internal/atomicfile"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/nl"
	"github.com/nlpx-go/nlpx/internal/solvers"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// amplFlag makes the program an AMPL solver. It follows the stub, which could be named like a command.
const amplFlag = "-AMPL"

// actAsAMPLSolver reads STUB.nl and writes STUB.sol. A caller reads that only
// after exit status 0, so a solve that fails is no error here, and says so in the file.
func (a *app) actAsAMPLSolver(ctx context.Context) error {
	words := slices.DeleteFunc(slices.Clone(a.Args), func(arg string) bool { return arg == amplFlag })
	if len(words) == 0 {
		return errors.New("give the stub of an .nl file: nlpx STUB -AMPL [KEY=VALUE ...]")
	}
	args, err := parseAMPLArgs(os.Getenv(ampl.OptionsVariable), words[1:])
	if err != nil {
		return err
	}
	stub := strings.TrimSuffix(words[0], nlSuffix)
	problem, err := a.loadNL(stub + nlSuffix)
	if err != nil {
		return err
	}
	path := stub + ".sol"
	if err := atomicfile.Check(path); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	solution, err := a.solveForAMPL(ctx, args, problem)
	if err != nil {
		return args.suggest(err)
	}
	if err := atomicfile.Write(path, solution.Write); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	if args.verbose {
		a.logf("%s", solution.Message)
	}
	return a.printTable(solution.Listing(args.wantsol))
}

// solveForAMPL returns an error only for an option that the solver refuses.
func (a *app) solveForAMPL(ctx context.Context, args *amplArgs, problem *nl.File) (*ampl.Solution, error) {
	outcome, solverName, err := a.solveNL(ctx, &args.solveArgs, problem)
	if errors.Is(err, solver.ErrOption) {
		return nil, err
	}
	if err != nil {
		a.complain(err) // Pyomo does not show the message of a failure
	}
	if outcome == nil {
		return ampl.Failure(problem, err), nil
	}
	return ampl.NewSolution(problem, outcome, solverName), nil
}

// solveNL also returns the name of the solver that gave the result.
func (a *app) solveNL(ctx context.Context, args *solveArgs, problem *nl.File) (*engine.Result, string, error) {
	options := a.engineOptions(args)
	choice, err := solvers.Choose(args.solver, a.Solvers)
	if err != nil {
		return nil, "", err
	}
	solvers.Prepare(args.solver, a.Solvers)
	program, err := engine.Compile(problem.Model)
	if err != nil {
		return nil, "", err
	}
	ctx, release := untilInterrupt(ctx)
	defer release()
	return choice.Solve(ctx, program, options)
}
