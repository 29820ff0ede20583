package lang

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Loading the model says which names can really be set.
func TestSettableNamesAreThoseThatLoadTakes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "m.nlpx")
	require.NoError(t, os.WriteFile(path, []byte(`
n, λ = 2, 2
p = parameter(2)
x = variable(n)
size = x.shape[0]
def twice(u) = 2 * u
def shifted(u) = u + x
k = twice(1)
a = shifted(1)
b = -x[0] * p
c = [v for v in x]
d = [1, x.T]
e = 1 if n > 5 else abs(x)
total = 0
for i in range(2):
    inner = 2
    total += x[i]
f = total
if n > 1:
    g = 2
n = 7
minimize sum_squares(x)
`), 0o600))
	var taken []string
	for _, name := range []string{"n", "λ", "p", "x", "size", "twice", "k", "a", "b", "c", "d", "e", "total", "i", "inner", "f", "g"} {
		if _, err := LoadFile(path, Options{Set: []Setting{{name, "2"}}}); err == nil {
			taken = append(taken, name)
		}
	}
	assert.Equal(t, []string{"n", "λ", "p", "size", "k", "total", "g"}, taken)
	assert.Equal(t, taken, SettableNames(path))
}
