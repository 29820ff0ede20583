//go:build unix

package release_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/testenv"
)

const (
	module = "github.com/nlpx-go/nlpx"
	tag    = "v0.42.0"
)

// A site is a folder outside the checkout, with a tagged clone of the working tree and a
// bare repository that stands in for the module's home. Its commands cannot reach a network.
type site struct {
	dir, clone, commit string
	env                []string
}

func newSite(t *testing.T) *site {
	t.Helper()
	s := &site{dir: t.TempDir()}
	s.clone = filepath.Join(s.dir, "clone")
	checkout := run(t, ".", nil, "go", "list", "-m", "-f", "{{.Dir}}")
	if _, err := os.Stat(filepath.Join(checkout, ".git")); err != nil {
		testenv.Missing(t, "a git clone", err)
	}
	copyWorkingTree(t, checkout, s.clone)
	// The user's module cache is to be the proxy, so it must be complete.
	run(t, s.clone, []string{"GOVCS=*:off"}, "go", "mod", "download")

	bare, config := filepath.Join(s.dir, "nlpx.git"), filepath.Join(s.dir, "gitconfig")
	writeFile(t, config, fmt.Sprintf(`[user]
	name = Test
	email = test@example.com
[url "file://%s"]
	insteadOf = https://%s
[protocol]
	allow = never
[protocol "file"]
	allow = always
`, bare, module))
	s.env = []string{
		"GIT_CONFIG_GLOBAL=" + config, "GIT_CONFIG_NOSYSTEM=1",
		"GOPROXY=file://" + filepath.Join(run(t, ".", nil, "go", "env", "GOMODCACHE"), "cache", "download"),
		"GOPRIVATE=" + module, "GONOPROXY=" + module, "GOSUMDB=off", "GOTOOLCHAIN=local", "GOWORK=off",
		// The made-up version stays out of the user's module cache. With -trimpath
		// the build cache serves all the same, wherever the sources lie.
		"GOMODCACHE=" + filepath.Join(s.dir, "modules"), "GOFLAGS=-modcacherw -trimpath", "CGO_ENABLED=0",
	}
	s.run(t, s.clone, "git", "init")
	s.run(t, s.clone, "git", "add", ".")
	s.run(t, s.clone, "git", "commit", "-m", "Release")
	s.run(t, s.clone, "git", "tag", tag)
	s.run(t, s.dir, "git", "clone", "--bare", s.clone, bare)
	s.commit = s.run(t, s.clone, "git", "rev-parse", "HEAD")
	return s
}

// copyWorkingTree includes what is not committed yet.
func copyWorkingTree(t *testing.T, from, to string) {
	t.Helper()
	listed := run(t, from, nil, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
	for name := range strings.SplitSeq(strings.TrimSuffix(listed, "\x00"), "\x00") {
		content, err := os.ReadFile(filepath.Join(from, name))
		if os.IsNotExist(err) {
			continue
		}
		require.NoError(t, err)
		writeFile(t, filepath.Join(to, name), string(content))
	}
}

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte(content), 0o644))
}

func readFile(t *testing.T, elem ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(elem...))
	require.NoError(t, err)
	return string(content)
}

func (s *site) run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	return run(t, dir, s.env, program, args...)
}

// run returns what a program prints. It withholds what an enclosing git hook or make has set.
func run(t *testing.T, dir string, env []string, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), program, args...)
	for _, setting := range os.Environ() {
		if !strings.HasPrefix(setting, "GIT_") && !strings.HasPrefix(setting, "MAKE") {
			cmd.Env = append(cmd.Env, setting)
		}
	}
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(cmd.Env, env...), &stderr
	out, err := cmd.Output()
	require.NoError(t, err, "%s\n%s%s", cmd, out, &stderr)
	return strings.TrimSpace(string(out))
}

// alone leaves a program no plugins but those beside it.
var alone = []string{"PATH=", "NLPX_PLUGIN_PATH="}

// canArea is the least area of a can that holds 1000, whose height is its diameter.
var canArea = 3 * math.Cbrt(2*math.Pi*1e6)

// checkInstalled uses the programs in bin from another folder.
func checkInstalled(t *testing.T, bin, model, commit string) {
	t.Helper()
	entries, err := os.ReadDir(bin)
	require.NoError(t, err)
	var names []string
	for _, e := range entries {
		names = append(names, e.Name())
	}
	assert.Equal(t, []string{"nlpx", "nlpx-solver-copt", "nlpx-solver-ipopt", "nlpx-solver-knitro", "nlpx-solver-uno"}, names)

	ask := func(t *testing.T, args ...string) (answer map[string]any) {
		out := run(t, t.TempDir(), alone, filepath.Join(bin, "nlpx"), append(args, "--json")...)
		require.NoError(t, json.Unmarshal([]byte(out), &answer))
		return answer
	}
	assert.Subset(t, ask(t, "version"), map[string]any{"version": tag, "commit": commit, "platform": runtime.GOOS + "/" + runtime.GOARCH})
	eachSolver(t, func(t *testing.T, solver string) {
		result := ask(t, "solve", model, "--solver", solver)
		assert.Subset(t, result, map[string]any{"status": "solved", "solver": solver})
		assert.InDelta(t, canArea, result["objective"], 1e-4)
	})
}

func eachSolver(t *testing.T, test func(t *testing.T, solver string)) {
	t.Helper()
	t.Run("builtin", func(t *testing.T) { test(t, "builtin") })
	t.Run("ipopt", func(t *testing.T) {
		testenv.Ipopt(t)
		test(t, "ipopt")
	})
}
