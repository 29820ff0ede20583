package cli

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/internal/nl"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// modelArgs is what a command line says about the model.
type modelArgs struct {
	path string
	set  []lang.Setting
	// onWarning takes those of the model's text in place of standard error.
	onWarning func(*graph.Diagnostic)
}

// bind makes cmd take one model file, --set and --limit.
func (m *modelArgs) bind(cmd *cobra.Command) {
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return usageError(cmd, fmt.Errorf("%s takes one model file, and was given %d", cmd.Name(), len(args)))
		}
		m.path = args[0]
		return nil
	}
	cmd.Flags().Var(assignments(&m.set), "set", "replace a top-level constant or parameter, as `NAME=VALUE` (may repeat)")
	cmd.Flags().Var(checked(new(struct{}), setLimits), "limit", "change a limit on the model's size, as `NAME=VALUE` (may repeat)")
}

func setLimits(settings string) (struct{}, error) { return struct{}{}, limits.Set(settings) }

// compiled is a model that obeys the rules, and the time it took to get there.
type compiled struct {
	model                 *graph.Model
	program               *engine.Program
	readTime, compileTime time.Duration
	dataFiles             []string
}

func (a *app) compile(args modelArgs) (*compiled, error) {
	began := time.Now()
	var dataFiles []string
	model, err := a.load(args, func(path string) { dataFiles = append(dataFiles, path) })
	if err != nil {
		return nil, err
	}
	read := time.Now()
	program, err := engine.Compile(model)
	if err != nil {
		return nil, err
	}
	return &compiled{model, program, read.Sub(began), time.Since(read), dataFiles}, nil
}

const nlSuffix = ".nl"

// load reads a model file, or an .nl file if that is how its name ends.
func (a *app) load(args modelArgs, onRead func(path string)) (*graph.Model, error) {
	if !strings.HasSuffix(strings.ToLower(args.path), nlSuffix) {
		if args.onWarning == nil {
			args.onWarning = func(w *graph.Diagnostic) { a.warn([]*graph.Diagnostic{w}) }
		}
		return lang.LoadFile(args.path, lang.Options{Atoms: a.Atoms, Set: args.set, OnRead: onRead, OnWarning: args.onWarning})
	}
	if len(args.set) > 0 {
		return nil, errors.New("--set: an .nl file has no named constants; change the model that it was written from")
	}
	file, err := a.loadNL(args.path)
	if err != nil {
		return nil, err
	}
	return file.Model, nil
}

func (a *app) loadNL(path string) (*nl.File, error) {
	file, err := nl.Load(path, canon.Check)
	if err == nil {
		a.warn(file.Warnings)
	}
	return file, err
}

func (a *app) warn(warnings []*graph.Diagnostic) {
	for _, w := range warnings {
		a.complain(&graph.Diagnostic{Source: w.Source, Cause: "warning: " + w.Cause, Fix: w.Fix})
	}
}
