// Package lang reads model files (.nlpx) into graph models. The language is
// described in docs/language.md.
//
// A file is parsed whole, and then run from top to bottom: constants are
// computed at once, and all else becomes nodes of the expression graph.
package lang

import (
	"errors"
	"path/filepath"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/pkg/atoms"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Options adjust how a model is loaded.
type Options struct {
	// Atoms are the functions that the model can call. The zero value means the standard ones.
	Atoms atoms.Registry
	// Set replaces the values of top-level constants and parameters. Of two
	// settings of one name the last counts, and an unknown name is an error.
	Set []Setting
	// OnRead, if set, is told the path of each data file that the model reads.
	OnRead func(path string)
	// OnWarning, if set, is told once of each place that has a value, but likely not the one that was meant.
	OnWarning func(*graph.Diagnostic)
	// Locate, if set, is asked first where a path that is given to read leads. It may decline with "".
	// A literal path stands in quotes in the call itself.
	Locate func(path string, literal bool) string
}

// A Setting replaces the first value that the model gives to Name. Value is an
// expression, or plain text where the model gave a string.
type Setting struct{ Name, Value string }

// LoadFile loads the model at path. Every error is a [*graph.Diagnostic].
func LoadFile(path string, opts Options) (*graph.Model, error) {
	src, err := data.ReadFile(path)
	if err != nil {
		return nil, diagnosticOf(err)
	}
	return Load(path, src, opts)
}

// Load loads the model in src. Messages call it name, and the files that it
// reads are relative to the folder of name. Every error is a [*graph.Diagnostic].
func Load(name string, src []byte, opts Options) (model *graph.Model, err error) {
	text, err := data.Decode(name, src)
	if err != nil {
		return nil, diagnosticOf(err)
	}
	if len(opts.Atoms.All()) == 0 {
		opts.Atoms = atoms.Standard()
	}
	defer limits.Reading()()
	e := newEvaluator(filepath.Dir(name), opts.Atoms)
	e.onRead, e.onWarning, e.locate = opts.OnRead, opts.OnWarning, opts.Locate
	defer func() {
		switch p := recover().(type) {
		case nil:
		case abort:
			p.Cause += e.circumstances()
			model, err = nil, p.Diagnostic
		default:
			panic(p)
		}
	}()
	program := parseModel(&file{name, text})
	e.settings = newSettings(opts.Set, program)
	e.run(program)
	e.settings.checkApplied()
	return &e.model, nil
}

func diagnosticOf(err error) *graph.Diagnostic {
	if d, ok := errors.AsType[*graph.Diagnostic](err); ok {
		return d
	}
	return &graph.Diagnostic{Cause: err.Error()}
}
