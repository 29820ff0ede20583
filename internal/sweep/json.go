package sweep

import (
	"bytes"
	"encoding/json"
	"strings"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/resultfile"
)

// jsonBody returns the row's inputs, and then the keys of its result.
func jsonBody(columns []column, r data.Record, result *resultfile.Result) []byte {
	body := []byte(`"inputs": {`)
	for i, c := range columns {
		if i > 0 {
			body = append(body, ", "...)
		}
		body = append(appendString(body, c.header), ": "...)
		cell, isNumber := c.input(r, i)
		if isNumber && !strings.HasSuffix(cell, "inf") || c.kind == parameter && isList(cell) && json.Valid([]byte(cell)) {
			body = append(body, oneLine(cell)...)
		} else {
			body = appendString(body, cell)
		}
	}
	var object bytes.Buffer
	_ = result.WriteJSON(&object) // a buffer takes any write
	return append(append(body, "}, "...), object.Bytes()[len("{"):object.Len()-len("}\n")]...)
}

func appendString(dst []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // every string has an encoding
	return append(dst, quoted...)
}

var oneLine = strings.NewReplacer("\n\t", "; ", "\n", " ", "\r", " ").Replace
