package lang

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A file is the decoded text of a model, or of one setting.
type file struct{ name, text string }

// A span is a stretch of a file. Every piece of syntax embeds one.
type span struct {
	file         *file
	start, end   int // in bytes
	line, column int
	cached       *graph.Source
}

func (s *span) where() *span { return s }

// source returns the same Source each time, so that a loop makes only one.
func (s *span) source() *graph.Source {
	if s.cached == nil {
		s.cached = &graph.Source{File: s.file.name, Line: s.line, Column: s.column, Text: s.excerpt()}
	}
	return s.cached
}

// excerpt returns the text on one line, without its middle if it is long.
func (s *span) excerpt() string {
	const keptBytes = 60 // at each end
	text := s.file.text[s.start:s.end]
	if len(text) <= 2*keptBytes+10 {
		return oneLine(text)
	}
	head, tail := keptBytes, len(text)-keptBytes
	for !utf8.RuneStart(text[head]) {
		head--
	}
	for !utf8.RuneStart(text[tail]) {
		tail++
	}
	return oneLine(text[:head]) + " … " + oneLine(text[tail:])
}

// wholeLine returns s stretched to both ends of the line that it starts on.
func (s *span) wholeLine() span {
	start := strings.LastIndexByte(s.file.text[:s.start], '\n') + 1
	line, _, _ := strings.Cut(s.file.text[start:], "\n")
	return span{file: s.file, start: start, end: start + len(line), line: s.line, column: s.column}
}

// indent returns what stands before s on its line, as it looks: a pasted no-break space is a space.
func (s *span) indent() string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\f' || isInvisible(r):
			return -1
		case r != '\t' && isBlank(r):
			return ' '
		}
		return r
	}, s.file.text[s.wholeLine().start:s.start])
}

// oneLine joins the lines of an expression, less their comments.
func oneLine(text string) string {
	if !strings.Contains(text, "\n") {
		return strings.TrimSpace(text)
	}
	var words []string
	for line := range strings.Lines(text) {
		if code, _, found := strings.Cut(line, "#"); found && !strings.ContainsAny(code, `"'`) {
			line = code
		}
		words = append(words, strings.Fields(strings.TrimSuffix(line, "\\\n"))...)
	}
	return strings.Join(words, " ")
}

// An abort carries the first fault up to Load, which recovers it.
type abort struct{ *graph.Diagnostic }

// fault returns what to panic with to report a fault at s.
func (s *span) fault(fix, format string, args ...any) abort {
	return abort{&graph.Diagnostic{Source: s.source(), Cause: fmt.Sprintf(format, args...), Fix: fix}}
}

// place gives n its place, and aborts if n is a fault.
func (s *span) place(n *graph.Node) *graph.Node {
	if n.Literal() != nil {
		return n
	}
	n = graph.WithSource(n, s.source())
	s.check(n.Err())
	return n
}

// placeNew is place for a node that [backstage.WithSourceInPlace] can take.
func (s *span) placeNew(n *graph.Node) *graph.Node {
	if n.Literal() != nil {
		return n
	}
	return s.place(backstage.WithSourceInPlace(n, s.source()))
}

// check aborts if there is an error, which it places at s unless it has a place.
func (s *span) check(err error) {
	if err == nil {
		return
	}
	d := diagnosticOf(err)
	if d.Source == nil {
		d.Source = s.source()
	}
	panic(abort{d})
}

// count writes a number of things, such as "1 entry" or "3 entries".
func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
