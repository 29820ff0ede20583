package lang

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"
)

// fromJSON reads the expected value without the help of the language.
func fromJSON(t *testing.T, text string) array {
	t.Helper()
	var scalar float64
	if json.Unmarshal([]byte(text), &scalar) == nil {
		return array{[]int{}, []float64{scalar}}
	}
	var vector []float64
	if json.Unmarshal([]byte(text), &vector) == nil {
		return array{[]int{len(vector)}, vector}
	}
	var rows [][]float64
	require.NoError(t, json.Unmarshal([]byte(text), &rows))
	a := array{Dims: []int{len(rows), len(rows[0])}}
	for _, row := range rows {
		a.Values = append(a.Values, row...)
	}
	return a
}

// checkValues checks lines of the form "expression → value".
func checkValues(t *testing.T, prelude, table string) {
	t.Helper()
	for line := range strings.Lines(strings.TrimSpace(table)) {
		expression, want, _ := strings.Cut(strings.TrimSpace(line), " → ")
		t.Run(expression, func(t *testing.T) { assert.Equal(t, fromJSON(t, want), valueOf(t, prelude, expression)) })
	}
}

const arrays = "v = [10, 20, 30, 40]\nA = [[1, 2, 3], [4, 5, 6]]"

func TestOperators(t *testing.T) {
	checkValues(t, arrays, `
		1 + 2 * 3 - 4 / 2 → 5
		10 - 3 - 2 → 5
		-2 ** 2 → -4
		2 ** 3 ** 2 → 512
		2 ^ -1 * 4 → 2
		(-2) ** 3 → -8
		49 / 49 → 1
		[7 // 2, -7 // 2, 7 % 3, -7 % 3, 7 % -3, 7.5 % 2, 1 // 0.1] → [3, -4, 1, 2, -2, 1.5, 9]
		A % [[2], [3]] → [[1, 0, 1], [1, 2, 0]]
		1_000 + .5 + 5. + 1e-1 * 10 + 2E+1 → 1026.5
		6 ÷ 2 × 3 − 1 → 8
		2 · [1, 2] → [2, 4]
		[k for k in [4]] * 2 + [k for k in [1]] → [9]
		sum(row for row in v) + sum([row for row in A]) → 121
		sum((row for row in A), axis=0) → [5, 7, 9]
		A @ A.T → [[14, 32], [32, 77]]
		[1, 1] @ A → [5, 7, 9]
		-[1, 2] + (3, 5) → [2, 3]
		[1 < 2 <= 2, 1 < 3 < 2, 1 != 1, 2 ≥ 2] → [1, 0, 0, 1]
		[not 0, 1 and 0, 0 or 2, not 1 == 2, 1 or 0 and 0] → [1, 0, 1, 1, 1]
		[false and v[9] > 0, true or v[9] > 0] → [0, 1]
		not v > 20 → [1, 1, 0, 0]
		v < 20 or v > 30 → [1, 0, 0, 1]
		[20 in v, 5 not in v, (1, 2) in [(2, 1)], "a" in ["b", "a"]] → [1, 1, 0, 1]
		["a" + "b" == 'ab', none == none, 1 == none] → [1, 1, 0]
		1 if 0 else 2 if 1 else v[9] → 2`)
}

func TestIndexing(t *testing.T) {
	checkValues(t, arrays, `
		v[1:] → [20, 30, 40]
		v[-3:-1] → [20, 30]
		v[9:] → []
		v[4 / 2] → 30
		array(v)[::-1] → [40, 30, 20, 10]
		v[[[0, 1], [3, 3]]] → [[10, 20], [40, 40]]
		v[[true, false, false, true]] → [10, 40]
		v[[1, 0, 0, 1]] → [20, 10, 10, 20]
		v[(v > 10) * (v < 40)] → [20, 30]
		v[hstack(v[:2] > 10, [true, false])] → [20, 30]
		A[A % 2 == 0] → [2, 4, 6]
		A.T[(A > 4).T] → [5, 6]
		A[:, A[0] != 2] → [[1, 3], [4, 6]]
		A[::2, -1] → [3]
		A[1][2] → 6
		A[(1, 0)] → 4
		A[nonzero(A > 4)] → [5, 6]
		v[none, 2:] → [[30, 40]]
		[[1], [2, 3], [4]][1:][0] → [2, 3]
		[A.shape[1], A.size, A.ndim, len(A), len(A.T)] → [3, 6, 2, 2, 3]`)
}

func TestFunctions(t *testing.T) {
	checkValues(t, arrays, `
		transpose(A) → [[1, 4], [2, 5], [3, 6]]
		reshape(v, (2, -1)) → [[10, 20], [30, 40]]
		A.reshape(3, 2) → [[1, 2], [3, 4], [5, 6]]
		A.reshape(-1) - vec(A) + A.flatten() → [1, 2, 3, 4, 5, 6]
		hstack([1, [2, 3]]) → [1, 2, 3]
		hstack(A, [[0], [0]]) → [[1, 2, 3, 0], [4, 5, 6, 0]]
		vstack([A, [7, 8, 9]])[1:] → [[4, 5, 6], [7, 8, 9]]
		column_stack([1, 2], [3, 4]) → [[1, 3], [2, 4]]
		diag([1, 2]) → [[1, 0], [0, 2]]
		trace(A @ A.T) → 91
		diff([1, 4, 9, 16], 2) → [2, 2]
		diff(A, axis=0) → [[3, 3, 3]]
		cumsum(A, axis=1) → [[1, 3, 6], [4, 9, 15]]
		outer([1, 2], [3, 4]) → [[3, 4], [6, 8]]
		kron(eye(2), [[1, 2]]) → [[1, 2, 0, 0], [0, 0, 1, 2]]
		where(v > 20, v, -inf)[2:] → [30, 40]
		where(v > 20, 1, v) → [10, 20, 1, 1]
		[max(v), min(v), max(1, 3, 2), v.min(), sum([])] → [40, 10, 3, 10, 0]
		min(A, [2, 2, 9]) → [[1, 2, 3], [2, 2, 6]]
		max(A, axis=-1) → [3, 6]
		sum(A, axis=1, keepdims=true) → [[6], [15]]
		mean(A, axis=0, keepdims=True) → [[2.5, 3.5, 4.5]]
		[norm([3, -4]), norm([3, -4], 1), norm([3, -4], p=inf)] → [5, 7, 4]
		huber(M=2, x=3) → 8
		[zeros(2), ones(2), full(2, 7)] → [[0, 0], [1, 1], [7, 7]]
		eye(2, 3) → [[1, 0, 0], [0, 1, 0]]
		hstack(range(2), range(5, 0, -2), range(3, 3)) → [0, 1, 5, 3, 1]
		arange(0, 1, 0.25) → [0, 0.25, 0.5, 0.75]
		hstack(linspace(1, 2, 3), linspace(7, 9, 1)) → [1, 1.5, 2, 7]
		sparse([0, 1, 0], [1, 0, 1], [1, 2, 3], (2, 2)) → [[0, 4], [2, 0]]
		nonzero(sparse([5], [99999], 2, (100000, 100000)) > 1) → [[5], [99999]]
		[floor(-1.5), ceil(1.2), round(2.5), round(3.5), sign(-3)] → [-2, 2, 2, 4, -1]
		[any(v > 30), all(v > 30), all([])] → [1, 0, 1]
		[i * x for i, x in enumerate(v, 1) if i != 2 if x < 40] → [10, 90]
		[a - b for a, b in zip(A[1], A[0])] → [3, 3, 3]
		[[i + j for j in range(2)] for i in (0, 10)] → [[0, 1], [10, 11]]
		sum(i * i for i in range(4)) → 14`)
}

func TestScopes(t *testing.T) {
	checkValues(t, `
i, scale = 7, 2
squares = [i * i for i in range(3)]
def scaled(u, by=scale) = by * u
def late(u) = scale * u + i
def factorial(n) = 1 if n == 0 else n * factorial(n - 1)
def both(u) = u, -u
def twice(f, u) = f(f(u))
scale = 10
sum = sum(squares)
a, b = both(1)
a, b = b, a
report half = sum / 2`, `
		[i, sum, a, b] → [7, 5, -1, 1]
		[scaled(1), scaled(by=3, u=2)] → [2, 6]
		[late(i) for i in [1]] → [17]
		factorial(10) → 3628800
		twice(square, 3) → 81
		half * 2 → 5`)
}

func TestRandomNumbers(t *testing.T) {
	u, n := valueOf(t, "", "uniform(2, 4, 20000, seed=1)"), valueOf(t, "", "normal(5, 3, 20000, seed=1)")
	assert.InDelta(t, 3, stat.Mean(u.Values, nil), 0.02)
	assert.InDelta(t, 2/math.Sqrt(12), stat.StdDev(u.Values, nil), 0.02)
	assert.InDelta(t, 5, stat.Mean(n.Values, nil), 0.1)
	assert.InDelta(t, 3, stat.StdDev(n.Values, nil), 0.1)
	assert.InDelta(t, 0, stat.Correlation(u.Values, n.Values, nil), 0.03)
	checkValues(t, "", `
		all(uniform(0, 1, 5, seed=3) == uniform(0, 1, 5, seed=3)) → 1
		any(uniform(0, 1, 5, seed=3) == uniform(0, 1, 5, seed=4)) → 0
		any(normal(0, 1, 5) == normal(0, 1, 5)) → 0
		floor(uniform([0, 10], [1, 11], (2, 2))) → [[0, 10], [0, 10]]`)
}

// randomSum returns a sum of products of signed powers, with no more brackets than it needs, and its value.
func randomSum(r *rand.Rand, depth int) (text string, total float64) {
	for term := range 1 + r.IntN(3) {
		product := 1.0
		if term > 0 && r.IntN(2) == 0 {
			text, product = text+" - ", -1
		} else if term > 0 {
			text += " + "
		}
		for factor := range 1 + r.IntN(3) {
			v := float64(1 + r.IntN(4))
			piece := fmt.Sprint(v)
			if depth > 0 && r.IntN(3) == 0 {
				piece, v = randomSum(r, depth-1)
				piece = "(" + piece + ")"
			}
			if r.IntN(4) == 0 {
				piece, v = piece+" ** 2", v*v
			}
			if r.IntN(4) == 0 {
				piece, v = "-"+piece, -v
			}
			if factor > 0 && math.Abs(v) > 0.5 && r.IntN(2) == 0 {
				piece, v = " / "+piece, 1/v
			} else if factor > 0 {
				piece = " * " + piece
			}
			text, product = text+piece, product*v
		}
		total += product
	}
	return text, total
}

func TestPrecedenceOfRandomExpressions(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		text, want := randomSum(r, 2)
		assert.InDelta(t, want, valueOf(t, "", text).Values[0], 1e-9*max(1, math.Abs(want)), text)
	}
}
