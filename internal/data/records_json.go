package data

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"
)

// findKeys takes the keys of JSON objects for the columns, in the order in
// which they first come. A cell is a string's content, or else JSON text.
func (t *Records) findKeys() error {
	const mostKeys = 1 << 16
	columns := map[string]int{}
	err := t.eachObject(func(keys, _ []string) bool {
		for _, key := range keys {
			if _, known := columns[key]; !known {
				columns[key], t.layout.header = len(columns), append(t.layout.header, key)
			}
		}
		return len(columns) <= mostKeys
	})
	switch {
	case err != nil:
		return err
	case len(columns) == 0 || len(columns) > mostKeys:
		return faultf("give one object for each row, all with the same keys", "%s has %d keys", t.layout.name, len(columns))
	}
	t.layout.only = point
	t.scan = func(visit func(row) bool) error {
		line := 0
		return t.eachObject(func(keys, values []string) bool {
			line++
			cells := make([]string, len(columns))
			for i, key := range keys {
				cells[columns[key]] = values[i]
			}
			return visit(row{line: line, cells: cells})
		})
	}
	return nil
}

func (t *Records) eachObject(visit func(keys, values []string) bool) error {
	text := &blockReader{blocks: newBlocks(t.layout.name, t.fromTop())}
	if err := text.fill(); err != nil {
		return err
	}
	inList, d := strings.HasPrefix(strings.TrimSpace(text.ready), "["), json.NewDecoder(text)
	if inList {
		_, _ = d.Token() // the bracket
	}
	count := 1
	fault := func(err error) error {
		return faultf(`write one object for each row, as in {"M": 0.5}`, "%s, row %d: %v", t.layout.name, count, err)
	}
	for ; d.More(); count++ {
		keys, values, err := decodeObject(d)
		if err != nil {
			return fault(err)
		}
		if !visit(keys, values) {
			return nil
		}
	}
	if inList {
		if _, err := d.Token(); err != nil {
			return fault(errors.New("the list is never closed"))
		}
	}
	if _, err := d.Token(); !errors.Is(err, io.EOF) {
		return fault(errors.New("it is not an object"))
	}
	return nil
}

func decodeObject(d *json.Decoder) (keys, values []string, err error) {
	if token, err := d.Token(); err != nil {
		return nil, nil, err
	} else if token != json.Delim('{') {
		return nil, nil, errors.New("it is not an object")
	}
	for d.More() {
		token, err := d.Token()
		var raw json.RawMessage
		if err == nil {
			err = d.Decode(&raw)
		}
		if err != nil {
			return nil, nil, err
		}
		key, _ := token.(string)
		if slices.Contains(keys, key) {
			return nil, nil, errors.New("the key " + quote(key) + " comes twice")
		}
		var value string // null leaves it empty
		if json.Unmarshal(raw, &value) != nil {
			var compact bytes.Buffer
			_ = json.Compact(&compact, raw) // it has been parsed
			value = compact.String()
		}
		keys, values = append(keys, key), append(values, value)
	}
	if _, err := d.Token(); err != nil {
		return nil, nil, errors.New("the object is never closed")
	}
	return keys, values, nil
}

// A blockReader reads decoded text.
type blockReader struct {
	*blocks
	ready string
}

func (r *blockReader) fill() (err error) {
	if r.ready == "" && !r.ended {
		r.ready, err = r.next(blockSize)
	}
	return err
}

func (r *blockReader) Read(p []byte) (int, error) {
	if err := r.fill(); err != nil {
		return 0, err
	}
	if r.ready == "" && r.ended {
		return 0, io.EOF
	}
	n := copy(p, r.ready)
	r.ready = r.ready[n:]
	return n, nil
}
