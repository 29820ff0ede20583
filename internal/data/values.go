package data

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/nlpx-go/nlpx/internal/spell"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Hole stands where a number is missing or cannot be read.
type Hole struct{ fault error }

// Array returns the error that says where and why.
func (h *Hole) Array() (*graph.Array, error) { return nil, h.fault }

// A Mask is an array of truth values.
type Mask struct{ Ones *graph.Array }

// Array returns 1 where the mask holds, and 0 elsewhere.
func (m *Mask) Array() (*graph.Array, error) { return m.Ones, nil }

// below names an item of place. A long name is cut, so that deep nesting costs no more for each item.
func below(place, index string) string {
	const longest = 400
	if len(place) > longest {
		return strings.TrimSuffix(place, "…") + "…"
	}
	return place + "[" + index + "]"
}

func tooManyAxes(place string) error {
	return faultf("index the list, or loop over it", "%s has more than two axes", place)
}

// A List holds items that do not make an array of numbers.
type List struct {
	place string
	items []Value
	fault error
}

// Len returns the number of items.
func (l *List) Len() int { return len(l.items) }

// Item returns item k.
func (l *List) Item(k int) Value { return l.items[k] }

// Array returns the error that says why the list is no array.
func (l *List) Array() (*graph.Array, error) { return nil, l.fault }

// Field returns the entry of that name from each item, so that a list of records reads as a table does.
func (l *List) Field(name string) (Value, error) {
	column := make([]Value, len(l.items))
	for k, item := range l.items {
		record, ok := item.(*Object)
		if !ok {
			return nil, faultf("index the list by number", "%s: item %d has no names, so none is %q", l.place, k, name)
		}
		var err error
		if column[k], err = record.Field(name); err != nil {
			return nil, err
		}
	}
	return listOf(fmt.Sprintf("%s[:][%q]", l.place, name), column), nil
}

// listOf returns the items as an array if they make one.
func listOf(place string, items []Value) Value {
	var values []float64
	var each graph.Shape
	for k, item := range items {
		a, err := asRow(place, k, item)
		if err == nil && k > 0 && a.Shape() != each {
			err = faultf("give every row the same length, or loop over the list",
				"%s: item %d has the shape %v, but item 0 has %v", place, k, a.Shape(), each)
		}
		if err != nil {
			return &List{place, items, err}
		}
		each, values = a.Shape(), append(values, a.Values()...)
	}
	if each.Rank() == 0 {
		return graph.NewArray(graph.Vector(len(items)), nil, values)
	}
	return graph.NewArray(graph.Matrix(len(items), each.Size()), nil, values)
}

// asRow returns item k of a list as a scalar or a vector.
func asRow(place string, k int, item Value) (*graph.Array, error) {
	switch item := item.(type) {
	case *graph.Array:
		if item.Shape().Rank() == 2 {
			return nil, tooManyAxes(place)
		}
		return item, nil
	case Numeric:
		return item.Array()
	case string:
		return nil, faultf("write a number there, without quotes", "%s: item %d is the text %s, not a number", place, k, quote(item))
	}
	return nil, faultf("write 1 or 0 there", "%s: item %d is %v, not a number", place, k, item)
}

// An Object holds entries by name.
type Object struct {
	place   string
	names   []string
	entries []Value
	index   map[string]int
}

func (o *Object) add(name string, entry Value) {
	o.index[name], o.names, o.entries = len(o.names), append(o.names, name), append(o.entries, entry)
}

// exactly returns the entry of just that name, or nil.
func (o *Object) exactly(name string) Value {
	if k, ok := o.index[name]; ok {
		return o.entries[k]
	}
	return nil
}

// Names returns the names in the order of the file.
func (o *Object) Names() []string { return o.names }

// Field returns the entry of that name.
func (o *Object) Field(name string) (Value, error) {
	k, ok := o.index[name]
	if !ok {
		var err error
		if k, err = findName(o.place, "entry", o.names, name); err != nil {
			return nil, err
		}
	}
	return o.entries[k], nil
}

// Array returns an error that lists the names to choose from.
func (o *Object) Array() (*graph.Array, error) {
	return nil, faultf(`choose one with ["name"]; `+listNames(o.names), "%s holds named entries, not an array", o.place)
}

// findName returns the one name that is the wanted one, or else that differs only in case and spacing.
func findName(place, kind string, names []string, wanted string) (int, error) {
	loose := func(name string) string {
		return strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(strings.TrimPrefix(name, "#"))), " "))
	}
	for _, key := range []func(string) string{strings.TrimSpace, loose} {
		var found []int
		wantedKey := key(wanted)
		for k, name := range names {
			if key(name) == wantedKey {
				found = append(found, k)
			}
		}
		if len(found) > 1 {
			return 0, faultf("rename one of them", "%s: %q could be %s %d or %s %d", place, wanted, kind, found[0]+1, kind, found[1]+1)
		}
		if len(found) == 1 {
			return found[0], nil
		}
	}
	fix := listNames(names)
	if near, ok := spell.Nearest(wanted, names); ok {
		fix = "did you mean " + quote(near) + "?"
	}
	return 0, faultf(fix, "%s has no %s named %q", place, kind, wanted)
}

func listNames(names []string) string {
	const shown = 12
	var quoted []string
	for _, name := range names[:min(len(names), shown)] {
		quoted = append(quoted, quote(name))
	}
	if len(names) > shown {
		quoted = append(quoted, "…")
	}
	return "the names are [" + strings.Join(quoted, ", ") + "]"
}
