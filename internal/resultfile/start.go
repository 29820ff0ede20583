package resultfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/spell"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Start is what an earlier result offers a model.
type Start struct {
	Variables map[*graph.Variable]*graph.Array
	// Unknown lists, sorted, the variables of the result that the model lacks.
	Unknown []string
	// Hint asks whether the first of those that looks like a slip is one. It may be empty.
	Hint string
	// State is nil if the result has none, and empty if it has one that cannot be read.
	State *engine.State
}

// stored is what a file holds of a start, before a model gives it shapes.
type stored struct {
	variables map[string]valueReader
	state     *engine.State
}

type valueReader func(*graph.Variable) (*graph.Array, error)

// readStored tells the forms apart by their content.
func readStored(content []byte) (*stored, error) {
	if isWorkbook(content) {
		return readXLSX(content)
	}
	text, err := data.Decode("it", content) // Windows PowerShell redirects output as UTF-16
	if err != nil {
		return nil, err
	}
	if separator, ok := csvSeparator(text); ok {
		return readCSV(text, separator)
	}
	variables, state, err := decodeStart([]byte(text))
	s := &stored{variables: map[string]valueReader{}, state: decodeState(state)}
	for name, value := range variables {
		s.variables[name] = func(v *graph.Variable) (*graph.Array, error) { return decodeValue(value, v) }
	}
	return s, err
}

func checkFormat(version float64) error {
	if version > format {
		return fmt.Errorf("it has format %g, and this program reads up to %d; use a newer nlpx", version, format)
	}
	return nil
}

// ReadStart finds the declared variables of m by name in a result of any
// form. Only its variables are required, and they may leave some out.
func ReadStart(content []byte, m *graph.Model) (*Start, error) {
	file, err := readStored(content)
	if err != nil {
		return nil, err
	}
	given := file.variables
	start := &Start{Variables: map[*graph.Variable]*graph.Array{}, State: file.state}
	var missing []string
	for _, node := range m.Declared {
		v := node.Variable()
		if v == nil {
			continue
		} else if given[v.Name] == nil {
			missing = append(missing, v.Name)
			continue
		}
		if start.Variables[v], err = given[v.Name](v); err != nil {
			return nil, err
		}
		delete(given, v.Name)
	}
	start.Unknown = slices.Sorted(maps.Keys(given))
	start.Hint = hint(start.Unknown, missing)
	if len(start.Variables) == 0 {
		return nil, errors.New("it has no variable of this model; " + cmp.Or(start.Hint, "give a result whose variables have the same names"))
	}
	return start, nil
}

func hint(unknown, missing []string) string {
	const mostTried = 10 // each costs a pass over the model's names
	for _, name := range unknown[:min(len(unknown), mostTried)] {
		if meant, ok := spell.Nearest(name, missing); ok {
			return "by " + name + ", did you mean " + meant + "?"
		}
	}
	return ""
}

func decodeStart(text []byte) (variables map[string]json.RawMessage, state json.RawMessage, err error) {
	const fix = `give a file that --out wrote, or one like {"variables": {"x": [1, 2]}}`
	var file struct {
		Format    float64 // other programs may write it back as 1.0
		Variables map[string]json.RawMessage
		State     json.RawMessage
	}
	err = json.Unmarshal(text, &file)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(text[:syntax.Offset], []byte("\n"))
		return nil, nil, fmt.Errorf("line %d is not JSON (%w); %s", line, err, fix)
	}
	switch {
	case file.Format > format:
		return nil, nil, checkFormat(file.Format)
	case err != nil || file.Variables == nil:
		return nil, nil, errors.New("it is not a result; " + fix)
	}
	return file.Variables, file.State, nil
}

func decodeValue(text json.RawMessage, v *graph.Variable) (*graph.Array, error) {
	if v.Shape.Size() == 0 { // an empty list does not tell its shape
		return backstage.Array(v, nil), nil
	}
	// Package json would read a null as zero.
	if bytes.Contains(text, []byte("null")) {
		return nil, fmt.Errorf("%s has a null, which stands for a number that is not finite; give numbers, or leave %[1]s out", v.Name)
	}
	node := decodeArray(text)
	if node == nil {
		return nil, fmt.Errorf("%s is not a number, a list of numbers, a list of equally long rows or a sparse matrix", v.Name)
	}
	if fault, ok := errors.AsType[*graph.Diagnostic](node.Err()); ok {
		return nil, fmt.Errorf("%s: %s; %s", v.Name, fault.Cause, fault.Fix)
	}
	if err := backstage.Unknowns(v, nil, node.Literal()); err != nil {
		return nil, fmt.Errorf("%w; give a result of a model of the same size", err)
	}
	return node.Literal(), nil
}

// decodeArray returns the constant that text holds in any form that WriteJSON writes, or nil.
func decodeArray(text json.RawMessage) *graph.Node {
	var (
		scalar float64
		vector []float64
		matrix [][]float64
		sparse struct {
			Shape, Rows, Cols []int
			Values            []float64
		}
	)
	switch {
	case json.Unmarshal(text, &scalar) == nil:
		return graph.Number(scalar)
	case json.Unmarshal(text, &vector) == nil:
		return graph.Dense(graph.Vector(len(vector)), vector)
	case json.Unmarshal(text, &matrix) == nil:
		cols := len(matrix[0])
		if slices.ContainsFunc(matrix, func(row []float64) bool { return len(row) != cols }) {
			return nil
		}
		return graph.Dense(graph.Matrix(len(matrix), cols), slices.Concat(matrix...))
	case json.Unmarshal(text, &sparse) == nil && len(sparse.Shape) == 2:
		return graph.Sparse(graph.Matrix(sparse.Shape[0], sparse.Shape[1]), sparse.Rows, sparse.Cols, sparse.Values)
	}
	return nil
}
