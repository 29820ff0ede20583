package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/internal/atomicfile"
	"github.com/nlpx-go/nlpx/internal/spell"
)

// isStdout reports whether path names standard output, which must not be replaced like a file.
func (a *app) isStdout(path string) bool {
	if f, ok := a.Stdout.(*os.File); ok {
		if stdout, err := f.Stat(); err == nil && leadsTo(path, stdout) {
			return true
		}
	}
	return path == "-"
}

func leadsTo(path string, file fs.FileInfo) bool {
	info, err := os.Stat(path)
	return err == nil && os.SameFile(info, file)
}

// checkPaths finds a bad --out or --report before the solve, which it would waste.
func (a *app) checkPaths(s *solveArgs) error {
	if err := checkPath(s.outPath, s.model.path, ".json", ".csv", ".xlsx"); err != nil {
		return writeError("--out", s.outPath, err)
	}
	err := checkPath(s.reportPath, s.model.path, ".html", ".htm")
	switch {
	case a.isStdout(s.reportPath):
		err = errors.New("it is standard output, where the result goes")
	case samePath(s.reportPath, s.outPath):
		err = errors.New("it is also the file of --out")
	case samePath(s.reportPath, s.startPath):
		err = errors.New("it is the file of --start")
	}
	return writeError("--report", s.reportPath, err)
}

// checkPath says why a file with one of the extensions cannot be written at path. A device or a pipe needs none.
func checkPath(path, model string, extensions ...string) error {
	switch {
	case path == "":
		return nil
	case samePath(path, model):
		return errors.New("it is the model")
	}
	if err := atomicfile.Check(path); err != nil {
		return err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil
	}
	return checkExtension(path, extensions...)
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func checkExtension(path string, known ...string) error {
	if slices.Contains(known, extension(path)) {
		return nil
	}
	err := errors.New("its name must end in " + strings.Join(known, " or "))
	if meant, ok := spell.Nearest(extension(path), known); ok {
		return fmt.Errorf("%w (did you mean %s?)", err, meant)
	}
	return err
}

// spareData refuses a path that would replace a file that the model has read.
func (c *compiled) spareData(flag, path string) error {
	if slices.ContainsFunc(c.dataFiles, func(file string) bool { return samePath(path, file) }) {
		return writeError(flag, path, errors.New("the model reads it"))
	}
	return nil
}

// samePath reports whether two paths are given and name one file, which need not exist.
func samePath(a, b string) bool {
	if file, err := os.Stat(a); err == nil {
		return leadsTo(b, file)
	}
	folder, err := os.Stat(filepath.Dir(a))
	return a != "" && b != "" && err == nil && filepath.Base(a) == filepath.Base(b) && leadsTo(filepath.Dir(b), folder)
}

func writeError(flag, path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: cannot write %s: %w; give another path", flag, path, err)
}
