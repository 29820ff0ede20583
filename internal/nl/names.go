package nl

import (
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"strings"
	"unicode"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// names returns the first count lines of a file. Names are a convenience, so
// without a usable file they are prefix[0], prefix[1] and so on.
func (f *File) names(path, prefix string, count int) []string {
	const fix = "write it again with the .nl file, or delete it"
	names := make([]string, 0, count)
	data, err := readFile(path)
	for line := range strings.Lines(strings.TrimPrefix(string(data), byteOrderMark)) {
		name := strings.TrimSpace(line)
		if name == "" || strings.ContainsFunc(name, unicode.IsControl) || len(names) == count {
			break
		}
		names = append(names, strings.ToValidUTF8(name, "?"))
	}
	switch {
	case len(names) == count:
		return names
	case err == nil:
		f.Warnings = append(f.Warnings, &graph.Diagnostic{
			Source: &graph.Source{File: path, Line: len(names) + 1},
			Cause:  fmt.Sprintf("the names end after %d of %d, so none is used", len(names), count), Fix: fix,
		})
	case !errors.Is(err, fs.ErrNotExist):
		f.Warnings = append(f.Warnings, unreadable(path, err, fix))
	}
	names = names[:count]
	for i := range names {
		names[i] = prefix + "[" + strconv.Itoa(i) + "]"
	}
	return names
}
