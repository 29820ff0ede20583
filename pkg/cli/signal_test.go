//go:build unix

package cli_test

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/testenv"
)

// slowModel is Rosenbrock's function in a chain, which takes more iterations than it has variables.
const slowModel = `x = variable(5000, start=-1.2, sample=(-1.3, -1.1))
minimize 100 * sum_squares(x[1:] - x[:-1] ** 2) + sum_squares(1 - x)
`

func TestAStoppedSolveKeepsItsPoint(t *testing.T) { testStops(t, "builtin", "") }

func TestAStoppedPluginKeepsItsPoint(t *testing.T) { testStops(t, "ipopt", testenv.PluginDir(t)) }

func testStops(t *testing.T, solver, pluginPath string) {
	t.Helper()
	for name, signal := range map[string]syscall.Signal{"Ctrl-C": syscall.SIGINT, "SIGTERM": syscall.SIGTERM, "time limit": 0} {
		for _, runs := range []string{"", "--best-of=3"} {
			t.Run(name+runs, func(t *testing.T) {
				dir := t.TempDir()
				require.NoError(t, os.WriteFile(filepath.Join(dir, "m.nlpx"), []byte(slowModel), 0o600))
				args, status := "solve m.nlpx -v --out r.csv --solver "+solver+" "+runs, "interrupted"
				if signal == 0 {
					args, status = args+" --time-limit 300ms", "limit"
				}
				cmd := exec.CommandContext(t.Context(), "nlpx", strings.Fields(args)...)
				cmd.Dir, cmd.Env = dir, append(os.Environ(), "NLPX_PLUGIN_PATH="+pluginPath)
				runAndSignal(t, cmd, signal)
				assert.Equal(t, 1, cmd.ProcessState.ExitCode())
				saved, err := os.ReadFile(filepath.Join(dir, "r.csv"))
				require.NoError(t, err)
				assert.True(t, strings.Contains(string(saved), "result,status,,,,,"+status), "%.300s", saved)
				assert.Equal(t, 5000, strings.Count(string(saved), "\nvariables,x,"))
				if signal != 0 {
					assert.Zero(t, strings.Count(string(saved), ",-1.2,"), "the point is not the start")
				}
			})
		}
	}
}

// runAndSignal signals the command and its plugins alike, as a terminal does, once the log shows the fifth iteration.
func runAndSignal(t *testing.T, cmd *exec.Cmd, signal syscall.Signal) {
	t.Helper()
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	log, err := cmd.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	for lines := bufio.NewScanner(log); signal != 0 && lines.Scan(); {
		if strings.HasPrefix(strings.TrimSpace(lines.Text()), "5 ") {
			require.NoError(t, syscall.Kill(-cmd.Process.Pid, signal))
			break
		}
	}
	_, err = io.Copy(io.Discard, log)
	require.NoError(t, err)
	require.Error(t, cmd.Wait())
}
