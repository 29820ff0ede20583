package data

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// A sheetScanner streams the cells of a sheet. The row iterator of excelize
// tells neither their types nor that the XML is broken, and its other ways fill
// every gap between cells, at no bounded cost.
type sheetScanner struct {
	*workbook
	sheet    *sheet
	row, col int // of the present cell, from 1

	style          int
	cellType       string
	value          []byte
	formula        bool
	inValue, inRun bool // within the cell's value, or within a guide to its pronunciation
}

func (w *workbook) read(part sheetPart) (*sheet, error) {
	name := w.name
	if len(w.sheets) > 1 {
		name += ", sheet " + quote(part.name)
	}
	s := sheetScanner{workbook: w, sheet: &sheet{name: name}}
	decoder := xml.NewDecoder(bytes.NewReader(part.content))
	depth := 0
	for {
		token, err := decoder.RawToken()
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			err = s.start(token)
		case xml.EndElement:
			if depth--; depth == 0 {
				return s.sheet, nil
			}
			err = s.end(token.Name.Local)
		case xml.CharData:
			if s.inValue {
				s.value = append(s.value, token...)
			}
		}
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return nil, damaged(name, err)
		}
	}
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (s *sheetScanner) start(e xml.StartElement) (err error) {
	switch e.Name.Local {
	case "row":
		s.row, s.col = s.row+1, 0
		if number := attribute(e, "r"); number != "" {
			s.row, err = strconv.Atoi(number)
		}
	case "c":
		s.col, s.cellType, s.value, s.formula = s.col+1, attribute(e, "t"), s.value[:0], false
		if s.style = 0; attribute(e, "s") != "" {
			s.style, _ = strconv.Atoi(attribute(e, "s")) // an unknown style is none
		}
		if name := attribute(e, "r"); name != "" {
			s.col, s.row, err = excelize.CellNameToCoordinates(name)
		}
	case "f":
		s.formula = true
	case "v", "t":
		s.inValue = !s.inRun
	case "rPh":
		s.inRun = true
	case "mergeCell":
		var a area
		first, last, isRange := strings.Cut(attribute(e, "ref"), ":")
		if a.left, a.top, err = excelize.CellNameToCoordinates(first); err == nil && isRange {
			a.right, a.bottom, err = excelize.CellNameToCoordinates(last)
			s.sheet.merged = append(s.sheet.merged, a)
		}
	}
	return err
}

func (s *sheetScanner) end(element string) error {
	switch element {
	case "v", "t":
		s.inValue = false
	case "rPh":
		s.inRun = false
	case "c":
		text, kind, err := s.cell()
		if text = strings.TrimFunc(text, isPadding); err != nil || text == "" {
			return err
		}
		return s.sheet.add(s.row, sheetCell{text, int32(s.col - 1), kind})
	}
	return nil
}

func (s *sheetScanner) cell() (string, cellKind, error) {
	text := strings.TrimSpace(string(s.value))
	switch {
	case s.formula && (text == "" && s.cellType != "str" || text == "0" && s.uncalculated):
		return "=…", bareFormula, nil
	case text == "":
		return "", typed, nil
	}
	switch s.cellType {
	case "s":
		k, err := strconv.Atoi(text)
		if err != nil || k < 0 || k >= len(s.strings) {
			return "", typed, fmt.Errorf("row %d, column %d refers to a text that is missing", s.row, s.col)
		}
		return s.strings[k], typed, nil
	case "d":
		return text, date, nil
	case "e":
		return text, failedFormula, nil
	case "", "n", "b":
		if s.style >= 0 && s.style < len(s.isDate) && s.isDate[s.style] {
			return s.dateOf(text), date, nil
		}
		return text, stored, nil
	}
	return text, typed, nil
}

// dateOf writes a count of days as ISO 8601 does.
func (w *workbook) dateOf(text string) string {
	const daysToYear10000 = 2958466
	days, err := strconv.ParseFloat(text, 64)
	if err != nil || !(0 <= days && days < daysToYear10000) {
		return text + " days"
	}
	t, _ := excelize.ExcelDateToTime(days, w.from1904) // only a negative count fails
	if t = t.Round(time.Second); days < 1 {
		return t.Format(time.TimeOnly)
	}
	return strings.TrimSuffix(t.Format(time.DateTime), " 00:00:00")
}
