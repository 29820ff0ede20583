package graph

import (
	"fmt"
	"strings"

	"github.com/nlpx-go/nlpx/internal/grow"
)

// Source is the place in a model file or a Go program where something was written.
type Source struct {
	File string
	// Line and Column count from 1; 0 is unknown.
	Line, Column int
	// Text is what stands there, if it is known.
	Text string
}

// String returns file:line:column, less what is unknown. A nil Source is empty.
func (s *Source) String() string {
	switch {
	case s == nil:
		return ""
	case s.Line == 0:
		return s.File
	case s.Column == 0:
		return fmt.Sprintf("%s:%d", s.File, s.Line)
	}
	return fmt.Sprintf("%s:%d:%d", s.File, s.Line, s.Column)
}

// A Diagnostic is a fault in a model, or a warning about one.
type Diagnostic struct {
	_ grow.Struct

	// Source is nil if the place is unknown.
	Source *Source
	// Cause says what is wrong, and Fix what to do about it.
	Cause, Fix string
}

func (d *Diagnostic) Error() string {
	var b strings.Builder
	if place := d.Source.String(); place != "" {
		b.WriteString(place + ": ")
	}
	b.WriteString(d.Cause)
	if d.Source != nil && d.Source.Text != "" {
		b.WriteString("\n\tin: " + d.Source.Text)
	}
	if d.Fix != "" {
		b.WriteString("\n\tfix: " + d.Fix)
	}
	return b.String()
}
