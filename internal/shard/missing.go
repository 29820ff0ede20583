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

// mostNamed is how many shards a message names one by one.
const mostNamed = 10

// Few lists them as shards of count, or is nil if they are too many to name one by one.
func (gaps Gaps) Few(count int) (shards []Shard) {
	if gaps.Len() > mostNamed {
		return nil
	}
	for _, gap := range gaps {
		for index := gap.First; index <= gap.Last; index++ {
			shards = append(shards, Shard{index, count})
		}
	}
	return shards
}

// Describe says that they are missing from count shards.
func (gaps Gaps) Describe(count int) string {
	var names []string
	for _, s := range gaps.Few(count) {
		names = append(names, s.String())
	}
	switch len(names) {
	case 0:
		return fmt.Sprintf("%d of the %d shards are missing: %v", gaps.Len(), count, gaps)
	case 1:
		return "shard " + names[0] + " is missing"
	}
	return "shards " + strings.Join(names, ", ") + " are missing"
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
