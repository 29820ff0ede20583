// Package cli is the nlpx command. A short main can run it with atoms and
// solvers of its own.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/internal/release"
	"github.com/nlpx-go/nlpx/internal/solvers"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// Config adapts the command. The zero value is the standard one.
type Config struct {
	// Atoms are the functions that models can call. Empty means [atoms.Standard].
	Atoms atoms.Registry
	// Solvers run in this process, and hide any others of the same names.
	Solvers map[string]solver.Solver
	// Args are the arguments after the program's name. Nil means those of the process.
	Args []string
	// Stdout receives results, and Stderr logs and errors. Nil means those of the process.
	Stdout, Stderr io.Writer
}

// The exit statuses.
const (
	exitOK = iota
	exitNotSolved
	exitBadInput
	exitNoSolver
)

// errNotSolved ends a command whose result has already said what happened.
var errNotSolved = errors.New("not solved")

// Run runs one command and returns its exit status: 0 for success, 1 for a
// solve that ended without an answer, 2 for a fault in the model, the data or
// the command line, and 3 for a solver that is missing, unlicensed, has crashed
// or does not take the problem.
//
// It is meant to be the whole of a main: it handles interrupts during a solve,
// and ends the program's plugin processes before it returns. Under a cap on
// addresses, it ends the program with status 2 when memory is about to run out.
func Run(config Config) int {
	defer solvers.Close()
	a := newApp(config)
	err := a.run()
	if err == nil {
		return exitOK
	}
	if errors.Is(err, errNotSolved) {
		return exitNotSolved
	}
	a.complain(err)
	if errors.Is(err, solver.ErrUnavailable) || errors.Is(err, solver.ErrUnsupported) {
		return exitNoSolver
	}
	return exitBadInput
}

// app is a Config with its defaults filled in.
type app struct{ Config }

func newApp(c Config) *app {
	if len(c.Atoms.All()) == 0 {
		c.Atoms = atoms.Standard()
	}
	if c.Args == nil {
		c.Args = os.Args[1:]
	}
	if c.Stdout == nil {
		c.Stdout = os.Stdout
	}
	if c.Stderr == nil {
		c.Stderr = os.Stderr
	}
	return &app{c}
}

func (a *app) run() error {
	if err := limits.CheckEnvironment(); err != nil {
		return err
	}
	defer limits.Keep()()
	defer limits.Guard(func(r *limits.Refusal) {
		a.complain(r)
		os.Exit(exitBadInput)
	})()
	if slices.Contains(a.Args, amplFlag) && !a.isCompleting() {
		return a.actAsAMPLSolver(context.Background())
	}
	return a.rootCommand().Execute()
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "nlpx",
		Short: "Disciplined nonlinear programming",
		Long: `nlpx checks a nonlinear model against the rules of disciplined nonlinear
programming, turns it into an equivalent smooth problem and solves that.

A MODEL is a .nlpx file or an AMPL .nl file. "nlpx STUB -AMPL [KEY=VALUE ...]"
acts as a solver for AMPL, Pyomo and JuMP.

Exit status: 0 success; 1 the solve ended without an answer; 2 a fault in the
model, the data or the command line; 3 the solver is missing, has crashed or
does not take the problem.`,
		Version:       release.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetArgs(a.Args)
	root.SetOut(a.Stdout)
	root.SetErr(a.Stderr)
	root.SetVersionTemplate("nlpx {{.Version}}\n")
	root.SetFlagErrorFunc(flagError)
	root.AddCommand(a.solveCommand(), a.sweepCommand(), a.mergeCommand(), a.checkCommand(), a.canonCommand(), a.atomsCommand(), a.solversCommand())
	root.AddCommand(a.versionCommand())
	a.offerCompletions(root)
	refuseUnknownTopics(root)
	return root
}

// complain prints an error. One in a model starts with its place, for editors to jump to.
func (a *app) complain(err error) {
	if d, ok := errors.AsType[*graph.Diagnostic](err); ok && d.Source.String() != "" {
		a.logf("%v", err)
		return
	}
	a.logf("nlpx: %v", err)
}

// logf writes a line to standard error, whose own failure has nowhere to go.
func (a *app) logf(format string, args ...any) {
	_, _ = fmt.Fprintf(a.Stderr, format+"\n", args...)
}
