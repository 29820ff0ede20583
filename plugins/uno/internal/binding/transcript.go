package binding

import (
	"io"
	"strings"
)

// A transcript passes Uno's log on, if anyone asked for it, and keeps its
// beginning, the only place where Uno says why it could not start.
type transcript struct {
	to   io.Writer
	head []byte
}

func (t *transcript) add(text []byte) {
	const kept = 1 << 14
	t.head = append(t.head, text[:min(len(text), kept-len(t.head))]...)
	if t.to != nil {
		_, _ = t.to.Write(text) // a broken log is no reason to stop
	}
}

func (t *transcript) complaint() string {
	_, rest, found := strings.Cut(string(t.head), "An error occurred at the initial iterate: ")
	if !found {
		return "its log says why"
	}
	line, _, _ := strings.Cut(rest, "\n")
	return line
}
