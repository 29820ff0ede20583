package spell

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNearest(t *testing.T) {
	known := []string{"sqrt", "sum", "sum_squares", "minimize", "maximize", "x"}
	for word, want := range map[string]string{
		"sqr": "sqrt", "smu": "sum", "sumsquare": "sum_squares", "maximze": "maximize",
		"MINIMIZE": "minimize", "X": "x", "y": "", "banana": "", "": "",
	} {
		got, ok := Nearest(word, known)
		assert.Equal(t, want, got, word)
		assert.Equal(t, want != "", ok, word)
	}
}

func TestDistance(t *testing.T) {
	assert.Equal(t, 3, distance([]rune("kitten"), []rune("sitting")))
	assert.Equal(t, 1, distance([]rune("λx"), []rune("xλ")))
	assert.Equal(t, 2, distance(nil, []rune("ab")))
}

func TestCompleted(t *testing.T) {
	flags := []string{"out", "max-iter", "seed", "set", "time-limit", "time-step"}
	for typed, want := range map[string]string{"output": "out", "max_iterations": "max-iter", "sede": "seed", "time": "", "m": "", "quiet": ""} {
		got, _ := Completed(typed, flags)
		assert.Equal(t, want, got, typed)
	}
}

func TestGuess(t *testing.T) {
	isKnown := func(word string) bool { return word == "max_iter" }
	for _, typed := range []string{"max_itre", "maxiter", "max_itter", "max_itor", "MAX-ITER"} {
		got, _ := Guess(typed, isKnown)
		assert.Equal(t, "max_iter", got, typed)
	}
	_, found := Guess("iterations", isKnown)
	assert.False(t, found)
}
