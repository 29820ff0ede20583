package data

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
)

func recordsOf(t *testing.T, name, content string) (*Records, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	records, err := OpenRecords(path)
	if err == nil {
		t.Cleanup(records.Close)
	}
	return records, err
}

func TestRecordsSpanBlocks(t *testing.T) {
	const n = 20_000
	var text strings.Builder
	text.WriteString("A title\n\nnote;λ\n")
	for k := range n {
		fmt.Fprintf(&text, "\"é\n%d\";%d.000\n", k, k%999+1)
	}
	text.WriteString("# only this last row shows the decimal mark\n;0,5\n")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text.String())
	require.NoError(t, err)
	for _, content := range []string{text.String(), wide, strings.ReplaceAll(text.String(), "\n", "\r\n"), strings.ReplaceAll(text.String(), "\n", "\r")} {
		records, err := recordsOf(t, "a.csv", content)
		require.NoError(t, err)
		require.Equal(t, []string{"note", "λ"}, records.Header())
		require.Equal(t, n+1, records.Len())
		require.NoError(t, records.Each(func(k int, r Record) bool {
			if k == n {
				return assert.Contains(t, r.Place(1), fmt.Sprintf("row %d,", 2*n+5))
			}
			v, err := r.Number(1)
			return assert.NoError(t, err) && assert.Equal(t, float64(k%999+1)*1000, v) && assert.Equal(t, fmt.Sprint("é\n", k), r.Text(0))
		}))
	}
}

func TestRecordsOfEachForm(t *testing.T) {
	for content, want := range map[string]string{
		"A[0,1],\"A[1, 0]\",\n1,2,\n":               "A[0,1]|A[1, 0]/1|2",
		"file\nmy data.csv\n\"\"\nb.csv":            "file/my data.csv//b.csv",
		"# p q\n1 2\n":                              "p|q/1|2",
		"p,q\n1,2\n3\n4,5,6\n7,8\n":                 "p|q/1|2/ragged/ragged/7|8",
		`[{"p": [1, 2], "q": "a"}, {"q": null}]`:    "p|q/[1,2]|a/|",
		"{\"p\": 1}\n\n{\"q\": true, \"p\": 2.5}\n": "p|q/1|/2.5|true",
	} {
		records, err := recordsOf(t, "a.txt", content)
		require.NoError(t, err, content)
		got := strings.Join(records.Header(), "|")
		require.NoError(t, records.Each(func(_ int, r Record) bool {
			var cells []string
			for col := range records.Header() {
				cells = append(cells, r.Text(col))
			}
			if r.Err() != nil {
				cells = []string{"ragged"}
			}
			got += "/" + strings.Join(cells, "|")
			return true
		}))
		assert.Equal(t, want, got)
	}
}

func TestRecordsOfAWorkbook(t *testing.T) {
	book := excelize.NewFile()
	for i, cells := range [][]any{{"case", "p"}, {"a", nil}, {"b", 1.234}} {
		require.NoError(t, book.SetSheetRow("Sheet1", fmt.Sprint("B", i+2), &cells))
	}
	content, err := book.WriteToBuffer()
	require.NoError(t, err)
	records, err := recordsOf(t, "a.xlsx", content.String())
	require.NoError(t, err)
	assert.Equal(t, []string{"case", "p"}, records.Header())
	var got []string
	require.NoError(t, records.Each(func(_ int, r Record) bool {
		got = append(got, fmt.Sprint(r.Number(1)))
		return true
	}))
	require.Len(t, got, 2)
	assert.Contains(t, got[0], `row 3, column 3 ("p"): the cell is empty`)
	assert.Equal(t, "1.234 <nil>", got[1])
}

func TestRecordsRefuse(t *testing.T) {
	for content, want := range map[string]string{
		"":                     "has no rows",
		"p,q\n":                "a header but no rows",
		"1,2\n3,4\n":           "the columns have no names",
		"p,q\n1,2\n\"3,4\n":    "row 3, column 1: the quote is never closed",
		"\x1f\x8b":             "compressed",
		"{\"p\": 1}\n{\"p\": ": "row 2",
		`{"p": 1, "p": 2}`:     "comes twice",
		"[1, 2]":               "not an object",
	} {
		_, err := recordsOf(t, "a.txt", content)
		assert.ErrorContains(t, err, want, content)
	}
}

func TestRecordsNoticeAChange(t *testing.T) {
	records, err := recordsOf(t, "a.csv", "p\n1\n2\n")
	require.NoError(t, err)
	err = records.Each(func(int, Record) bool { return os.WriteFile(records.layout.name, []byte("p\n3\n"), 0o600) == nil })
	assert.ErrorContains(t, err, "changed while it was being read")
}
