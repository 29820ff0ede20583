package lang

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/limits/limitstest"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// compile reads and compiles a model.
func compile(src string) error {
	m, err := Load("m.nlpx", []byte(src), Options{})
	if err == nil {
		_, err = engine.Compile(m)
	}
	return err
}

func FuzzLoad(f *testing.F) {
	for _, c := range faults {
		f.Add(declarations + strings.Replace(c.src, "‸", "", 1))
	}
	for _, c := range oversized {
		f.Add(c.src)
	}
	examples, err := filepath.Glob("../../examples/*.nlpx")
	require.NoError(f, err)
	paper, err := filepath.Glob("../../examples/paper/*.nlpx")
	require.NoError(f, err)
	for _, path := range append(examples, paper...) {
		src, err := os.ReadFile(path)
		require.NoError(f, err)
		f.Add(string(src))
	}
	limitstest.Set(f, limitstest.ForFuzzing)
	f.Fuzz(func(t *testing.T, src string) {
		if strings.Contains(src, "read") {
			t.Skip("the fuzzer must not name files")
		}
		if err := compile(src); err != nil {
			var d *graph.Diagnostic
			require.ErrorAs(t, err, &d)
			assert.NotEmpty(t, d.Fix)
		}
	})
}
