package cli

import (
	"errors"
	"io"
	"path/filepath"

	"github.com/nlpx-go/nlpx/internal/atomicfile"
	"github.com/nlpx-go/nlpx/internal/report"
	"github.com/nlpx-go/nlpx/internal/resultfile"
)

// writerFor chooses the form of a result by the extension of its path.
func writerFor(path string, result *resultfile.Result) func(io.Writer) error {
	switch extension(path) {
	case ".csv":
		return result.WriteCSV
	case ".xlsx":
		return result.WriteXLSX
	}
	return result.WriteJSON
}

// deliver saves the result and prints it. The files come first, since a closed pipe ends the program.
// If one fails it prints the JSON, which unlike the text leaves nothing out.
func (a *app) deliver(args *solveArgs, result *resultfile.Result) error {
	var saveErr error
	if args.outPath != "" {
		saveErr = writeError("--out", args.outPath, atomicfile.Write(args.outPath, writerFor(args.outPath, result)))
	}
	if args.reportPath != "" {
		page := func(w io.Writer) error { return report.WriteHTML(w, filepath.Base(args.model.path), result) }
		saveErr = errors.Join(saveErr, writeError("--report", args.reportPath, atomicfile.Write(args.reportPath, page)))
	}
	if saveErr == nil && !args.asJSON {
		return result.WriteText(a.Stdout)
	}
	if err := result.WriteJSON(a.Stdout); err != nil || saveErr == nil {
		return errors.Join(saveErr, err)
	}
	return errors.Join(saveErr, errors.New("\tthe whole result is on standard output, as JSON"))
}
