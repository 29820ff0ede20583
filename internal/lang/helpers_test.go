package lang

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

func load(t testing.TB, src string, set ...Setting) *graph.Model {
	t.Helper()
	m, err := Load("m.nlpx", []byte(src), Options{Set: set})
	require.NoError(t, err)
	return m
}

func faultOf(t *testing.T, src string, set ...Setting) *graph.Diagnostic {
	t.Helper()
	_, err := Load("m.nlpx", []byte(src), Options{Set: set})
	var d *graph.Diagnostic
	require.ErrorAs(t, err, &d)
	return d
}

// An array is a constant in a form that tests can compare.
type array struct {
	Dims   []int
	Values []float64
}

// lastReport returns the value of a model's last report, which must be constant.
func lastReport(t *testing.T, m *graph.Model) array {
	t.Helper()
	reports := backstage.Reports(m)
	a := reports[len(reports)-1].Value.Literal()
	require.NotNil(t, a)
	return array{a.Shape().Dims(), a.Values()}
}

func valueOf(t *testing.T, prelude, expression string) array {
	t.Helper()
	return lastReport(t, load(t, prelude+"\nreport result = "+expression))
}

// inFolderWith makes the working folder a new one that holds these files.
func inFolderWith(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
		require.NoError(t, os.WriteFile(name, []byte(content), 0o600))
	}
}
