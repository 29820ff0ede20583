package resultfile

import (
	"archive/zip"
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A sheetWriter streams the parts of an Office Open XML workbook (ECMA-376).
// The stream writer of excelize will not do, since it cuts numbers to 15 digits.
type sheetWriter struct {
	archive *zip.Writer
	out     *bufio.Writer // of the present part
	names   []string
	rows    int // of the present sheet
	err     error
}

const (
	schemas        = "http://schemas.openxmlformats.org/"
	spreadsheetML  = schemas + "spreadsheetml/2006/main"
	relationships  = schemas + "officeDocument/2006/relationships"
	contentTypeFor = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// styles has the general style, and as number 1 that of text which stays text when a user edits it.
const styles = `<styleSheet xmlns="` + spreadsheetML + `">` +
	`<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>` +
	`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
	`<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>` +
	`<cellXfs count="2"><xf xfId="0"/><xf xfId="0" quotePrefix="1"/></cellXfs>` +
	`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`

func newSheetWriter(w io.Writer) *sheetWriter {
	return &sheetWriter{archive: zip.NewWriter(w), out: bufio.NewWriter(io.Discard)}
}

// write leaves a failure for Flush to return.
func (s *sheetWriter) write(texts ...string) {
	for _, text := range texts {
		_, _ = s.out.WriteString(text)
	}
}

func (s *sheetWriter) beginPart(path, content string) {
	flushErr := s.out.Flush()
	part, err := s.archive.Create(path)
	if s.err = cmp.Or(s.err, flushErr, err); s.err != nil {
		part = io.Discard
	}
	s.out.Reset(part)
	s.write(xml.Header, content)
}

func (s *sheetWriter) beginSheet(name string) {
	s.endSheet()
	s.names, s.rows = append(s.names, name), 0
	s.beginPart(fmt.Sprintf("xl/worksheets/sheet%d.xml", len(s.names)), `<worksheet xmlns="`+spreadsheetML+`">`+
		`<sheetFormatPr defaultColWidth="18" defaultRowHeight="15"/><sheetData>`)
}

func (s *sheetWriter) endSheet() {
	if len(s.names) > 0 {
		s.write("</sheetData></worksheet>")
	}
}

// writeRow takes cells that are an int, a finite float64, a string or nil.
func (s *sheetWriter) writeRow(cells []any) {
	s.rows++
	row := strconv.Itoa(s.rows)
	s.write(`<row r="`, row, `">`)
	for j, cell := range cells {
		if cell == nil || cell == "" {
			continue
		}
		column, err := excelize.ColumnNumberToName(j + 1)
		s.err = cmp.Or(s.err, err)
		s.write(`<c r="`, column, row, `"`)
		switch v := cell.(type) {
		case int:
			s.write("><v>", strconv.Itoa(v), "</v></c>")
		case float64:
			s.write("><v>", strconv.FormatFloat(v, 'g', -1, 64), "</v></c>")
		case string:
			if looksLikeFormula(v) {
				s.write(` s="1"`)
			}
			s.write(` t="inlineStr"><is><t xml:space="preserve">`, escaped(v), "</t></is></c>")
		}
	}
	s.write("</row>")
}

// escaped returns text as XML, cut to what a cell holds.
func escaped(text string) string {
	if len(text) > excelize.TotalCellChars {
		text = strings.ToValidUTF8(text[:excelize.TotalCellChars], "")
	}
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a builder takes any write
	return b.String()
}

// close writes the parts that tie the sheets together, and returns the first error of all.
func (s *sheetWriter) close() error {
	s.endSheet()
	var types, sheets, links strings.Builder
	override := func(part, kind string) {
		fmt.Fprintf(&types, `<Override PartName="/xl/%s" ContentType="%s%s+xml"/>`, part, contentTypeFor, kind)
	}
	link := func(id, kind, target string) string {
		return fmt.Sprintf(`<Relationship Id="%s" Type="%s/%s" Target="%s"/>`, id, relationships, kind, target)
	}
	override("workbook.xml", "sheet.main")
	override("styles.xml", "styles")
	for i, name := range s.names {
		id, part := fmt.Sprint("rId", i+1), fmt.Sprintf("worksheets/sheet%d.xml", i+1)
		override(part, "worksheet")
		fmt.Fprintf(&sheets, `<sheet name="%s" sheetId="%d" r:id="%s"/>`, escaped(name), i+1, id)
		links.WriteString(link(id, "worksheet", part))
	}
	const linksOpen, linksClose = `<Relationships xmlns="` + schemas + `package/2006/relationships">`, "</Relationships>"
	s.beginPart("[Content_Types].xml", `<Types xmlns="`+schemas+`package/2006/content-types">`+
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>`+
		`<Default Extension="xml" ContentType="application/xml"/>`+types.String()+"</Types>")
	s.beginPart("_rels/.rels", linksOpen+link("rId1", "officeDocument", "xl/workbook.xml")+linksClose)
	s.beginPart("xl/_rels/workbook.xml.rels", linksOpen+links.String()+link("rId0", "styles", "styles.xml")+linksClose)
	s.beginPart("xl/workbook.xml", `<workbook xmlns="`+spreadsheetML+`" xmlns:r="`+relationships+`"><sheets>`+sheets.String()+"</sheets></workbook>")
	s.beginPart("xl/styles.xml", styles)
	return cmp.Or(s.err, s.out.Flush(), s.archive.Close())
}
