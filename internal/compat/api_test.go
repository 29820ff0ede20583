package compat_test

import (
	"go/ast"
	"go/doc"
	"go/importer"
	"go/parser"
	"go/token"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/compat"
)

// publicAPI lists each public package, from what the compiler exports.
func publicAPI(t *testing.T) (listings []*listing) {
	t.Helper()
	var paths []string
	for _, p := range publicPackages(t) {
		paths = append(paths, p.ImportPath)
	}
	exports := map[string]string{}
	for _, p := range list(t, append([]string{"-export", "-deps"}, paths...)...) {
		exports[p.ImportPath] = p.Export
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, path := range paths {
		pkg, err := compiled.Import(path)
		require.NoError(t, err)
		listings = append(listings, listAPI(pkg))
	}
	return listings
}

func TestPromisedAPI(t *testing.T) {
	var lines []string
	for _, l := range publicAPI(t) {
		require.Empty(t, l.hidden, "the API of %s has types that its users cannot name", l.pkg.Path())
		lines = append(lines, l.lines...)
	}
	compat.Keep(t, "testdata/api.txt", lines)
}

// A struct that others can compare can never gain a slice, a map or a function.
func TestOnlyFinishedStructsAreComparable(t *testing.T) {
	var structs []string
	for _, l := range publicAPI(t) {
		for _, line := range l.lines {
			if name, ok := strings.CutSuffix(line, " is comparable"); ok {
				structs = append(structs, strings.Replace(name, ": type ", ".", 1))
			}
		}
	}
	assert.ElementsMatch(t, strings.Fields(`nlpx.Axis nlpx.Constraint nlpx.Expr nlpx.Span
		pkg/graph.Interval pkg/graph.Partials pkg/graph.Shape pkg/graph.Source`), structs, "give a new struct the first field _ grow.Struct")
}

func TestPublicPackagesAreIntendedAndHaveExamples(t *testing.T) {
	for _, p := range publicPackages(t) {
		assert.Regexp(t, `^(nlpx|pkg/.*)$`, short(p.ImportPath),
			"other modules can import %s; move it into a folder named internal", p.ImportPath)
		var files []*ast.File
		for _, name := range slices.Concat(p.TestGoFiles, p.XTestGoFiles) {
			file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(p.Dir, name), nil, parser.ParseComments)
			require.NoError(t, err)
			files = append(files, file)
		}
		assert.NotEmpty(t, doc.Examples(files...), "%s has no example", p.ImportPath)
	}
}
