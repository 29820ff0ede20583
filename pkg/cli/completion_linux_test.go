package cli_test

import (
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

// TestTabInBash types into an interactive bash. TestMain has put nlpx on the PATH.
func TestTabInBash(t *testing.T) {
	const library = "/usr/share/bash-completion/bash_completion"
	if _, err := os.Stat(library); err != nil {
		testenv.Missing(t, "the package bash-completion", err)
	}
	dir := t.TempDir()
	for _, name := range []string{"fit.nlpx", "fit.csv", "my model.nlpx", "hs071.nl", "hs071.sol"} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("weight = 2\nwidth = variable()\n"), 0o600))
	}
	cases := [][2]string{
		{"nlpx vers\t", "[nlpx][version]"},
		{"nlpx solve fi\t", "[nlpx][solve][fit.nlpx]"},
		{"nlpx check hs\t", "[nlpx][check][hs071.nl]"},
		{"nlpx solve fit.nlpx --solv\tip\t", "[nlpx][solve][fit.nlpx][--solver][ipopt]"},
		{"nlpx solve fit.nlpx --solver=builtin,ip\t", "[nlpx][solve][fit.nlpx][--solver=builtin,ipopt]"},
		{"nlpx solve my\t--set w\t3", "[nlpx][solve][my model.nlpx][--set][weight=3]"},
		{"nlpx solve fit.nlpx --set weight=fit.c\t", "[nlpx][solve][fit.nlpx][--set][weight=fit.csv]"},
	}
	keys := "source " + library + "; source <(nlpx completion bash); show() { printf '[%s]' \"$@\"; echo; }\n"
	var want string
	for _, c := range cases {
		keys += c[0] + "\x01show \n" // Ctrl-A goes to the start of the line
		want += c[1] + "\n"
	}
	var screen strings.Builder
	bash := exec.CommandContext(t.Context(), "bash", "--norc", "-i")
	bash.Dir, bash.Stdin, bash.Stderr = dir, strings.NewReader(keys), &screen
	bash.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "TERM=dumb", "INPUTRC=/dev/null"}
	bash.SysProcAttr = &syscall.SysProcAttr{Setsid: true} // or it would take over the terminal of whoever runs the test
	lines, err := bash.Output()
	require.NoError(t, err, screen.String())
	assert.Equal(t, want, string(lines), screen.String())
}
