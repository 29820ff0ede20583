package resultfile

import (
	"bytes"
	"encoding/json"
	"iter"
	"math"
	"strings"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// The sections that CSV files and workbooks name. The others are keys of the JSON form.
const (
	resultSection    = "result"
	variablesSection = "variables"
	shapesSection    = "shapes"
	stateSection     = "state"
)

// absent is an index that does not apply.
const absent = -1

// A record is one number or text of a result: a line of the CSV form.
type record struct {
	section, name     string
	item, row, column int
	// value is NaN where there is no finite number.
	value float64
	text  string
}

func newRecord(section, name string) record {
	return record{section: section, name: name, item: absent, row: absent, column: absent, value: math.NaN()}
}

// with sets the number. One that is not finite becomes words, since a spreadsheet has no such numbers.
func (c record) with(v float64) record {
	switch {
	case math.IsNaN(v):
		c.text = "undefined"
	case math.IsInf(v, 1):
		c.text = "infinity"
	case math.IsInf(v, -1):
		c.text = "negative infinity"
	default:
		c.value = withoutNegativeZero(v)
	}
	return c
}

// records yields the whole result, each section in one piece. If place
// returns a text for a matrix, that text stands for the matrix's entries.
func (r *Result) records(place func(name string, a *graph.Array) string) iter.Seq[record] {
	return func(yield func(record) bool) {
		wanted := true
		emit := func(c record) { wanted = wanted && yield(c) }
		head, rest := r.facts()
		for _, c := range head {
			emit(c)
		}
		r.emitArrays(emit, place)
		for _, c := range rest {
			emit(c)
		}
		r.emitState(emit)
	}
}

func (r *Result) emitArrays(emit func(record), place func(string, *graph.Array) string) {
	var shapes []record
	emitSection := func(section string, entries []*entry) {
		for _, e := range entries {
			for item, a := range e.values {
				c := newRecord(section, e.name)
				if e.isList {
					c.item = item
				} else if place != nil {
					c.text = place(e.name, a)
				}
				if c.text != "" {
					emit(c)
					continue
				}
				emitEntries(emit, c, a)
				if dims := a.Shape().Dims(); len(dims) > 0 && (a.IsSparse() || a.Shape().Size() == 0) {
					c.section, c.text, c.row = shapesSection, section, dims[0]
					if len(dims) == 2 {
						c.column = dims[1]
					}
					shapes = append(shapes, c)
				}
			}
		}
	}
	emitSection(variablesSection, r.variables())
	emitSection("duals", r.duals(true))
	emitSection("reports", r.reports())
	for _, c := range shapes {
		emit(c)
	}
}

func emitEntries(emit func(record), c record, a *graph.Array) {
	dims := a.Shape().Dims()
	for position, v := range a.Stored() {
		switch len(dims) {
		case 1:
			c.row = position
		case 2:
			c.row, c.column = position/dims[1], position%dims[1]
		}
		emit(c.with(v))
	}
}

func (r *Result) emitState(emit func(record)) {
	s := r.Outcome.State
	if s == nil {
		return
	}
	fingerprint := newRecord(stateSection, "fingerprint")
	fingerprint.text = s.Fingerprint
	emit(fingerprint)
	for _, list := range stateLists(s) {
		c := newRecord(stateSection, list.name)
		for i, v := range *list.values {
			c.row = i
			emit(c.with(v))
		}
	}
	emit(newRecord(stateSection, "barrier").with(s.Barrier))
}

// facts returns all that is neither an array of the model nor the state: the
// section "result", and the rest. It takes them from the JSON form, so that
// no key can be missing from the other forms.
func (r *Result) facts() (head, rest []record) {
	bare, outcome := *r, *r.Outcome
	outcome.Variables, outcome.Duals, outcome.Reports, outcome.State = nil, nil, nil, nil
	bare.Outcome = &outcome
	var text bytes.Buffer
	_ = bare.WriteJSON(&text) // a buffer takes any write
	flatten(json.NewDecoder(&text), nil, nil, func(keys []string, indices []int, leaf json.Token) {
		c := leafRecord(keys, indices, leaf)
		if c.section == resultSection {
			head = append(head, c)
		} else {
			rest = append(rest, c)
		}
	})
	return head, rest
}

// leafRecord puts what is in a list into the section of its first key, and all else into "result".
func leafRecord(keys []string, indices []int, leaf json.Token) record {
	c := newRecord(resultSection, strings.Join(keys, "."))
	if len(indices) > 0 {
		c.section, c.name = keys[0], strings.Join(keys[1:], ".")
	}
	for i, dst := range []*int{&c.item, &c.row, &c.column} {
		if i < len(indices) {
			*dst = indices[i]
		}
	}
	switch v := leaf.(type) {
	case float64:
		c.value = v
	case string:
		c.text = v
	case bool:
		if c.text = "false"; v {
			c.text = "true"
		}
	}
	return c
}

// flatten visits the leaves of the next value, with the keys and indices that lead to each.
func flatten(d *json.Decoder, keys []string, indices []int, visit func([]string, []int, json.Token)) {
	next := func() json.Token {
		token, err := d.Token()
		if err != nil {
			panic("resultfile: the result is not JSON: " + err.Error())
		}
		return token
	}
	switch token := next(); token {
	case json.Delim('{'):
		for d.More() {
			key, _ := next().(string)
			flatten(d, append(keys, key), indices, visit)
		}
		next()
	case json.Delim('['):
		for i := 0; d.More(); i++ {
			flatten(d, keys, append(indices, i), visit)
		}
		next()
	default:
		visit(keys, indices, token)
	}
}

// looksLikeFormula reports whether a spreadsheet could compute text, and not just show it.
func looksLikeFormula(text string) bool {
	trimmed := strings.TrimLeft(text, " ")
	return trimmed != "" && strings.ContainsRune("=+-@\t\r\n", rune(trimmed[0]))
}
