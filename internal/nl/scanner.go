package nl

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

const writeAgain = "write the file again from its model; it is damaged or incomplete"

// A place is a line of a text file, or a byte offset in a binary one.
type place int

// An origin turns places into messages.
type origin struct {
	path  string
	order binary.ByteOrder // nil for text
}

func (o origin) source(at place) *graph.Source {
	if o.order != nil {
		return &graph.Source{File: o.path}
	}
	return &graph.Source{File: o.path, Line: int(at)}
}

func (o origin) diagnostic(at place, cause, fix string) *graph.Diagnostic {
	if o.order != nil {
		cause = fmt.Sprintf("at byte %d: %s", at, cause)
	}
	return &graph.Diagnostic{Source: o.source(at), Cause: cause, Fix: fix}
}

// A scanner reads the fields of records, which in a text file are lines. It
// keeps its first fault, and from then on returns zeros.
type scanner struct {
	origin
	data         []byte
	next         int // offset of what is unread
	line, record int // the current line, and the offset of the current record
	fault        *graph.Diagnostic
}

func (s *scanner) ok() bool { return s.fault == nil }

func (s *scanner) place() place {
	if s.order != nil {
		return place(s.record)
	}
	return place(s.line)
}

func (s *scanner) refuse(fix, format string, args ...any) {
	if s.ok() {
		s.fault = s.diagnostic(s.place(), fmt.Sprintf(format, args...), fix)
		s.next = len(s.data)
	}
}

func (s *scanner) damaged(format string, args ...any) { s.refuse(writeAgain, format, args...) }

// endRecord moves past the rest of a line, which may hold a comment.
func (s *scanner) endRecord() {
	if s.order == nil {
		length := bytes.IndexByte(s.data[s.next:], '\n')
		if length < 0 {
			s.refuse("end every line with a line feed if the file is whole; otherwise write it again from its model",
				"the file ends in the middle of a line")
			return
		}
		s.next += length + 1
		s.line++
	}
	s.record = s.next
}

// take returns the next n bytes, or nil if the file lacks them.
func (s *scanner) take(n int, what string) []byte {
	if n > len(s.data)-s.next {
		s.damaged("the file ends where %s should be", what)
		return nil
	}
	s.next += n
	return s.data[s.next-n : s.next]
}

func (s *scanner) letter(what string) byte {
	if b := s.take(1, what); b != nil {
		return b[0]
	}
	return 0
}

// hasField reports whether the current line of text holds another field.
func (s *scanner) hasField() bool {
	for s.next < len(s.data) && (s.data[s.next] == ' ' || s.data[s.next] == '\t') {
		s.next++
	}
	return s.next < len(s.data) && !endsField(s.data[s.next])
}

func endsField(c byte) bool { return c == ' ' || c == '\t' || c == '\r' || c == '\n' || c == '#' }

func (s *scanner) field(what string) []byte {
	if !s.hasField() {
		s.damaged("%s is missing", what)
	}
	first := s.next
	for s.next < len(s.data) && !endsField(s.data[s.next]) {
		s.next++
	}
	return s.data[first:s.next]
}

func (s *scanner) integer(what string) int {
	if s.order != nil {
		if b := s.take(4, what); b != nil {
			return int(int32(s.order.Uint32(b)))
		}
		return 0
	}
	text := s.field(what)
	v, err := strconv.Atoi(string(text))
	if err != nil {
		s.damaged("%s must be a whole number, not %.24q", what, text)
		return 0
	}
	return v
}

// short reads an integer that takes two bytes in a binary file.
func (s *scanner) short(what string) int {
	if s.order == nil {
		return s.integer(what)
	}
	if b := s.take(2, what); b != nil {
		return int(int16(s.order.Uint16(b)))
	}
	return 0
}

// count reads a number of items. Each takes at least a byte, which bounds what a false count can allocate.
func (s *scanner) count(what string) int {
	n := s.integer(what)
	if n < 0 || n > min(len(s.data), math.MaxInt32/2) {
		s.damaged("%s is %d, which a file of %d bytes cannot hold", what, n, len(s.data))
		return 0
	}
	return n
}

// index reads a number below limit. The caller must check ok before it uses that.
func (s *scanner) index(what string, limit int) int {
	i := s.integer(what)
	if i < 0 || i >= limit {
		s.damaged("%s is %d, and must be at least 0 and below %d", what, i, limit)
	}
	return i
}

// float reads a number that may be infinite or NaN.
func (s *scanner) float(what string) (v float64) {
	if s.order == nil {
		text := s.field(what)
		var err error
		if v, err = strconv.ParseFloat(string(text), 64); err != nil && !math.IsInf(v, 0) {
			s.damaged("%s must be a number, not %.24q", what, text)
		}
	} else if b := s.take(8, what); b != nil {
		v = math.Float64frombits(s.order.Uint64(b))
	}
	return v
}

// real reads a number that may be infinite.
func (s *scanner) real(what string) float64 {
	v := s.float(what)
	if math.IsNaN(v) {
		s.refuse("check the model's data", "%s is NaN", what)
	}
	return v
}

func (s *scanner) finite(what string) float64 {
	v := s.real(what)
	if math.IsInf(v, 0) {
		s.refuse("check the model's data", "%s is infinite", what)
	}
	return v
}

func (s *scanner) name(what string) string {
	if s.order == nil {
		return string(s.field(what))
	}
	return string(s.take(s.count("the length of a name"), what))
}
