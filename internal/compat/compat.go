// Package compat holds what releases have promised, and the tests that keep
// them to it. A promise is a line in a file of testdata. A line may be added,
// by "make promises", and is never changed or removed.
package compat

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Recording reports whether the tests should add what is new to the fixtures.
func Recording() bool { return os.Getenv("NLPX_RECORD") != "" }

// Keep fails unless a file has just the lines that hold today. One that it lacked could be broken unnoticed.
func Keep(t *testing.T, path string, today []string) {
	t.Helper()
	content, err := os.ReadFile(path)
	if !Recording() || !errors.Is(err, fs.ErrNotExist) {
		require.NoError(t, err)
	}
	promised := strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' || r == '\r' })
	if broken := Missing(promised, today); len(broken) > 0 {
		t.Fatalf("%s promises what no longer holds. Restore it, and add the new form beside it:\n\t%s",
			path, strings.Join(broken, "\n\t"))
	}
	if Recording() {
		lines := slices.Compact(slices.Sorted(slices.Values(today)))
		require.NoError(t, os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o644))
	} else if added := Missing(today, promised); len(added) > 0 {
		t.Fatalf("%s lacks these. If they are to stay for good, run make promises:\n\t%s", path, strings.Join(added, "\n\t"))
	}
}

// Missing returns the lines of want that have lacks.
func Missing(want, have []string) []string {
	have = slices.Sorted(slices.Values(have))
	return slices.DeleteFunc(slices.Clone(want), func(line string) bool {
		_, found := slices.BinarySearch(have, line)
		return found
	})
}
