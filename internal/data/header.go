package data

import (
	"slices"
	"strconv"
	"strings"
)

func (t *Table) findHeader(given *bool, caption []string) error {
	if given != nil && !*given {
		return nil
	}
	present, err := t.looksHeaded()
	captioned := !present && err == nil && len(caption) == t.width && !slices.ContainsFunc(caption, isNumber)
	switch {
	case captioned:
		t.header = caption
	case present || given != nil:
		t.header, t.rows = t.rows[0].cells[:t.width], t.rows[1:]
	default:
		return err
	}
	return nil
}

// looksHeaded takes the first row for a header if it has names above numbers,
// and no numbers or gaps itself. With both, it could as well be faulty data.
func (t *Table) looksHeaded() (bool, error) {
	first := t.rows[0].cells[:t.width]
	hasData := slices.ContainsFunc(first, func(cell string) bool { return isNumber(cell) || isGap(cell) })
	doubtful := -1
	for col, cell := range first {
		if !t.numeric[col] || isNumber(cell) || isGap(cell) || cell == "" && col > 0 {
			continue
		}
		if !hasData && cell != "" && !strings.ContainsRune("0123456789+-.=$€£", []rune(cell)[0]) {
			return true, nil
		}
		if doubtful < 0 {
			doubtful = col
		}
	}
	if doubtful >= 0 {
		return false, faultf("write header=true if the row names the columns, or else mend the cell",
			"%s: %s is not a number, and the row could be a header or data", t.Place(0, doubtful), quote(first[doubtful]))
	}
	if t.looksNumbered() {
		return false, faultf("write header=true if the row names the columns, or else header=false",
			"%s, row %d: these numbers could be a header or data", t.name, t.rows[0].line)
	}
	return !hasData && !slices.Contains(t.numeric, true), nil
}

// looksNumbered reports whether the first row has rising years, or counts
// its columns as pandas does, while the next row is plainly of another kind.
func (t *Table) looksNumbered() bool {
	if len(t.rows) < 2 {
		return false
	}
	isYear := func(n int) bool { return 1900 <= n && n <= 2100 }
	var labels []int
	years, counts := true, true
	for col, cell := range t.rows[0].cells[:t.width] {
		if !t.numeric[col] {
			continue
		}
		n, err := strconv.Atoi(cell)
		if err != nil {
			return false
		}
		below, err := strconv.Atoi(t.rows[1].cells[col])
		years = years && isYear(n) && !isYear(below) && (labels == nil || n > labels[len(labels)-1])
		labels = append(labels, n)
		counts = counts && err != nil && n == labels[0]+len(labels)-1
	}
	return years && len(labels) >= 2 || counts && len(labels) >= 3 && (labels[0] == 0 || labels[0] == 1)
}
