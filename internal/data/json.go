package data

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A jsonReader works from tokens, to keep the order of names, to refuse a
// repeated one, and to know where a null stands.
type jsonReader struct {
	source
	decoder *json.Decoder
	spent   *budget
}

// parseJSON reads one value, or the list of the records in a file of JSON lines.
func parseJSON(src source) (Value, error) {
	if err := checkJSON(src); err != nil {
		return nil, err
	}
	r := jsonReader{src, json.NewDecoder(strings.NewReader(src.text)), &budget{name: src.name}}
	r.decoder.UseNumber()
	_, values, err := r.list(src.name, 0)
	switch {
	case err != nil:
		return nil, err
	case len(values) == 0:
		return nil, faultf("check the file, and skip= if it is given", "%s holds no JSON value", src.name)
	case len(values) == 1 && !src.hasExtension(".jsonl", ".ndjson"):
		return values[0], nil
	}
	return listOf(src.name, values), nil
}

// checkJSON finds a syntax error, whose offset is exact only when whole values are decoded.
func checkJSON(src source) error {
	decoder := json.NewDecoder(strings.NewReader(src.text))
	for {
		err := decoder.Decode(new(json.RawMessage))
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return faultf("write strict JSON: double quotes, no comments, no comma before ] or }, and no NaN or Infinity",
				"%s: %v", src.placeOf(int(syntax.Offset)-1), err)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return faultf("check that the file is complete", "%s: the JSON ends too early", src.placeOf(len(src.text)))
		}
	}
}

func (s source) placeOf(offset int) string {
	before := s.text[:min(max(offset, 0), len(s.text))]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	return fmt.Sprintf("%s, line %d, column %d", s.name, s.firstLine+strings.Count(before, "\n"), column)
}

// list reads values up to the end of the list or of the file. While all are numbers, it makes no value of each.
func (r jsonReader) list(place string, depth int) (numbers []float64, items []Value, err error) {
	for k := 0; r.decoder.More(); k++ {
		item, err := r.value(depth, func() string {
			if depth == 0 && k == 0 {
				return place
			}
			return below(place, strconv.Itoa(k))
		})
		if err != nil {
			return nil, nil, err
		}
		if v, ok := item.(float64); ok && items == nil && depth > 0 {
			numbers = append(numbers, v)
			continue
		}
		if err := r.spent.add(0, float64(len(numbers)+1)); err != nil {
			return nil, nil, err
		}
		for _, v := range numbers {
			items = append(items, scalar(v))
		}
		numbers, items = nil, append(items, boxed(item))
	}
	return numbers, items, nil
}

func boxed(v Value) Value {
	if number, ok := v.(float64); ok {
		return scalar(number)
	}
	return v
}

// value reads one value, and a number as a float64. Its place is made on demand, since most values need none.
func (r jsonReader) value(depth int, place func() string) (Value, error) {
	token, err := r.decoder.Token()
	if err != nil {
		return nil, r.faultHere("check the file", err.Error())
	}
	switch token := token.(type) {
	case nil:
		return &Hole{faultf("write a number there", "%s is null, not a number", place())}, nil
	case json.Number:
		v, err := token.Float64()
		if err != nil {
			return nil, r.faultHere("scale the data", quote(token.String())+" is too large for a float64")
		}
		return v, r.spent.add(1, 0)
	case json.Delim:
		return r.nested(token, place(), depth+1)
	}
	return token, nil
}

func (r jsonReader) nested(opening json.Delim, place string, depth int) (Value, error) {
	if depth > limits.Nesting.Max() {
		refusal := limits.Nesting.Refuse("the JSON", "flatten the data")
		return nil, r.faultHere(refusal.Fix, refusal.Cause)
	}
	defer func() { _, _ = r.decoder.Token() }() // the closing bracket, which checkJSON has seen
	if opening == '{' {
		return r.object(place, depth)
	}
	numbers, items, err := r.list(place, depth)
	if numbers != nil {
		return graph.NewArray(graph.Vector(len(numbers)), nil, numbers), nil
	}
	return listOf(place, items), err
}

func (r jsonReader) object(place string, depth int) (Value, error) {
	o := &Object{place: place, index: map[string]int{}}
	for r.decoder.More() {
		token, _ := r.decoder.Token() // checkJSON has seen that a name comes here
		name, _ := token.(string)
		if _, repeated := o.index[name]; repeated {
			return nil, r.faultHere("remove or rename one", "the name "+quote(name)+" comes twice in one object")
		}
		entry, err := r.value(depth, func() string { return below(place, quote(name)) })
		if err != nil {
			return nil, err
		}
		if err := r.spent.add(0, 1); err != nil {
			return nil, err
		}
		o.add(name, boxed(entry))
	}
	return o, nil
}

func (r jsonReader) faultHere(fix, cause string) error {
	return faultf(fix, "%s: %s", r.placeOf(int(r.decoder.InputOffset())-1), cause)
}
