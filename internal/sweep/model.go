package sweep

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/resultfile"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A model is the model file, run with some values of its constants.
type model struct {
	*graph.Model
	warnings   []*graph.Diagnostic // of its text
	settings   []lang.Setting      // from a row
	files      []dataFile
	parameters map[string]*graph.Parameter

	program               *engine.Program
	start                 map[*graph.Variable]*graph.Array
	state                 *engine.State
	unknownInStart        []string
	arrays                []array
	readTime, compileTime time.Duration
}

// A dataFile is what read was given, and where that led.
type dataFile struct {
	given, path string
	// A literal path stands in quotes in the call.
	literal, fromCell bool
}

// pathOf finds a file that a cell names.
func (s *Sweep) pathOf(cell string) string {
	if filepath.IsAbs(cell) {
		return cell
	}
	return filepath.Join(filepath.Dir(s.config.Scenarios), cell)
}

// inCell is the advice on a missing file that a cell names.
const inCell = data.CheckGivenPath + "; one in a cell is relative to the scenario file's folder"

// load runs the model file. Even with an error, the result has the files that it came to.
func (s *Sweep) load(settings []lang.Setting) (m *model, err error) {
	m = &model{settings: settings, parameters: map[string]*graph.Parameter{}}
	defer func() {
		if cause := recover(); cause != nil { // in a user's atom
			err = fmt.Errorf("reading the model panicked: %v", cause)
		}
	}()
	m.Model, err = lang.Load(s.config.Model, s.source, lang.Options{
		Atoms: s.config.Atoms, Set: slices.Concat(s.config.Set, settings),
		Locate: func(given string, literal bool) string {
			fromCell := !literal && slices.ContainsFunc(settings, func(set lang.Setting) bool { return set.Value == given })
			if m.files = append(m.files, dataFile{given: given, literal: literal, fromCell: fromCell}); fromCell {
				return s.pathOf(given)
			}
			return ""
		},
		OnWarning: func(w *graph.Diagnostic) { m.warnings = append(m.warnings, w) },
		OnRead:    func(path string) { m.files[len(m.files)-1].path = path },
	})
	if err != nil {
		if n := len(m.files); n > 0 && m.files[n-1].fromCell {
			err = data.WithPathAdvice(err, inCell)
		}
		return m, err
	}
	for _, n := range m.Declared {
		if p := n.Parameter(); p != nil {
			m.parameters[p.Name] = p
		}
	}
	return m, nil
}

func (s *Sweep) compile(settings []lang.Setting) (*model, error) {
	began := time.Now()
	m, err := s.load(settings)
	if err != nil {
		return nil, err
	}
	m.readTime = time.Since(began)
	if m.program, err = engine.Compile(m.Model); err != nil {
		return nil, err
	}
	m.compileTime, m.arrays = time.Since(began)-m.readTime, arraysOf(m.Model)
	if s.config.Start == "" {
		return m, nil
	}
	start, err := resultfile.ReadStart(s.start, m.Model)
	if err != nil {
		return nil, fmt.Errorf("--start %s: %w", s.config.Start, err)
	}
	if m.start, m.unknownInStart = start.Variables, start.Unknown; len(start.Unknown) == 0 {
		m.state = start.State
	}
	return m, nil
}

// settings returns what a row makes of the model's constants.
func (s *Sweep) settings(r data.Record) (settings []lang.Setting, err error) {
	for i, c := range s.columns {
		if c.kind != constant && c.kind != text {
			continue
		}
		cell := r.Text(i)
		v, notNumber := r.Number(i)
		switch {
		case cell == "":
			return nil, notNumber
		case c.kind == constant && notNumber == nil:
			cell = numberText(v)
		}
		settings = append(settings, lang.Setting{Name: c.name, Value: cell})
	}
	return settings, nil
}

// numberText has the fewest digits that read back as v, here and in a model.
func numberText(v float64) string {
	switch text := strconv.FormatFloat(v, 'g', -1, 64); text {
	case "+Inf":
		return "inf"
	case "-Inf":
		return "-inf"
	case "-0":
		return "0"
	default:
		return text
	}
}

// models returns a function for rows in order, whose result compiles the
// row's model when called. Neighbours with the same constants share theirs.
func (s *Sweep) models() func(data.Record) func() (*model, error) {
	given := func(m *model, err error) func() (*model, error) {
		return func() (*model, error) { return m, err }
	}
	last, lastModel := s.base.settings, given(s.base, nil)
	return func(r data.Record) func() (*model, error) {
		settings, err := s.settings(r)
		if err != nil {
			return given(nil, err)
		}
		if !slices.Equal(settings, last) {
			last, lastModel = settings, sync.OnceValues(func() (*model, error) { return s.compile(settings) })
		}
		return lastModel
	}
}

// compileBase compiles the model for the first of some rows that allows it, or
// else as it is written. Its own data file may be a mere placeholder.
func (s *Sweep) compileBase(rows []data.Record) (err error) {
	var firstErr error
	var tried [][]lang.Setting
	for _, r := range rows {
		settings, err := s.settings(r)
		if err != nil || settings == nil || slices.ContainsFunc(tried, func(t []lang.Setting) bool { return slices.Equal(t, settings) }) {
			continue
		}
		if s.base, err = s.compile(settings); err == nil {
			return nil
		}
		if tried = append(tried, settings); firstErr == nil {
			firstErr = err
		}
	}
	if s.base, err = s.compile(nil); err != nil && firstErr != nil {
		return firstErr
	}
	return err
}
