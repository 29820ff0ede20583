package scaling

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/canon"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/nl"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// An input is a model of size n, and the content of data.csv if it reads that.
type input struct {
	name        string
	model, data func(n int) string
}

var inputs = []input{
	{name: "file.nlpx", model: func(n int) string {
		return fmt.Sprintf("x = variable(%d)\n", n+1) + repeat(n, "subject to x[%d] * x[%d] <= 1\n")
	}},
	{name: "sum.nlpx", model: func(n int) string {
		return fmt.Sprintf("x = variable(%d)\nminimize 0", n+1) + repeat(n, " + x[%d] * x[%d]")
	}},
	{name: "loop.nlpx", model: sized("x = variable(n + 1)\nfor i in range(n):\n  subject to x[i] * x[i + 1] <= i % 7")},
	{name: "slices.nlpx", model: sized("xs = [variable() for i in range(n + 1)]\nfor i in range(n):\n  subject to sum(xs[i:i + 2]) <= 1")},
	{name: "chain.nlpx", model: sized("y = variable()\nz = y\nfor i in range(n):\n  z = sin(z) + y\nminimize z")},
	{name: "array.nlpx", model: sized("x = variable(n)\nminimize sum(exp(x))\nsubject to x[1:] * x[:-1] >= 1")},
	{
		name:  "csv.nlpx",
		model: sized("t = read('data.csv')\nx = variable(2)\nminimize sum_squares(x[0] * t['a'] + x[1] - t['b'])"),
		data:  func(n int) string { return "a,b\n" + repeat(n, "%d.5,%d.25\n") },
	},
	{name: "rows.nl", model: func(n int) string {
		header := fmt.Sprintf("g3 1 1 0\n%d %d 0 0 0\n%[2]d 0\n0 0\n%[1]d 0 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n", n+1, n)
		return header + repeat(n, "C%d\no2\nv%[1]d\nv%d\n") + "r\n" + strings.Repeat("1 1\n", n) + "b\n" + strings.Repeat("3\n", n+1)
	}},
}

func sized(model string) func(int) string {
	return func(n int) string { return fmt.Sprintf("n = %d\n%s", n, model) }
}

// repeat formats i and i + 1 for each i below n.
func repeat(n int, format string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

// write returns the path of the model.
func (in input) write(tb testing.TB, n int) string {
	folder := tb.TempDir()
	if in.data != nil {
		require.NoError(tb, os.WriteFile(filepath.Join(folder, "data.csv"), []byte(in.data(n)), 0o600))
	}
	path := filepath.Join(folder, in.name)
	require.NoError(tb, os.WriteFile(path, []byte(in.model(n)), 0o600))
	return path
}

func load(path string) (*graph.Model, error) {
	if filepath.Ext(path) != ".nl" {
		return lang.LoadFile(path, lang.Options{})
	}
	file, err := nl.Load(path, canon.Check)
	if err != nil {
		return nil, err
	}
	return file.Model, nil
}

// cost returns the seconds that reading and compiling take, and the bytes that they allocate.
func cost(tb testing.TB, path string) (seconds, bytes float64) {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	began := time.Now()
	model, err := load(path)
	require.NoError(tb, err)
	_, err = engine.Compile(model)
	require.NoError(tb, err)
	seconds = time.Since(began).Seconds()
	runtime.ReadMemStats(&after)
	return seconds, float64(after.TotalAlloc - before.TotalAlloc)
}

// BenchmarkTenfold reports what an input costs, and how many times that of a tenth of it.
func BenchmarkTenfold(b *testing.B) {
	const n = 200_000
	for _, in := range inputs {
		b.Run(in.name, func(b *testing.B) {
			small, large := in.write(b, n/10), in.write(b, n)
			var seconds, bytes [2]float64
			for b.Loop() {
				for k, path := range []string{small, large} {
					s, m := cost(b, path)
					seconds[k], bytes[k] = seconds[k]+s, bytes[k]+m
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(seconds[1]/float64(b.N), "s")
			b.ReportMetric(bytes[1]/float64(b.N)/1e6, "MB")
			b.ReportMetric(seconds[1]/seconds[0], "x-time")
			b.ReportMetric(bytes[1]/bytes[0], "x-memory")
		})
	}
}
