//go:build unix

package binding

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

var (
	scratch string
	fakes   = map[string]string{} // files, by the compiler's flags
)

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "knitro"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
}

func compile(t *testing.T, args ...string) {
	t.Helper()
	if _, err := exec.LookPath("cc"); err != nil {
		testenv.Missing(t, "a C compiler", err)
	}
	out, err := exec.Command("cc", append([]string{"-Wall"}, args...)...).CombinedOutput()
	require.NoError(t, err, "%s", out)
}

// useFake points the plugin at the stand-in of testdata, and returns its file.
func useFake(t *testing.T, flags ...string) string {
	t.Helper()
	key := strings.Join(flags, " ")
	if fakes[key] == "" {
		file := filepath.Join(scratch, fmt.Sprintf("libfake%d.so", len(fakes)))
		compile(t, append(flags, "-shared", "-fPIC", "-o", file, "testdata/api.c", "testdata/optimize.c", "-lm")...)
		fakes[key] = file
	}
	t.Setenv(libraryEnv, fakes[key])
	return fakes[key]
}

// fakeKnitro loads the stand-in into the test's own process.
func fakeKnitro(t *testing.T, flags ...string) *knitro {
	t.Helper()
	useFake(t, flags...)
	lib, err := loadLibrary()
	require.NoError(t, err)
	return newKnitro(lib)
}

// told solves p and returns what the stand-in logged, each line being name=value.
func told(t *testing.T, s solver.Solver, p *solver.NLP, opts solver.Options) (solver.Result, map[string]string) {
	t.Helper()
	var log strings.Builder
	opts.Log = &log
	res, err := s.Solve(t.Context(), p, opts)
	require.NoError(t, err)
	facts := map[string]string{}
	for line := range strings.Lines(log.String()) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		facts[name] = value
	}
	return res, facts
}

func native(pairs ...string) solver.Options {
	opts := solver.Options{Native: map[string]string{}}
	for k := 0; k < len(pairs); k += 2 {
		opts.Native[pairs[k]] = pairs[k+1]
	}
	return opts
}
