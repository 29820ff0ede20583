package compat_test

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const module = "github.com/nlpx-go/nlpx"

// A listed is a package as go list describes it.
type listed struct {
	ImportPath, Name, Dir, Export      string
	GoFiles, TestGoFiles, XTestGoFiles []string
	IgnoredGoFiles, Imports, Deps      []string
}

// list runs go list at the root of the module.
func list(t *testing.T, args ...string) (packages []listed) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", append([]string{"list", "-json"}, args...)...)
	cmd.Dir, cmd.Stderr = "../..", os.Stderr
	out, err := cmd.Output()
	require.NoError(t, err)
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var p listed
		require.NoError(t, decoder.Decode(&p))
		packages = append(packages, p)
	}
	return packages
}

// publicPackages returns all that another module can import.
func publicPackages(t *testing.T) []listed {
	t.Helper()
	return slices.DeleteFunc(list(t, "./..."), func(p listed) bool {
		return p.Name == "main" || len(p.GoFiles) == 0 || slices.Contains(strings.Split(p.ImportPath, "/"), "internal")
	})
}

// short leaves the module out of a path, and calls its root nlpx.
func short(path string) string {
	if path == module {
		return "nlpx"
	}
	return strings.TrimPrefix(path, module+"/")
}
