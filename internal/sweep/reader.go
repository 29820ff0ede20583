package sweep

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

var errForeign = errors.New("it does not hold the results of a sweep")

// A reader goes through the whole lines of a file of results.
type reader struct {
	form
	// stamp is that of the first row, or zero if there is none.
	stamp
	name string
	file *os.File
	in   *bufio.Reader

	ahead      []byte // the next whole line with its end, or nil
	torn       []byte // what follows the last whole line
	lines, row int    // how many have been taken
	end        int64  // of those lines
}

// newReader looks at the top of a file. One without a whole line has no form yet.
func newReader(file *os.File) (*reader, error) {
	r := &reader{name: file.Name(), file: file, in: bufio.NewReader(file)}
	if err := r.advance(); err != nil || r.ahead == nil {
		return r, err
	}
	var known bool
	if r.form, known = formOf(withoutEnd(r.ahead)); !known {
		return r, errForeign
	}
	if r.isCSV() {
		if err := r.advance(); err != nil || r.ahead == nil {
			return r, err
		}
	}
	first, _, err := r.parse(withoutEnd(r.ahead))
	if err != nil {
		return r, fmt.Errorf("line %d: %w", r.lines+1, err)
	}
	r.stamp = first.stamp
	return r, nil
}

func withoutEnd(line []byte) []byte { return bytes.TrimRight(line, "\r\n") }

func (r *reader) advance() error {
	if r.ahead != nil {
		r.lines, r.end = r.lines+1, r.end+int64(len(r.ahead))
	}
	line, err := r.in.ReadBytes('\n')
	if r.ahead = line; errors.Is(err, io.EOF) {
		r.ahead, r.torn = nil, line
		return nil
	}
	return err
}

// next returns the row that is ahead, which must be the one that is due.
func (r *reader) next() (row storedRow, body []byte, err error) {
	row, body, err = r.parse(withoutEnd(r.ahead))
	switch due := r.shard.Piece(r.row); {
	case err != nil:
	case row.stamp != r.stamp:
		err = errors.New("it belongs to another sweep or shard than the lines above it")
	case row.scenario != due:
		err = fmt.Errorf("it has scenario %d where %d is due", row.scenario, due)
	}
	if err != nil {
		return row, nil, fmt.Errorf("line %d: %w", r.lines+1, err)
	}
	r.row++
	return row, body, r.advance()
}

// done counts the rows by the number of the last, and so reads only the end of the file.
func (r *reader) done() (int, error) {
	if r.rows == 0 {
		return 0, nil
	}
	info, err := r.file.Stat()
	if err != nil {
		return 0, err
	}
	for length := int64(4096); ; length *= 4 {
		tail := make([]byte, min(length, info.Size()))
		n, err := r.file.ReadAt(tail, info.Size()-int64(len(tail)))
		if err != nil && !errors.Is(err, io.EOF) { // a run that resumes may just have cut a torn line off
			return 0, err
		}
		whole := tail[:max(0, bytes.LastIndexByte(tail[:n], '\n'))]
		start := bytes.LastIndexByte(whole, '\n') + 1
		if start == 0 && length < info.Size() {
			continue
		}
		last, _, err := r.parse(withoutEnd(whole[start:]))
		if err != nil {
			return 0, fmt.Errorf("its last line: %w", err)
		}
		return r.shard.Size(last.scenario + 1), nil
	}
}

// couldStart reports whether a write of text that broke off could have left torn.
// After a loss of power, what had not reached the disk may read as zeros.
// No line has a carriage return within it, but a file saved with old Macs' line ends is all one such line.
func couldStart(torn []byte, text string) bool {
	torn = bytes.TrimRight(torn, "\x00\r")
	n := min(len(torn), len(text))
	return string(torn[:n]) == text[:n] && !bytes.ContainsRune(torn, '\r')
}

func openReader(path string) (*reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r, err := newReader(file)
	beginnings := []string{jsonBeginning, "scenario,", byteOrderMark + "scenario,"}
	if err == nil && r.lines == 0 && r.ahead == nil && !slices.ContainsFunc(beginnings, func(text string) bool { return couldStart(r.torn, text) }) {
		err = errForeign
	}
	if err != nil {
		_ = file.Close() // it was only read
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func (r *reader) close() { _ = r.file.Close() }

// Recognize reports whether a file starts as the results of a sweep do. So
// does an empty one, which a shard without rows leaves.
func Recognize(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // a look would use up a pipe
		return false
	}
	r, err := openReader(path)
	if err == nil {
		r.close()
	}
	_, unreadable := errors.AsType[*os.PathError](err)
	return !unreadable && !errors.Is(err, errForeign)
}

// IsForeign reports whether a file has rows of another sweep than this one.
func (s *Sweep) IsForeign(path string) bool {
	r, err := openReader(path)
	if err != nil {
		return false
	}
	defer r.close()
	return r.rows > 0 && r.fingerprint != s.Fingerprint()
}

// Inspect returns how many rows a file of results has, and how many it will
// have when it is complete. Both are 0 until it has a row. It reads only the
// two ends of the file, which a run may be writing.
func Inspect(path string) (done, total int, err error) {
	r, err := openReader(path)
	if err != nil {
		return 0, 0, err
	}
	defer r.close()
	if done, err = r.done(); err != nil {
		return 0, 0, fmt.Errorf("%s: %w", path, err)
	}
	return done, r.size(), nil
}
