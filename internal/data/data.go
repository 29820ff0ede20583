// Package data reads the files that models take their numbers from: delimited
// and whitespace tables, workbooks, JSON, NumPy arrays and Matrix Market.
//
// A cell that is no number is a fault only once it is used as one. Every error
// is a [*graph.Diagnostic] with no Source, whose Cause names the place in the file.
package data

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Value is a *graph.Array, a string, a bool, a *Mask, a *Table, an *Object, a *List or a *Hole.
type Value any

// A Numeric value can be asked for its numbers.
type Numeric interface {
	Array() (*graph.Array, error)
}

// A Named value has columns or entries that go by name.
type Named interface {
	Field(name string) (Value, error)
}

// Options say what a file leaves open. The zero value detects all that can be detected.
type Options struct {
	// Skip drops so many lines from the top.
	Skip int
	// Header says whether the first row names the columns.
	Header *bool
	// Sheet names a sheet of a workbook.
	Sheet string
	// Decimal is the decimal mark, "." or ",".
	Decimal string
}

// Read loads the file at path.
func Read(path string, opts Options) (Value, error) {
	content, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, content, opts)
}

// otherFormats are files that would be misread as text, or not read at all.
var otherFormats = []struct{ mark, format, fix string }{
	{"\xd0\xcf\x11\xe0", "an .xls workbook or one with a password", "save it as .xlsx without a password, or as CSV"},
	{"\x1f\x8b", "compressed", "unpack it with gunzip"},
	{"\x89HDF", "an HDF5 file", "save the arrays with numpy.savez"},
	{"MATLAB 5.0 MAT", "a MATLAB file", "save the matrix with writematrix"},
	{"MATLAB 7.3 MAT", "a MATLAB file", "save the matrix with writematrix"},
	{"PAR1\x15", "a Parquet file", "save it as CSV"},
}

func checkFormat(name string, content []byte) error {
	for _, other := range otherFormats {
		if bytes.HasPrefix(content, []byte(other.mark)) {
			return faultf(other.fix, "%s is %s, which read does not take", name, other.format)
		}
	}
	return nil
}

// Parse is Read for content that is already at hand. The content tells the format; the extension of name is a hint.
func Parse(name string, content []byte, opts Options) (Value, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	if err := checkFormat(name, content); err != nil {
		return nil, err
	}
	starts := func(mark string) bool { return bytes.HasPrefix(content, []byte(mark)) }
	switch {
	case starts("PK\x03\x04"):
		return parseArchive(name, content, opts)
	case starts(npyMark):
		if err := opts.checkNone(name, "a NumPy array"); err != nil {
			return nil, err
		}
		return parseNPY(name, content, &budget{name: name})
	case opts.Sheet != "":
		return nil, faultf("leave out sheet=", "%s is a text file and has no sheets, so none named %q", name, opts.Sheet)
	}
	return parseText(name, content, opts)
}

func parseText(name string, content []byte, opts Options) (Value, error) {
	decoded, err := Decode(name, content)
	if err != nil {
		return nil, err
	}
	src, err := source{name: name, text: decoded, firstLine: 1}.skip(opts.Skip)
	if err != nil {
		return nil, err
	}
	parse, format := parseJSON, "JSON"
	if src.isMarket() {
		parse, format = parseMarket, "in the Matrix Market format"
	} else if !src.isJSON() {
		return parseTable(src, opts)
	}
	opts.Skip = 0
	if err := opts.checkNone(name, format); err != nil {
		return nil, err
	}
	return parse(src)
}

func (o Options) check() error {
	switch {
	case o.Skip < 0:
		return faultf("give the number of lines to drop from the top", "cannot skip %d lines", o.Skip)
	case o.Decimal != "" && o.Decimal != "." && o.Decimal != ",":
		return faultf(`write decimal="." or decimal=","`, "%q is not a decimal mark", o.Decimal)
	}
	return nil
}

// checkNone refuses options for a format that leaves nothing open.
func (o Options) checkNone(name, format string) error {
	if o != (Options{}) {
		return faultf("give read only the path", "%s is %s, but the options given are for tables", name, format)
	}
	return nil
}

// A source is the decoded text of a file from some line on.
type source struct {
	name, text string
	firstLine  int
}

func (s source) skip(lines int) (source, error) {
	for k := range lines {
		if s.text == "" {
			return s, faultf("skip fewer lines", "cannot skip %d lines of %s, which has %d", lines, s.name, k)
		}
		_, s.text, _ = strings.Cut(s.text, "\n")
		s.firstLine++
	}
	return s, nil
}

func (s source) hasExtension(extensions ...string) bool {
	for _, extension := range extensions {
		if strings.EqualFold(filepath.Ext(s.name), extension) {
			return true
		}
	}
	return false
}

func (s source) isJSON() bool {
	text := strings.TrimSpace(s.text)
	return s.hasExtension(".json", ".jsonl", ".ndjson") ||
		strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[") && json.Valid([]byte(text))
}

func faultf(fix, format string, args ...any) error {
	return &graph.Diagnostic{Cause: fmt.Sprintf(format, args...), Fix: fix}
}

// quote shows a piece of a file in a message.
func quote(text string) string {
	const shown = 40
	if runes := []rune(text[:min(len(text), utf8.UTFMax*(shown+1))]); len(runes) > shown {
		text = string(runes[:shown]) + "…"
	}
	return fmt.Sprintf("%q", text)
}
