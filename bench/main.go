// Bench times nlpx beside its peers, and prints the tables of docs/performance.md.
// It runs on Linux, from the root of the repository; bench/run installs the peers first.
//
// Each measurement is made by a fresh process, a worker, which prints a line of
// JSON for each step. For nlpx the worker is this program.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/nlpx-go/nlpx/bench/internal/families"
)

// settings are the flags.
type settings struct {
	parts, families, sizes, tools, with []string
	timeout                             time.Duration
	memory                              float64 // in GB
	output                              string
	draw, publish, cpu                  bool
	arguments                           []string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	if stop(); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, arguments []string, out, progress io.Writer) error {
	if len(arguments) > 0 && arguments[0] == workerCommand {
		return work(ctx, arguments[1:], out)
	}
	s, err := parseFlags(arguments, progress)
	if err != nil {
		return err
	}
	if !s.draw {
		path, err := measureAll(ctx, s, progress)
		if err != nil {
			return err
		}
		s.with = append(s.with, path)
	}
	r, err := readResults(s.with)
	if err != nil {
		return err
	}
	page := report{r, s.cpu}.markdown()
	fmt.Fprint(out, page)
	if !s.publish {
		return nil
	}
	if len(r.runs) != 1 {
		return errors.New("the published tables must come from one run")
	}
	return publish("docs/performance.md", page)
}

func parseFlags(arguments []string, usage io.Writer) (settings, error) {
	s := settings{arguments: arguments, sizes: []string{string(families.Usual), string(families.Large)}}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(usage)
	list := func(chosen *[]string, name, help string, all []string) {
		if all != nil {
			*chosen, help = all, "only these of "+strings.Join(all, ",")
		}
		flags.Func(name, help, func(text string) error {
			*chosen = strings.Split(text, ",")
			for _, item := range *chosen {
				if all != nil && !slices.Contains(all, item) {
					return fmt.Errorf("%q is none of %s", item, strings.Join(all, ", "))
				}
			}
			return nil
		})
	}
	var names []string
	for _, f := range families.All() {
		names = append(names, f.Name)
	}
	list(&s.parts, "parts", "", []string{familiesPart, solversPart, cutePart, transportPart, kernelsPart, multistartPart})
	list(&s.families, "families", "", names)
	list(&s.tools, "tools", "", []string{self, cvxpy, casadiSX, casadiMX, asl, ipopt, pounce, openBLAS})
	list(&s.sizes, "sizes", "some of small,usual,large, or for power flow a number of buses (default usual,large)", nil)
	list(&s.with, "with", "`files` of earlier results, which fill in what this run does not measure", nil)
	flags.DurationVar(&s.timeout, "timeout", 15*time.Second, "the CPU time for one measurement")
	flags.Float64Var(&s.memory, "memory", 8, "the `GB` at which a worker is stopped")
	flags.StringVar(&s.output, "output", "", "the `file` for the results (default: a new one in "+resultsFolder+")")
	flags.BoolVar(&s.draw, "draw", false, "measure nothing, and draw the tables of -with")
	flags.BoolVar(&s.cpu, "cpu", false, "show CPU time in place of wall time, as suits a busy machine")
	flags.BoolVar(&s.publish, "publish", false, "also write the tables into docs/performance.md")
	switch err := flags.Parse(arguments); {
	case err != nil:
		return s, err
	case flags.NArg() > 0:
		return s, fmt.Errorf("%q is not a flag; -help lists them", flags.Arg(0))
	case s.timeout <= 0 || !(s.memory > 0):
		return s, errors.New("-timeout and -memory must be positive")
	case s.draw && len(s.with) == 0:
		return s, errors.New("-draw needs the results to be named by -with")
	}
	return s, nil
}

// publish replaces what lies between the two marks of a page.
func publish(path, tables string) error {
	const begin, end = "<!-- begin tables -->\n", "<!-- end tables -->"
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	before, rest, _ := strings.Cut(string(page), begin)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return fmt.Errorf("%s lacks the marks %q and %q", path, begin, end)
	}
	return os.WriteFile(path, []byte(before+begin+"\n"+tables+end+after), 0o644)
}
