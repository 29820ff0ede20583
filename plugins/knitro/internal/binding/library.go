package binding

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/internal/dynlib"
	"github.com/nlpx-go/nlpx/internal/installed"
)

const (
	libraryEnv = "NLPX_KNITRO_LIBRARY"
	remedy     = `install it with "make solvers", or set KNITRODIR to its folder or ` + libraryEnv + " to its path"
)

// A library is a loaded Knitro.
type library struct {
	api
	file, version string
}

func loadLibrary() (*library, error) {
	if runtime.GOOS == "windows" {
		return nil, errors.New("the Knitro plugin does not run on Windows; use WSL")
	}
	so, err := dynlib.Open(libraryEnv, candidates())
	if err != nil {
		return nil, fmt.Errorf("the Knitro library: %w; %s", err, remedy)
	}
	lib := &library{file: so.File("KN_solve")}
	symbols := lib.symbols()
	for _, name := range slices.Sorted(maps.Keys(symbols)) {
		if err := so.Bind(symbols[name], name); err != nil {
			return nil, fmt.Errorf("%w, so it is not a recent Knitro library; %s", err, remedy)
		}
	}
	release := make([]byte, 64)
	lib.release(int32(len(release)), release)
	release, _, _ = bytes.Cut(release, []byte{0})
	lib.version = strings.TrimPrefix(string(release), "Knitro ")
	return lib, nil
}

// candidates puts KNITRODIR first, as a licence may not cover a later release.
func candidates() []string {
	name := "libknitro.so"
	if runtime.GOOS == "darwin" {
		name = "libknitro.dylib"
	}
	var list []string
	if dir := os.Getenv("KNITRODIR"); dir != "" {
		if path, err := filepath.Abs(filepath.Join(dir, "lib", name)); err == nil {
			list = append(list, path)
		}
	}
	list = append(list, filepath.Join(installed.Dir(), "knitro", "lib", name))
	if runtime.GOOS != "darwin" { // which seeks a bare name in the working folder too
		list = append(list, name)
	}
	return append(list, "/usr/local/lib/"+name)
}

// acquire makes a context, which holds a licence until it is freed.
func (l *library) acquire() (kc handle, err error) {
	code := l.create(&kc)
	switch {
	case code == rcLicence:
		return 0, l.noLicence()
	case code != 0 || kc == 0:
		return 0, fmt.Errorf("%s did not start (code %d)", l, code)
	}
	return kc, nil
}

func (l *library) noLicence() error {
	return fmt.Errorf("%s found no valid licence; get one from Artelys and put its file in your home folder, "+
		"or choose another solver", l)
}

func (l *library) String() string { return fmt.Sprintf("Knitro %s (%s)", l.version, l.file) }
