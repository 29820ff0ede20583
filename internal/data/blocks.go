package data

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

// blockSize is about how much of a file is decoded at a time.
const blockSize = 64 << 10

// blocks reads text as [Decode] does, some whole lines at a time.
type blocks struct {
	name  string
	in    io.Reader
	rest  []byte // of a line that has begun
	ended bool
}

func newBlocks(name string, r io.Reader) *blocks {
	in := bufio.NewReader(r)
	head, _ := in.Peek(4) // a fault shows again at the first read
	if e := encodingOf(head); e != nil {
		return &blocks{name: name, in: e.NewDecoder().Reader(in)}
	}
	return &blocks{name: name, in: in}
}

// next returns the lines that end within size more bytes, and at least one.
func (b *blocks) next(size int) (string, error) {
	const longestLine = 1 << 28
	for len(b.rest) < longestLine {
		buffer := bytes.NewBuffer(b.rest)
		_, err := io.CopyN(buffer, b.in, int64(max(size, len(b.rest))))
		if b.ended = errors.Is(err, io.EOF); err != nil && !b.ended {
			return "", unreadable(b.name, err)
		}
		content := buffer.Bytes()
		if bytes.IndexByte(content, 0) >= 0 {
			return "", faultf("save it as CSV in UTF-8, or as .xlsx", "%s is not a text file", b.name)
		}
		end := len(content)
		if !b.ended { // a last \r may be half of a line end
			end = bytes.LastIndexAny(bytes.TrimRight(content, "\r"), "\r\n") + 1
		}
		if b.rest = content[end:]; end > 0 || b.ended {
			return lineEnds.Replace(strings.TrimSuffix(strings.TrimLeft(asUTF8(content[:end]), "\ufeff"), "\x1a")), nil
		}
	}
	return "", faultf("put each row on a line of its own", "%s has a line of more than %d bytes", b.name, longestLine)
}

// split visits the rows of s and of the blocks that follow it, until visit returns false.
func (b *blocks) split(s splitter, visit func(row) bool) error {
	const longestRow = 1 << 24
	for width := 1; s.text != "" || !b.ended; {
		if s.text != "" {
			ahead := s
			r, err := ahead.row(width)
			if err == nil {
				if s, width = ahead, len(r.cells); !visit(r) {
					return nil
				}
				continue
			}
			if b.ended || len(s.text) > longestRow { // or else a quote may be closed in the next block
				return err
			}
		}
		more, err := b.next(max(blockSize, len(s.text)))
		if err != nil {
			return err
		}
		s.text += more
	}
	return nil
}
