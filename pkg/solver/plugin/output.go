package plugin

import (
	"bufio"
	"bytes"
	"io"
	"regexp"
	"strings"
	"sync"
	"unicode"
)

var (
	// handshakeLine is not anchored at the start, as a banner may lack its newline.
	handshakeLine = regexp.MustCompile(`\d\|\d+\|(unix|tcp)\|.*\n`)
	// goCrashLine is followed by a stack trace too long for an error.
	goCrashLine = regexp.MustCompile(`^(panic: |fatal error: |SIG[A-Z]+: )`)
)

// output sorts what a plugin writes to descriptors 1 and 2: the handshake goes
// to go-plugin, and the rest to the log of the current solve.
type output struct {
	handshake    *io.PipeReader
	handshakeEnd *io.PipeWriter
	logEnded     chan struct{} // gets a value at each endOfLog
	drained      chan struct{} // closed at the end of all output
	logging      activity

	mu      sync.Mutex
	log     io.Writer
	tail    []string
	crashed bool
}

func newOutput() *output {
	r, w := io.Pipe()
	return &output{handshake: r, handshakeEnd: w, logEnded: make(chan struct{}, 1), drained: make(chan struct{})}
}

func (o *output) pump(r io.Reader) {
	defer close(o.drained)
	lines := bufio.NewScanner(r)
	lines.Split(splitLines)
	o.passHandshake(lines)
	for lines.Scan() {
		line, last := bytes.CutSuffix(lines.Bytes(), []byte(endOfLog))
		o.record(line)
		if last {
			select {
			case o.logEnded <- struct{}{}:
			default:
			}
		}
	}
}

func (o *output) passHandshake(lines *bufio.Scanner) {
	defer func() { _ = o.handshakeEnd.Close() }()
	for lines.Scan() {
		if line := handshakeLine.Find(lines.Bytes()); line != nil {
			_, _ = o.handshakeEnd.Write(withoutStrayCertificate(line))
			return
		}
		o.record(lines.Bytes())
	}
}

// withoutStrayCertificate drops a certificate that the host did not ask for, on which go-plugin panics.
func withoutStrayCertificate(handshake []byte) []byte {
	const before = 5
	fields := bytes.SplitAfterN(handshake, []byte("|"), before+1)
	if needsTLS || len(fields) <= before {
		return handshake
	}
	return append(bytes.Join(fields[:before], nil), '\n')
}

// splitLines keeps line ends, and cuts an endless line, though never inside endOfLog.
func splitLines(data []byte, atEOF bool) (int, []byte, error) {
	n := bytes.IndexByte(data, '\n') + 1
	switch {
	case n > 0:
	case atEOF && len(data) > 0:
		n = len(data)
	case len(data) >= bufio.MaxScanTokenSize/2:
		n = len(data) - len(endOfLog)
	default:
		return 0, nil, nil
	}
	return n, data[:n], nil
}

func (o *output) record(line []byte) {
	const tailLines, tailWidth = 3, 200
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.log != nil && len(line) > 0 {
		o.logging.begin()
		_, _ = o.log.Write(line) // a broken log is no reason to lose the solve
		o.logging.end()
	}
	line = bytes.TrimSpace(line[:min(len(line), tailWidth)])
	if len(line) == 0 || o.crashed {
		return
	}
	o.crashed = goCrashLine.Match(line)
	o.tail = append(o.tail[max(0, len(o.tail)+1-tailLines):], string(line))
}

// logTo sends further output to log, or nowhere if that is nil. The previous
// log gets nothing more once it returns.
func (o *output) logTo(log io.Writer) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.log, o.tail, o.crashed = log, nil, false
}

// lastWords returns the end of the output as the end of an error's text.
func (o *output) lastWords() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	if len(o.tail) == 0 {
		return ""
	}
	words := "; its last output was:"
	for _, line := range o.tail {
		words += "\n\t" + strings.Map(printable, line)
	}
	return words
}

// printable keeps binary output from upsetting the terminal that shows an error.
func printable(r rune) rune {
	if r == '\t' || unicode.IsGraphic(r) && r != unicode.ReplacementChar {
		return r
	}
	return '?'
}
