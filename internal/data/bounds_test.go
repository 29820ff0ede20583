package data

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/limits"
)

func zipped(t testing.TB, members map[string]string) string {
	t.Helper()
	var content bytes.Buffer
	w := zip.NewWriter(&content)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		member, err := w.CreateHeader(&zip.FileHeader{Name: name})
		require.NoError(t, err)
		_, err = member.Write([]byte(members[name]))
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return content.String()
}

// workbookOf returns the least workbook with this XML for its one sheet, and this number format as style 1.
func workbookOf(t testing.TB, sheet, format string) string {
	const main, links = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`, "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	const relationships = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="a" Type="` +
		links + `/%s" Target="%s"/></Relationships>`
	return zipped(t, map[string]string{
		"_rels/.rels":                fmt.Sprintf(relationships, "officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": fmt.Sprintf(relationships, "worksheet", "one.xml"),
		"xl/workbook.xml":            `<workbook ` + main + ` xmlns:r="` + links + `"><sheets><sheet name="One" r:id="a"/></sheets></workbook>`,
		"xl/styles.xml": `<styleSheet ` + main + `><numFmts><numFmt numFmtId="164" formatCode="` + format +
			`"/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs></styleSheet>`,
		"xl/one.xml": "<worksheet>" + sheet + "</worksheet>",
	})
}

func npyOf(descr, shape, body string) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }\n", descr, shape)
	return npyMark + "\x02\x00" + string(binary.LittleEndian.AppendUint32(nil, uint32(len(header)))) + header + body
}

const cellOfOne = "<c><v>1</v></c>"

var brokenSheets = map[string]string{
	"<row><v>1</v></c></row>":                                                                    "outside the sheet",
	"<row>" + cellOfOne + "</row><row>":                                                          "damaged",
	`<row><c t="s"><v>3</v></c></row>`:                                                           "text that is missing",
	`<row r="2">` + cellOfOne + `</row><row r="1">` + cellOfOne + "</row>":                       "out of order",
	`<row><c s="1"><v>0.5</v></c></row><row>` + cellOfOne + "</row>":                             "could be a header or data",
	"<row>" + cellOfOne + cellOfOne + `</row><mergeCell ref="A1:B9"/><mergeCell ref="A1:XFD2"/>`: "overlap",
}

func TestDamagedAndOversizedFiles(t *testing.T) {
	stray := strings.Repeat("<row>"+cellOfOne+"</row>", 1000) + `<row><c r="XFD1001"><v>1</v></c></row>`
	files := map[string]string{
		npyOf("<f8", "(2000000000, 2000000000)", ""):        "needs 32000000000000000000 bytes, but it has 0",
		npyOf("<f8", "(2000000000, 0, 0)", ""):              "limit",
		npyOf("<f8", "(-1,)", ""):                           "no valid shape",
		npyOf("|u1", "(1,)", "ab"):                          "but it has 2",
		npyMark + "\x01\x00\xff\xff{}":                      "header",
		fixture(t, "openpyxl.xlsx")[:2000]:                  "damaged",
		zipped(t, map[string]string{"a.csv": "1"}):          "neither .xlsx nor .npz",
		zipped(t, map[string]string{"xl/workbook.xml": ""}): "damaged",
		workbookOf(t, stray, "0"):                           "row 1001, column 16384",
	}
	for sheet, want := range brokenSheets {
		files[workbookOf(t, sheet, "[h]:mm")] = want
	}
	for content, want := range files {
		_, err := numbers("a", content, Options{})
		assert.ErrorContains(t, err, want)
	}
}

func TestLimitsHoldForEveryFormat(t *testing.T) {
	for settings, contents := range map[string][]string{
		"entries=5": {
			"1,2,3\n4,5,6", "[[1,2,3],[4,5,6]]", fixture(t, "matrix.npy"),
			fixture(t, "general-array.mtx"), fixture(t, "xlsxwriter.xlsx"),
		},
		"memory=1000":  {strings.Repeat("1\n", 20), `[{}, {}, {}, {}, {}]`},
		"memory=20000": {fixture(t, "xlsxwriter.xlsx")},
		"nesting=2":    {"[[[1]]]"},
		"file=1000":    {fixture(t, "types.npz"), fixture(t, "xlsxwriter.xlsx")},
	} {
		for _, content := range contents {
			_, err := Parse("a", []byte(content), Options{})
			require.NoError(t, err)
			undo := limits.Keep()
			require.NoError(t, limits.Set(settings))
			_, err = Parse("a", []byte(content), Options{})
			undo()
			name, _, _ := strings.Cut(settings, "=")
			assert.ErrorContains(t, err, "--limit "+name)
		}
	}
}

// Ten times the rows should cost about ten times the time and the memory.
func BenchmarkRead(b *testing.B) {
	const cols = 785
	for _, rows := range []int{200, 2000} {
		line := strings.Repeat("0,0.25,17,1.125,-3.5e-2,", cols/5)
		line = line[:len(line)-1]
		sheetLine := "<row><c><v>" + strings.ReplaceAll(line, ",", "</v></c><c><v>") + "</v></c></row>"
		for _, c := range [][2]string{
			{"csv", strings.Repeat(line+"\n", rows)},
			{"json", "[" + strings.Repeat("["+line+"],", rows-1) + "[" + line + "]]"},
			{"mtx", fmt.Sprintf("%%%%MatrixMarket matrix array real general\n%d %d\n", rows, cols) + strings.Repeat("0.25\n", rows*cols)},
			{"npy", npyOf("<f8", fmt.Sprintf("(%d, %d)", rows, cols), strings.Repeat("\x00", 8*rows*cols))},
			{"xlsx", workbookOf(b, strings.Repeat(sheetLine, rows), "0")},
		} {
			b.Run(fmt.Sprintf("%s/%d", c[0], rows), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					a, err := numbers("a."+c[0], c[1], Options{})
					require.NoError(b, err)
					require.Equal(b, rows*cols, a.Shape().Size())
				}
			})
		}
	}
}
