package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/spell"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A kind is what a column does.
type kind int

const (
	label     kind = iota // nothing: it is only repeated in the results
	parameter             // sets a whole parameter
	entry                 // sets one entry of a parameter
	constant              // sets a constant, as --set does
	text                  // likewise, where the model has a string
)

type column struct {
	header string
	kind   kind
	name   string // of what it sets
	index  []int  // of an entry
}

// usualLabels need no --label. The last three are what pandas, and a sweep itself, call a column that numbers the rows.
var usualLabels = []string{"id", "label", "name", "scenario", "case", "note", "notes", "comment", "comments", "description", "index", "unnamed: 0", "column1"}

// plan finds what each column does, and compiles the model. Each needs some of the other.
func (s *Sweep) plan() error {
	const sampled = 100
	outline, err := lang.ReadOutline(s.config.Model, s.source)
	if err != nil {
		return err
	}
	var sample []data.Record
	err = s.records.Each(func(_ int, r data.Record) bool {
		sample = append(sample, r)
		return len(sample) < sampled
	})
	if err != nil {
		return err
	}
	if err := s.listColumns(outline); err != nil {
		return err
	}
	if len(sample) == 1 && s.holdsColumns(sample[0]) {
		return faultf(`write one object for each row, as pandas does with orient="records"`, "%s is laid out by columns, and not by rows", s.config.Scenarios)
	}
	if err := s.compileBase(sample); err != nil {
		return cmp.Or(s.misspeltText(outline), err)
	}
	for i := range s.columns {
		if err := s.classify(i, outline, sample); err != nil {
			return err
		}
	}
	if err := s.checkColumns(outline); err != nil {
		return err
	}
	if slices.ContainsFunc(s.columns, func(c column) bool { return c.kind == constant }) {
		err = s.compileBase(sample)
	}
	if err != nil {
		return err
	}
	for _, w := range s.base.warnings {
		s.notef("warning: %v", w)
	}
	if s.base.unknownInStart != nil {
		s.notef("warning: --start %s: the model has no variable named %s", s.config.Start, strings.Join(s.base.unknownInStart, " or "))
	}
	return nil
}

func (s *Sweep) notef(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// reloads reports whether rows have models of their own.
func (s *Sweep) reloads() bool {
	return slices.ContainsFunc(s.columns, func(c column) bool { return c.kind == constant || c.kind == text })
}

// listColumns takes all for labels, except those that set strings.
func (s *Sweep) listColumns(outline lang.Outline) error {
	header := slices.Clone(s.records.Header())
	for i, name := range header {
		c := column{header: cmp.Or(name, "column"+strconv.Itoa(i+1)), name: name}
		if slices.Contains(outline.Texts, name) && !slices.Contains(s.config.Labels, name) {
			c.kind = text
		}
		s.columns, header[i] = append(s.columns, c), c.header
	}
	for _, name := range s.config.Labels {
		if !slices.Contains(header, name) {
			meant, found := spell.Nearest(name, header)
			return faultf(spell.Advice(meant, found, "name one of "+listed(header, len(header))),
				"--label: %s has no column named %q", s.config.Scenarios, name)
		}
	}
	return nil
}

// holdsColumns recognizes a JSON object that has a whole column under each key. Lists alone might be one row's vectors.
func (s *Sweep) holdsColumns(r data.Record) (certain bool) {
	for i, c := range s.columns {
		isObject := strings.HasPrefix(r.Text(i), "{")
		if !isObject && !isList(r.Text(i)) {
			return false
		}
		certain = certain || isObject || c.kind == text
	}
	return certain
}

// misspeltText finds a column that was meant to set a string. Without it the model reads its placeholder, and fails on that.
func (s *Sweep) misspeltText(outline lang.Outline) error {
	for i, c := range s.columns {
		meant, found := spell.Nearest(c.name, outline.Texts)
		isSet := slices.ContainsFunc(s.columns, func(other column) bool { return other.name == meant })
		if found && !isSet && !slices.Contains(outline.Names, c.name) && !slices.Contains(s.config.Labels, c.header) {
			return s.columnFault(i, "did you mean "+meant+"? "+c.labelAdvice(), unknownName, c.name)
		}
	}
	return nil
}

const unknownName = "the model has no parameter or constant named %s"

func (c column) labelAdvice() string {
	return "if the column only labels the rows, add --label " + strconv.Quote(c.header)
}

func (s *Sweep) columnFault(i int, fix, format string, args ...any) error {
	return faultf(fix, "%s, column %d (%q): %s", s.config.Scenarios, i+1, s.columns[i].header, fmt.Sprintf(format, args...))
}

var subscripted = regexp.MustCompile(`^(.+?) *\[ *(\d+) *(?:(?:,|\]\[) *(\d+) *)?\]$`)

// splitSubscript reads name[i], name[i,j] and name[i][j].
func splitSubscript(header string) (name string, index []int) {
	match := subscripted.FindStringSubmatch(header)
	if match == nil {
		return header, nil
	}
	for _, digits := range match[2:] {
		if digits != "" {
			i, _ := strconv.Atoi(digits) // too large a number stays too large
			index = append(index, i)
		}
	}
	return match[1], index
}

func (s *Sweep) classify(i int, outline lang.Outline, sample []data.Record) error {
	c := &s.columns[i]
	if c.kind == text || slices.Contains(s.config.Labels, c.header) {
		return nil
	}
	name, index := splitSubscript(c.name)
	asLabel := c.labelAdvice()
	switch {
	case s.base.parameters[c.name] != nil:
		c.kind = parameter
	case s.base.parameters[name] != nil:
		c.kind, c.name, c.index = entry, name, index
		if _, err := position(s.base.parameters[name], index); err != nil {
			return s.columnFault(i, "indices count from 0, and a matrix takes two, as in A[0,1]", "%v", err)
		}
	case s.base.hasVariable(name):
		return s.columnFault(i, "make its start or its bound a parameter, and set that; "+asLabel, "%s is a variable", name)
	case slices.Contains(outline.Names, name) && index != nil:
		return s.columnFault(i, "write "+name+" = parameter(...) in the model", "only a parameter can be set entry by entry")
	case slices.Contains(outline.Names, name):
		c.kind = constant
		if err := s.checkConstant(i, sample[0].Text(i), asLabel); err != nil {
			return err
		}
		s.notef("%s is not a parameter, so the model is compiled again whenever it changes", name)
	default:
		known := s.settable(outline)
		meant, found := spell.Nearest(name, known)
		fix := spell.Advice(meant, found, s.offer(outline)+";") + " " + asLabel
		isUsual := slices.Contains(usualLabels, strings.ToLower(c.header)) && !strings.EqualFold(meant, c.header)
		switch {
		case isUsual && !found:
		case isUsual, c.name == "", !found && s.holdsOnlyWords(i, sample): // a guess, which must not pass in silence
			s.notef("warning: %v", s.columnFault(i, fix, "it sets nothing, and is only repeated in the results"))
		default:
			return s.columnFault(i, fix, unknownName, name)
		}
	}
	return nil
}

// checkConstant finds by one cell what would fail in every row.
func (s *Sweep) checkConstant(i int, cell, asLabel string) error {
	name := s.columns[i].name
	_, err := s.load(append(slices.Clip(s.base.settings), lang.Setting{Name: name, Value: cell}))
	switch d, failed := errors.AsType[*graph.Diagnostic](err); {
	case !failed || d.Source == nil || d.Source.File != "--set "+name:
	case d.Cause == name+lang.VariesCause:
		return s.columnFault(i, "set a parameter or a constant; "+asLabel, "%s", d.Cause)
	case s.namesFile(cell):
		return s.columnFault(i, `write file = "..." and `+name+` = read(file) in the model, and name the column file`,
			"only a parameter or a string can be given a file, and %s is neither", name)
	}
	return nil
}

func (m *model) hasVariable(name string) bool {
	return slices.ContainsFunc(m.Declared, func(n *graph.Node) bool { return n.Variable() != nil && n.Variable().Name == name })
}

// settable lists what a misspelt column may have meant, the likeliest first.
func (s *Sweep) settable(outline lang.Outline) []string {
	return slices.Concat(slices.Sorted(maps.Keys(s.base.parameters)), outline.Texts, slices.DeleteFunc(slices.Clone(outline.Names), s.base.hasVariable))
}

func (s *Sweep) offer(outline lang.Outline) string {
	names := append(slices.Sorted(maps.Keys(s.base.parameters)), outline.Texts...)
	if len(names) == 0 {
		return "declare what varies in the model, as in p = parameter(1)"
	}
	return "a column can set " + listed(names, len(names))
}

// holdsOnlyWords reports whether a column has no number, list or file, and so is unlikely to be meant to set anything.
func (s *Sweep) holdsOnlyWords(i int, sample []data.Record) bool {
	return !slices.ContainsFunc(sample, func(r data.Record) bool {
		_, notNumber := r.Number(i)
		return notNumber == nil || isList(r.Text(i)) || s.namesFile(r.Text(i))
	})
}

// checkColumns finds what is set twice, and a file that sets nothing.
func (s *Sweep) checkColumns(outline lang.Outline) error {
	seen, sets := map[string]int{}, false
	for i, c := range s.columns {
		key := c.header
		if c.kind == entry {
			key = fmt.Sprint(c.name, c.index)
		}
		if first, taken := seen[key]; taken {
			return s.columnFault(i, "keep one of the two", "it repeats column %d", first+1)
		}
		seen[key], sets = i, sets || c.kind != label
		if c.kind != label && c.kind != entry && slices.ContainsFunc(s.config.Set, func(set lang.Setting) bool { return set.Name == c.name }) {
			return s.columnFault(i, "leave out the flag or the column", "%s is also given by --set", c.name)
		}
	}
	if !sets {
		return faultf(s.offer(outline), "no column of %s sets anything in the model", s.config.Scenarios)
	}
	return nil
}
