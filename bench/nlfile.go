package main

import (
	"embed"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/nlwrite"
)

// models are the families in the model language, as only that can be written to a .nl file.
//
//go:embed models
var models embed.FS

// writeNL returns the path of a .nl file with the smooth problem of an instance.
func (r *runner) writeNL(in instance) string {
	path := filepath.Join(r.scratch, "problem.nl")
	if r.err == nil {
		r.err = in.writeNL(path)
	}
	return path
}

func (in instance) writeNL(path string) error {
	arrays := map[string]any{}
	for name, a := range in.data {
		switch len(a.Shape) {
		case 0:
			arrays[name] = a.Values[0]
		case 1:
			arrays[name] = a.Values
		default:
			arrays[name] = slices.Collect(slices.Chunk(a.Values, a.Shape[1]))
		}
	}
	data, dataErr := json.Marshal(arrays)
	text, textErr := models.ReadFile("models/" + in.family + ".nlpx")
	folder := filepath.Dir(path)
	source := filepath.Join(folder, in.family+".nlpx")
	if err := errors.Join(dataErr, textErr,
		os.WriteFile(filepath.Join(folder, "data.json"), data, 0o600), os.WriteFile(source, text, 0o600)); err != nil {
		return err
	}
	model, err := lang.LoadFile(source, lang.Options{})
	if err != nil {
		return err
	}
	program, err := engine.Compile(model)
	if err != nil {
		return err
	}
	problem, run, err := program.Smooth()
	if err != nil {
		return err
	}
	file, err := nlwrite.New(problem, run)
	if err != nil {
		return err
	}
	return file.Save(path)
}
