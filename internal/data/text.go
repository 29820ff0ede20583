package data

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/internal/spell"
)

// ReadFile returns the content of a file, or an error that helps to find the right one.
func ReadFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	defer func() { _ = f.Close() }()
	return readAll(f, path)
}

func readAll(r io.Reader, path string) ([]byte, error) {
	content, err := limits.ReadAll(r, path)
	if refusal, ok := errors.AsType[*limits.Refusal](err); ok {
		return nil, refused(refusal)
	}
	if err != nil {
		return nil, unreadable(path, err)
	}
	return content, nil
}

// CheckPath is the advice on a missing file that has no near match.
const CheckPath = "check the path; those within a model are relative to the model's folder"

func unreadable(path string, err error) error {
	if !errors.Is(err, fs.ErrNotExist) {
		if inner, ok := errors.AsType[*fs.PathError](err); ok {
			err = inner.Err
		}
		return faultf("name a file that you may read", "cannot read %s: %v", path, err)
	}
	fix := CheckPath
	entries, _ := os.ReadDir(filepath.Dir(path)) // without a folder there is nothing to suggest
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if near, ok := spell.Nearest(filepath.Base(path), names); ok {
		fix = "did you mean " + near + "?"
	}
	return faultf(fix, "the file %s does not exist", path)
}

var (
	lineEnds     = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	rareLineEnds = strings.NewReplacer("\u0085", "\n", "\u2028", "\n", "\u2029", "\n")
)

// Decode returns text as UTF-8 with \n for each line end, and no byte-order
// mark. What is not Unicode is taken for Windows-1252, which changes no number.
func Decode(name string, content []byte) (string, error) {
	if e := encodingOf(content); e != nil {
		var err error
		if content, err = e.NewDecoder().Bytes(content); err != nil {
			return "", faultf("save it as UTF-8", "cannot decode %s: %v", name, err)
		}
	}
	if bytes.IndexByte(content, 0) >= 0 {
		return "", faultf("save it as plain text in UTF-8", "%s is not a text file", name)
	}
	const dosEndOfFile = "\x1a"
	text := strings.TrimSuffix(strings.TrimLeft(asUTF8(content), "\ufeff"), dosEndOfFile)
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	if !strings.Contains(strings.TrimSuffix(text, "\n"), "\n") && !json.Valid([]byte(text)) { // elsewhere they may be within a cell or a string
		text = rareLineEnds.Replace(text)
	}
	return text, nil
}

// encodingOf returns nil unless the encoding has wide characters.
func encodingOf(content []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(content, []byte(mark)) }
	// Without a mark, UTF-16 shows by the zero half of its first two characters.
	zeroAt := func(i int) bool { return len(content) >= 4 && content[i] == 0 && content[i+2] == 0 }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), zeroAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), zeroAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// asUTF8 reads each byte that is not UTF-8 as Windows-1252, so that a file edited in both keeps all its letters.
func asUTF8(content []byte) string {
	if utf8.Valid(content) {
		return string(content)
	}
	var text strings.Builder
	for len(content) > 0 {
		r, size := utf8.DecodeRune(content)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(content[0])
		}
		text.WriteRune(r)
		content = content[size:]
	}
	return text.String()
}
