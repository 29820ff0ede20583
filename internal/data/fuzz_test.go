package data

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Whatever the content and the options, Parse returns values or diagnostics with a fix.
// The fuzzer cannot keep an archive's checksums, so some forms pack the content into one.
func FuzzParse(f *testing.F) {
	const asItIs, asSheet, asNumberFormat, asSparseMatrix, forms = 0, 1, 2, 3, 4
	f.Cleanup(limits.Keep())
	require.NoError(f, limits.Set("entries=1e5,memory=1e7,file=1e6"))
	for _, c := range faults {
		f.Add(c.content, uint8(asItIs), uint8(0))
	}
	files, err := os.ReadDir("testdata")
	require.NoError(f, err)
	for _, file := range files {
		if name := file.Name(); !file.IsDir() && name != "generate.py" && name != "types.npz" {
			f.Add(fixture(f, name), uint8(asItIs), uint8(0))
		}
	}
	for sheet := range brokenSheets {
		f.Add(sheet, uint8(asSheet), uint8(0))
	}
	f.Add(`<row><c r="B1" t="inlineStr"><is><t>x</t></is></c></row><row><c r="B2"><f>1</f><v>2</v></c></row>`, uint8(asSheet), uint8(0))
	f.Add("[$-409]d-mmm;[Red]0.0 &quot;m&quot;", uint8(asNumberFormat), uint8(0))
	f.Add(npyOf(">U1", "(1, 1, 1)", "\x00\x00\x00a"), uint8(asItIs), uint8(0))
	f.Add(npyOf("<f2", "(2, 1, 1)", "\xff\xff\x00\x01"), uint8(asItIs), uint8(0))
	f.Add("csr|\x02\x02|\x00\x01\x02|\x01\x00|\x05\x06", uint8(asSparseMatrix), uint8(0))
	f.Fuzz(func(t *testing.T, content string, form, choice uint8) {
		switch form % forms {
		case asSheet:
			content = workbookOf(t, content, "d")
		case asNumberFormat:
			content = workbookOf(t, `<row><c s="1"><v>1</v></c></row>`, content)
		case asSparseMatrix:
			content = sparseArchiveOf(t, content)
		}
		opts := Options{
			Header:  []*bool{nil, new(true), new(false)}[choice%3],
			Decimal: []string{"", ".", ","}[choice/3%3],
			Skip:    int(choice / 9 % 3),
		}
		v, err := Parse("data.txt", []byte(content), opts)
		if explained(t, err) {
			use(t, v)
		}
	})
}

// sparseArchiveOf makes the members that scipy writes from pieces between bars.
func sparseArchiveOf(t *testing.T, content string) string {
	members, pieces := map[string]string{}, strings.Split(content, "|")
	members["format.npy"] = npyOf("|S3", "()", pieces[0])
	for k, names := range []string{"shape", "indptr row", "indices col", "data"} {
		for name := range strings.FieldsSeq(names) {
			if k+1 < len(pieces) {
				members[name+".npy"] = npyOf("|i1", graph.Vector(len(pieces[k+1])).String(), pieces[k+1])
			}
		}
	}
	return zipped(t, members)
}

// explained reports whether there is no error, and fails if there is one without a fix.
func explained(t *testing.T, err error) bool {
	if err != nil {
		var d *graph.Diagnostic
		require.ErrorAs(t, err, &d)
		require.NotEmpty(t, d.Fix)
	}
	return err == nil
}

// use asks a value for all that a model can.
func use(t *testing.T, v Value) {
	require.NotNil(t, v)
	if numeric, ok := v.(Numeric); ok {
		_, err := numeric.Array()
		explained(t, err)
	}
	names := []string{"x"}
	switch v := v.(type) {
	case *Table:
		names = append(names, v.Header()[:min(len(v.Header()), 3)]...)
	case *Object:
		for _, entry := range v.entries {
			use(t, entry)
		}
	case *List:
		for _, item := range v.items {
			use(t, item)
		}
	}
	if named, ok := v.(Named); ok {
		for _, name := range names {
			_, err := named.Field(name)
			explained(t, err)
		}
	}
}
