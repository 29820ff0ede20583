// Package testenv gives tests what lies outside the repository's Go code: the
// built plugins, the solvers' libraries and the corpus of real data.
package testenv

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/lockedfile"

	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
)

// startDir is inside the module, wherever a test moves to later.
var startDir, _ = os.Getwd()

// A testPlugin is shared by the tests of a package. Its processes end with them.
type testPlugin struct {
	once              sync.Once
	file              string
	client            *plugin.Client
	buildErr, openErr error
}

var testPlugins sync.Map // by name

func builtPlugin(t testing.TB, name string) *testPlugin {
	t.Helper()
	entry, _ := testPlugins.LoadOrStore(name, new(testPlugin))
	p := entry.(*testPlugin)
	p.once.Do(func() {
		if p.file, p.buildErr = buildPlugin(name); p.buildErr == nil {
			p.client = plugin.Open(p.file)
			_, p.openErr = p.client.Describe(context.Background())
		}
	})
	if p.buildErr != nil {
		t.Fatal(p.buildErr)
	}
	return p
}

// Solver builds plugins/name and returns the real solver behind it. If that is
// not installed it skips the test, or fails it when the environment variable CI is set.
func Solver(t testing.TB, name string) solver.Solver {
	t.Helper()
	p := builtPlugin(t, name)
	if p.openErr != nil {
		Missing(t, "the solver "+name, p.openErr)
	}
	return p.client
}

// Ipopt is short for Solver(t, "ipopt").
func Ipopt(t testing.TB) solver.Solver {
	t.Helper()
	return Solver(t, "ipopt")
}

// PluginFile builds plugins/name and returns the program, whether or not its
// solver is installed. All plugins are built into one folder.
func PluginFile(t testing.TB, name string) string {
	t.Helper()
	return builtPlugin(t, name).file
}

// PluginDir returns a folder for NLPX_PLUGIN_PATH that holds a working
// nlpx-solver-ipopt. It skips or fails the test as [Solver] does.
func PluginDir(t testing.TB) string {
	t.Helper()
	Ipopt(t)
	return filepath.Dir(PluginFile(t, "ipopt"))
}

// Corpus returns the path of a file or folder under NLPX_CORPUS. It skips the
// test if that is unset.
func Corpus(t testing.TB, elem ...string) string {
	t.Helper()
	root := os.Getenv("NLPX_CORPUS")
	if root == "" {
		t.Skip("set NLPX_CORPUS to the folder of public data sets to run this test")
	}
	path := filepath.Join(root, filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		t.Fatalf("NLPX_CORPUS is set, but: %v", err)
	}
	return path
}

// buildPlugin brings a plugin in bin/test up to date. The test binaries of all
// packages share that folder and take turns, so only the first has to link.
func buildPlugin(name string) (string, error) {
	root, err := goCommand("list", "-m", "-f", "{{.Dir}}")
	if err != nil {
		return "", err
	}
	dir := filepath.Join(root, "bin", "test")
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	unlock, err := lockedfile.MutexAt(filepath.Join(dir, ".lock")).Lock()
	if err != nil {
		return "", err
	}
	defer unlock()
	file := filepath.Join(dir, "nlpx-solver-"+name)
	if runtime.GOOS == "windows" {
		file += ".exe"
	}
	_, err = goCommand("build", "-buildvcs=false", "-o", file, filepath.Join(root, "plugins", name))
	return file, err
}

func goCommand(args ...string) (string, error) {
	var stderr strings.Builder
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Env, cmd.Stderr = startDir, append(os.Environ(), "CGO_ENABLED=0"), &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", strings.Join(args, " "), err, &stderr)
	}
	return strings.TrimSpace(string(out)), nil
}
