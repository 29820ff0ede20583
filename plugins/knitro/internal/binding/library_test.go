//go:build unix

package binding

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/cli"
	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
	"github.com/nlpx-go/nlpx/pkg/solver/solvertest"
)

// realFile returns the vendor's library. Its absence fails no run, as it cannot solve without a licence.
func realFile(t *testing.T) string {
	t.Helper()
	for _, file := range append([]string{os.Getenv(libraryEnv)}, candidates()...) {
		if _, err := os.Stat(file); err == nil {
			return file
		}
	}
	t.Skip(`this test needs Knitro's library, which "make solvers" installs`)
	return ""
}

func isLicensed(t *testing.T) bool {
	t.Helper()
	realFile(t)
	client := plugin.Open(testenv.PluginFile(t, "knitro"))
	defer client.Close()
	_, err := client.Describe(t.Context())
	if err != nil {
		require.ErrorIs(t, err, solver.ErrUnavailable)
		require.ErrorContains(t, err, "found no valid licence")
	}
	return err == nil
}

func TestEverySymbolResolvesInTheRealLibrary(t *testing.T) {
	realFile(t)
	lib, err := loadLibrary()
	require.NoError(t, err)
	assert.Regexp(t, `^\d+\.\d+\.\d+$`, lib.version)
}

func TestWithoutALicence(t *testing.T) {
	if isLicensed(t) {
		t.Skip("this Knitro has a licence")
	}
	t.Setenv("NLPX_PLUGIN_PATH", filepath.Dir(testenv.PluginFile(t, "knitro")))
	for _, name := range []string{"knitro", "knitro_ipm", "knitro_sqp", "knitro_alm"} {
		var out strings.Builder
		args := []string{"solve", "--solver", name, "../../../../examples/can.nlpx"}
		assert.Equal(t, 3, cli.Run(cli.Config{Args: args, Stdout: &out, Stderr: &out}), name)
		assert.Contains(t, out.String(), "found no valid licence; get one from Artelys", name)
	}
}

func TestContractWithALicence(t *testing.T) {
	if !isLicensed(t) {
		t.Skip("this test needs a licence for Knitro")
	}
	solvertest.Run(t, testenv.Solver(t, "knitro"))
}

func TestWhereTheLibraryIsSought(t *testing.T) {
	fake, err := os.ReadFile(useFake(t))
	require.NoError(t, err)
	root, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	t.Setenv(libraryEnv, "")
	t.Setenv("NLPX_SOLVERS_DIR", root)
	t.Setenv("KNITRODIR", filepath.Join(root, "vendor"))
	for _, folder := range []string{"knitro", "vendor"} { // the later one wins
		file := filepath.Join(root, folder, "lib", filepath.Base(candidates()[0]))
		require.NoError(t, os.MkdirAll(filepath.Dir(file), 0o700))
		require.NoError(t, os.WriteFile(file, fake, 0o600))
		lib, err := loadLibrary()
		require.NoError(t, err)
		assert.Equal(t, file, lib.file)
	}
}

func TestAWrongLibrary(t *testing.T) {
	t.Setenv(libraryEnv, filepath.Join(t.TempDir(), "absent.so"))
	_, err := loadLibrary()
	assert.ErrorContains(t, err, "absent.so does not load")
	assert.ErrorContains(t, err, "make solvers")

	useFake(t, "-DKN_solve=other")
	_, err = loadLibrary()
	assert.ErrorContains(t, err, "has no function KN_solve")
}
