package cli_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/cli"
	"github.com/nlpx-go/nlpx/pkg/graph"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"nlpx":   func() { os.Exit(cli.Run(cli.Config{})) },
		"custom": func() { os.Exit(cli.Run(customConfig())) },
		"gated":  func() { os.Exit(cli.Run(gatedConfig())) },
	})
}

// TestScripts runs the commands as processes. These scripts need no real solver.
func TestScripts(t *testing.T) { runScripts(t, "testdata/script", "") }

func TestScriptsWithIpopt(t *testing.T) { runScripts(t, "testdata/ipopt", testenv.PluginDir(t)) }

func runScripts(t *testing.T, dir, pluginPath string) {
	t.Helper()
	testscript.Run(t, testscript.Params{
		Dir:  dir,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "same-result": sameResult},
		Setup: func(env *testscript.Env) error {
			env.Setenv("NLPX_PLUGIN_PATH", pluginPath)
			// Ipopt is to be found as it was when the tests looked for it.
			for _, name := range []string{"LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "NLPX_IPOPT_LIBRARY"} {
				env.Setenv(name, os.Getenv(name))
			}
			return nil
		},
	})
}

// exits is the script command "exits STATUS PROGRAM ARG...". Death by a signal is -1.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// customConfig is that of a third party's main, with one atom and some mock solvers.
func customConfig() cli.Config {
	registry, err := atoms.Standard().With(&graph.Atom{
		Name: "bump", Doc: "a bell curve", Args: []graph.Arg{{Name: "x"}},
		Unary: func(x float64) (f, df, d2f float64) {
			f = math.Exp(-x * x / 2)
			return f, -x * f, (x*x - 1) * f
		},
	})
	if err != nil {
		panic(err)
	}
	return cli.Config{Atoms: registry, Solvers: map[string]solver.Solver{
		"echo": mock(echo), "crash": mock(crash), "narrow": mock(narrow), "ctrl-c": mock(pressCtrlC), "deaf": mock(pressCtrlCTwice),
	}}
}

// A mock solver never leaves its start.
type mock func(context.Context, solver.Options) (solver.Result, error)

func (m mock) Solve(ctx context.Context, p *solver.NLP, opts solver.Options) (solver.Result, error) {
	result, err := m(ctx, opts)
	result.X = slices.Clone(p.Start)
	return result, err
}

// echo gives its options back as its message.
func echo(_ context.Context, o solver.Options) (solver.Result, error) {
	if o.Log != nil {
		if _, err := fmt.Fprintln(o.Log, "a line of the log"); err != nil {
			return solver.Result{}, err
		}
	}
	message := fmt.Sprintf("tol=%g iter=%d time=%v %v", o.Tolerance, o.MaxIterations, o.TimeLimit.Round(time.Minute), o.Native)
	return solver.Result{Status: solver.Limit, Message: message}, nil
}

func crash(context.Context, solver.Options) (solver.Result, error) {
	return solver.Result{}, fmt.Errorf("%w: it crashed", solver.ErrUnavailable)
}

func narrow(context.Context, solver.Options) (solver.Result, error) {
	return solver.Result{}, fmt.Errorf("%w: it takes one variable", solver.ErrUnsupported)
}

func pressCtrlC(ctx context.Context, _ solver.Options) (solver.Result, error) {
	self, err := os.FindProcess(os.Getpid())
	if err == nil {
		err = self.Signal(os.Interrupt)
	}
	if err == nil {
		<-ctx.Done()
	}
	return solver.Result{Status: solver.Interrupted}, err
}

func pressCtrlCTwice(ctx context.Context, o solver.Options) (solver.Result, error) {
	if result, err := pressCtrlC(ctx, o); err != nil {
		return result, err
	}
	patience, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	return pressCtrlC(patience, o)
}
