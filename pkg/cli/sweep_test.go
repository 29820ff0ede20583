//go:build unix

package cli_test

import (
	"encoding/csv"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/sweep"
	"github.com/nlpx-go/nlpx/internal/testenv"
	"github.com/nlpx-go/nlpx/pkg/cli"
)

// enterSweep moves to a folder with a sweep whose answer in scenario k is x = k.
func enterSweep(t *testing.T, rows int) {
	t.Helper()
	t.Chdir(t.TempDir())
	var table strings.Builder
	table.WriteString("p\n")
	for k := range rows {
		fmt.Fprintln(&table, k)
	}
	require.NoError(t, os.WriteFile("s.csv", []byte(table.String()), 0o600))
	require.NoError(t, os.WriteFile("m.nlpx", []byte("p = parameter(0)\nx = variable(sample=[0, 1])\nminimize (x - p) ** 2\n"), 0o600))
}

func TestASweepSurvivesKills(t *testing.T) { testKills(t, 10_000, "--best-of=10", "") }

func TestASweepWithAPluginSurvivesKills(t *testing.T) {
	testKills(t, 400, "--solver=ipopt", testenv.PluginDir(t))
}

func testKills(t *testing.T, rows int, flag, pluginPath string) {
	t.Helper()
	enterSweep(t, rows)
	command := func() *exec.Cmd {
		cmd := exec.CommandContext(t.Context(), "nlpx", "sweep", "m.nlpx", "--scenarios=s.csv", "--out=r.csv", "--jobs=2", flag)
		cmd.Env, cmd.SysProcAttr = append(os.Environ(), "NLPX_PLUGIN_PATH="+pluginPath), &syscall.SysProcAttr{Setpgid: true}
		return cmd
	}
	done := func() int {
		n, _, _ := sweep.Inspect("r.csv")
		return n
	}
	for signal, status := range map[syscall.Signal]int{syscall.SIGKILL: -1, syscall.SIGINT: 1, syscall.SIGTERM: 1} {
		cmd, before := command(), done()
		require.NoError(t, cmd.Start())
		require.Eventually(t, func() bool { return done() > before }, time.Minute, time.Millisecond)

		require.NoError(t, cmd.Process.Signal(syscall.SIGSTOP))
		refusal, _ := command().CombinedOutput()
		assert.Contains(t, string(refusal), "another run is writing r.csv")

		require.NoError(t, syscall.Kill(-cmd.Process.Pid, signal))
		_ = cmd.Process.Signal(syscall.SIGCONT) // unless it is dead
		require.Error(t, cmd.Wait())
		require.Equal(t, status, cmd.ProcessState.ExitCode())
		require.Less(t, done(), rows)
	}
	output, err := command().CombinedOutput()
	require.NoError(t, err, "%s", output)
	assert.Contains(t, string(output), fmt.Sprintf("%d scenarios: %[1]d solved\n", rows))

	content, err := os.ReadFile("r.csv")
	require.NoError(t, err)
	assert.NotContains(t, string(content), "cut short")
	table, err := csv.NewReader(strings.NewReader(string(content))).ReadAll()
	require.NoError(t, err)
	require.Len(t, table, 1+rows)
	require.Equal(t, "x", table[0][6])
	for k, row := range table[1:] {
		x, err := strconv.ParseFloat(row[6], 64)
		require.NoError(t, err)
		require.Equal(t, strconv.Itoa(k), row[0])
		require.InDelta(t, k, x, 1e-6)
	}
}

func TestASweepDrawsItsBarOnlyOnATerminalOfItsOwn(t *testing.T) {
	enterSweep(t, 3)
	shown := func(stdout io.Writer, mode fs.FileMode) string {
		stderr := &device{mode: mode}
		require.Zero(t, cli.Run(cli.Config{Args: []string{"sweep", "m.nlpx", "--scenarios=s.csv"}, Stdout: stdout, Stderr: stderr}))
		return stderr.String()
	}
	const summary = "3 scenarios: 3 solved\n"
	assert.Regexp(t, `^\r\[ +\] 0/3 rows.*\r\[=+\] 3/3 rows.*\r +\r`+summary, shown(io.Discard, fs.ModeCharDevice))
	assert.Equal(t, summary, shown(io.Discard, 0))
	assert.Equal(t, summary, shown(&device{mode: fs.ModeCharDevice}, fs.ModeCharDevice))
}
