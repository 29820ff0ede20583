package shard

import (
	"fmt"
	"slices"
	"strings"
)

// A Gap is the shards from First to Last.
type Gap struct{ First, Last int }

// Gaps is the shards that are missing, in order.
type Gaps []Gap

// Missing returns which of count shards are not among those present.
func Missing(present []int, count int) (gaps Gaps) {
	next := 0
	for _, index := range append(slices.Sorted(slices.Values(present)), count) {
		if index > next {
			gaps = append(gaps, Gap{next, index - 1})
		}
		next = index + 1
	}
	return gaps
}

// Len counts the shards.
func (gaps Gaps) Len() (n int) {
	for _, gap := range gaps {
		n += gap.Last - gap.First + 1
	}
	return n
}

// String names them all as sbatch's --array does: 1,4-6.
func (gaps Gaps) String() string {
	var words []string
	for _, gap := range gaps {
		word := fmt.Sprint(gap.First)
		if gap.Last > gap.First {
			word += fmt.Sprint("-", gap.Last)
		}
		words = append(words, word)
	}
	return strings.Join(words, ",")
}
