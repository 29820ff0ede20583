package data

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// marks is a set of decimal marks.
type marks uint8

const (
	point marks = 1 << iota
	comma
)

// A numeral is what a cell comes to under each decimal mark that makes it a number.
type numeral struct {
	valid                marks
	withPoint, withComma float64
}

// ambiguous reports whether the mark matters, as it does in 1,234.
func (n numeral) ambiguous() bool { return n.valid == point|comma && n.withPoint != n.withComma }

// shows returns the mark that n proves to be in use, if it does.
func (n numeral) shows() marks {
	if n.valid == point|comma {
		return 0
	}
	return n.valid
}

func (n numeral) under(mark marks) float64 {
	if mark == comma {
		return n.withComma
	}
	return n.withPoint
}

// A style is one way to write numbers: its pattern, and how to turn a match into Go's way.
type style struct {
	pattern *regexp.Regexp
	toGo    *strings.Replacer
}

func newStyle(mark, grouping string) style {
	groupings := grouping + "'’ \u00a0\u2009\u202f"
	whole := `(\d+|[1-9]\d{0,2}([` + groupings + `]\d{3})+)`
	pairs := []string{mark, ".", "−", "-", "–", "-", "d", "e", "D", "e"}
	for _, r := range groupings {
		pairs = append(pairs, string(r), "")
	}
	return style{
		regexp.MustCompile(`^[-+−–]?(` + whole + `([` + mark + `]\d*)?|[` + mark + `]\d+)([eEdD][-+−–]?\d+)?$`),
		strings.NewReplacer(pairs...),
	}
}

var (
	pointStyle = sync.OnceValue(func() style { return newStyle(".", ",") })
	commaStyle = sync.OnceValue(func() style { return newStyle(",", ".") })
)

func (s style) parse(cell string) (float64, bool) {
	if !s.pattern.MatchString(cell) {
		return 0, false
	}
	v, err := strconv.ParseFloat(s.toGo.Replace(cell), 64)
	return v, err == nil
}

func parseNumeral(cell string) numeral {
	if n, ok := parsePlain(cell); ok {
		return n
	}
	var n numeral
	if v, ok := pointStyle().parse(cell); ok {
		n.valid, n.withPoint = point, v
	}
	if v, ok := commaStyle().parse(cell); ok {
		n.valid, n.withComma = n.valid|comma, v
	}
	return n
}

// parsePlain is the quick way for the infinities, and for a number that Go reads.
func parsePlain(cell string) (numeral, bool) {
	v, err := strconv.ParseFloat(cell, 64)
	if err != nil || strings.ContainsAny(cell, "_xXaA") { // digit separators, hexadecimal and NaN
		return numeral{}, false
	}
	whole, fraction, found := strings.Cut(cell, ".")
	if !found {
		return numeral{point | comma, v, v}, true
	}
	const groupLength = 3
	digits := len(fraction) - len(strings.TrimLeft(fraction, "0123456789"))
	n := numeral{valid: point, withPoint: v}
	if lead := strings.TrimLeft(whole, "+-"); digits == groupLength && lead != "" && lead[0] != '0' && len(lead) <= groupLength {
		if grouped, err := strconv.ParseFloat(whole+fraction, 64); err == nil {
			n.valid, n.withComma = point|comma, grouped
		}
	}
	return n, true
}

func isNumber(cell string) bool { return parseNumeral(cell).valid != 0 }

// isGap reports whether a cell is one of the usual ways to say that a value is missing.
func isGap(cell string) bool {
	switch cell {
	case "NA", "N/A", "n/a", "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!",
		"NaN", "nan", "NAN", "null", "NULL", "None", "-", "--", "?", ".":
		return true
	}
	return false
}
