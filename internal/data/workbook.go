package data

import (
	"bytes"
	"encoding/xml"
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
	"github.com/xuri/nfp"

	"github.com/nlpx-go/nlpx/internal/limits"
)

// A workbook is what the cells of an .xlsx file's sheets refer to.
type workbook struct {
	name     string
	sheets   []sheetPart
	strings  []string
	isDate   []bool // by style
	from1904 bool
	// uncalculated is set by programs that write formulas with 0 in place of their values.
	uncalculated bool
}

type sheetPart struct {
	name    string
	hidden  bool
	content []byte
}

func parseWorkbook(name string, content []byte, opts Options) (Value, error) {
	w := &workbook{name: name}
	if err := w.open(content); err != nil {
		return nil, damaged(name, err)
	}
	s, err := w.choose(opts.Sheet)
	if err != nil {
		return nil, err
	}
	return s.table(opts)
}

func (w *workbook) choose(name string) (*sheet, error) {
	var names []string
	for _, part := range w.sheets {
		names = append(names, part.name)
	}
	if name == "" {
		return w.onlySheet(names)
	}
	k, err := findName(w.name, "sheet", names, name)
	if err != nil {
		return nil, err
	}
	return w.read(w.sheets[k])
}

// onlySheet reads the one visible sheet with numbers, or failing that with text.
func (w *workbook) onlySheet(names []string) (*sheet, error) {
	var withNumbers, withText []*sheet
	for _, part := range w.sheets {
		if part.hidden || len(withNumbers) > 1 {
			continue
		}
		switch s, err := w.read(part); {
		case err != nil:
			return nil, err
		case s.hasNumbers():
			withNumbers = append(withNumbers, s)
		case len(s.rows) > 0:
			withText = append(withText, s)
		}
	}
	candidates := withNumbers
	if candidates == nil {
		candidates = withText
	}
	switch len(candidates) {
	case 0:
		return nil, faultf("check the file; "+listNames(names), "%s has no visible sheet with data", w.name)
	case 1:
		return candidates[0], nil
	}
	return nil, faultf(`choose one with sheet="name"; `+listNames(names), "%s has several sheets with data", w.name)
}

func (w *workbook) open(content []byte) (err error) {
	defer func() {
		if recover() != nil { // excelize trusts the parts to agree with one another
			err = errors.New("its parts do not make a workbook")
		}
	}()
	size := int64(limits.File.Max()) // with both limits alike, nothing goes to temporary files
	f, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{UnzipSizeLimit: size, UnzipXMLSizeLimit: size})
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	if p := f.WorkBook.WorkbookPr; p != nil {
		w.from1904 = p.Date1904
	}
	if p := f.WorkBook.CalcPr; p != nil && p.FullCalcOnLoad != nil {
		w.uncalculated = *p.FullCalcOnLoad
	}
	w.findDateStyles(f)
	return errors.Join(w.findSheets(f), w.findStrings(f))
}

// partOf returns nil if the file lacks the part.
func partOf(f *excelize.File, name string) []byte {
	stored, _ := f.Pkg.Load(name)
	content, _ := stored.([]byte)
	return content
}

func (w *workbook) findSheets(f *excelize.File) error {
	var links struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		}
	}
	if err := xml.Unmarshal(partOf(f, "xl/_rels/workbook.xml.rels"), &links); err != nil {
		return err
	}
	targets := map[string]string{}
	for _, link := range links.Relationship {
		if !path.IsAbs(link.Target) {
			link.Target = path.Join("/xl", link.Target)
		}
		targets[link.ID] = link.Target[1:]
	}
	for _, s := range f.WorkBook.Sheets.Sheet {
		content := partOf(f, targets[s.ID])
		if content == nil {
			return errors.New("the sheet " + quote(s.Name) + " is missing")
		}
		f.Pkg.Delete(targets[s.ID]) // so that no part is read for two sheets
		w.sheets = append(w.sheets, sheetPart{s.Name, s.State != "" && s.State != "visible", content})
	}
	return nil
}

func (w *workbook) findStrings(f *excelize.File) error {
	content := partOf(f, "xl/sharedStrings.xml")
	if len(content) == 0 {
		return nil
	}
	if err := xml.Unmarshal(content, &f.SharedStrings); err != nil {
		return err
	}
	for _, item := range f.SharedStrings.SI {
		w.strings = append(w.strings, item.String())
	}
	return nil
}

func (w *workbook) findDateStyles(f *excelize.File) {
	if f.Styles == nil || f.Styles.CellXfs == nil {
		return
	}
	dated := map[int]bool{}
	for _, ids := range [][2]int{{14, 22}, {27, 36}, {45, 47}, {50, 58}, {71, 81}} { // built in, by ECMA-376 §18.8.30
		for id := ids[0]; id <= ids[1]; id++ {
			dated[id] = true
		}
	}
	if f.Styles.NumFmts != nil {
		for _, format := range f.Styles.NumFmts.NumFmt {
			dated[format.NumFmtID] = showsDate(format.FormatCode)
		}
	}
	for _, style := range f.Styles.CellXfs.Xf {
		w.isDate = append(w.isDate, style.NumFmtID != nil && dated[*style.NumFmtID])
	}
}

// showsDate reports whether a number format is that of a date or a time.
func showsDate(code string) bool {
	const longest = 255 // that Excel takes
	parser := nfp.NumberFormatParser()
	sections := parser.Parse(strings.ToValidUTF8(code[:min(len(code), longest)], ""))
	return len(sections) > 0 && slices.ContainsFunc(sections[0].Items, func(t nfp.Token) bool {
		return t.TType == nfp.TokenTypeDateTimes || t.TType == nfp.TokenTypeElapsedDateTimes
	})
}
