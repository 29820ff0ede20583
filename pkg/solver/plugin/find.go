package plugin

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

const (
	filePrefix = "nlpx-solver-"
	pathEnv    = "NLPX_PLUGIN_PATH"
)

// Find returns a client for the executable nlpx-solver-NAME. It looks in the
// folders of NLPX_PLUGIN_PATH, beside the running program, and on the PATH,
// but not in the working folder. It starts no process.
func Find(name string) (*Client, error) {
	if name == "" || strings.ContainsAny(name, `/\:`) {
		return nil, fmt.Errorf("%w: %q is not a solver's name; to use a plugin in another folder, add that to %s",
			solver.ErrUnavailable, name, pathEnv)
	}
	for _, dir := range searchPath() {
		if path, err := exec.LookPath(filepath.Join(dir, filePrefix+name)); err == nil {
			return Open(path), nil
		}
	}
	var others string
	if names := Names(); len(names) > 0 {
		others = " (plugins found: " + strings.Join(names, ", ") + ")"
	}
	return nil, fmt.Errorf("%w: no %s%s in %s, beside this program or on the PATH%s; "+
		`install nlpx with its plugins, as "make install" does, or set %s to the folder that holds it`,
		solver.ErrUnavailable, filePrefix, name, pathEnv, others, pathEnv)
}

// Names returns the sorted names of the plugins that [Find] would find.
func Names() []string {
	var names []string
	for _, dir := range searchPath() {
		entries, _ := os.ReadDir(dir) // a PATH often lists folders that do not exist
		for _, e := range entries {
			name, ok := pluginName(e.Name())
			if !ok {
				continue
			}
			if _, err := exec.LookPath(filepath.Join(dir, filePrefix+name)); err == nil {
				names = append(names, name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// pluginName returns the solver's name in a file's, and whether the file is
// named like a plugin.
func pluginName(file string) (string, bool) {
	if runtime.GOOS == "windows" {
		file = strings.TrimSuffix(file, filepath.Ext(file))
	}
	name, ok := strings.CutPrefix(file, filePrefix)
	return name, ok && name != ""
}

// searchPath returns absolute folders in order of preference. A model from a
// stranger may come with any files beside it, so the entries that stand for
// the working folder are left out.
func searchPath() []string {
	var dirs []string
	for _, dir := range filepath.SplitList(os.Getenv(pathEnv)) {
		if abs, err := filepath.Abs(dir); err == nil && filepath.Clean(dir) != "." {
			dirs = append(dirs, abs)
		}
	}
	if exe, err := os.Executable(); err == nil {
		if target, err := filepath.EvalSymlinks(exe); err == nil {
			exe = target
		}
		dirs = append(dirs, filepath.Dir(exe))
	}
	for _, dir := range filepath.SplitList(os.Getenv("PATH")) {
		if filepath.IsAbs(dir) {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}
