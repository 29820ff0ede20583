package resultfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

func isWorkbook(content []byte) bool { return bytes.HasPrefix(content, []byte("PK\x03\x04")) }

func readXLSX(content []byte) (*stored, error) {
	const maxUnzipped = 4 << 30
	file, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{UnzipSizeLimit: maxUnzipped})
	if err != nil {
		return nil, fmt.Errorf("it is not a workbook that can be read (%w); give a file that --out wrote", err)
	}
	defer func() { _ = file.Close() }() // it was only read
	var table tableReader
	for _, section := range []string{resultSection, variablesSection, stateSection} {
		add := func(header, cells []string) error { return table.add(section, header, cells) }
		for part := 1; slices.Contains(file.GetSheetList(), sheetName(section, part)); part++ {
			if err := eachRow(file, sheetName(section, part), add); err != nil {
				return nil, err
			}
		}
	}
	for name, records := range table.variables {
		if sheet, ok := strings.CutPrefix(records[0].text, gridPrefix); ok && len(records) == 1 {
			if table.variables[name], err = readGrid(file, sheet, name); err != nil {
				return nil, err
			}
		}
	}
	return table.finish()
}

func readGrid(file *excelize.File, sheet, name string) (records []record, err error) {
	header := []string{"name", "row", "column", "value"}
	err = eachRow(file, sheet, func(indices, cells []string) error {
		for j := 1; j < min(len(indices), len(cells)); j++ {
			c, err := parseRecord(variablesSection, header, []string{name, cells[0], indices[j], cells[j]})
			if err != nil {
				return err
			}
			records = append(records, c)
		}
		return nil
	})
	return records, err
}

// eachRow visits the rows below the first, with numbers as they are stored and not as they are shown.
func eachRow(file *excelize.File, sheet string, visit func(header, cells []string) error) error {
	rows, err := file.Rows(sheet)
	if err != nil {
		return err
	}
	var header []string
	for n := 1; err == nil && rows.Next(); n++ {
		var cells []string
		if cells, err = rows.Columns(excelize.Options{RawCellValue: true}); n == 1 {
			header = cells
		} else if err == nil {
			err = visit(header, cells)
		}
		if err != nil {
			err = fmt.Errorf("sheet %s, row %d: %w", sheet, n, err)
		}
	}
	return errors.Join(err, rows.Error(), rows.Close())
}
