// Package shard divides numbered pieces of work, such as the rows of a sweep
// or the runs of a multistart, among processes that do not talk to each other.
package shard

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A Shard is every Count-th piece from the piece Index on. The zero value is all of them.
type Shard struct{ Index, Count int }

// Parse reads I/N. Its errors suit a flag: they do not repeat the text.
func Parse(text string) (Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.ParseUint(strings.TrimSpace(first), 10, 31)
	count, countErr := strconv.ParseUint(strings.TrimSpace(second), 10, 31)
	switch {
	case indexErr != nil || countErr != nil || count == 0:
		return Shard{}, errors.New("give I/N, such as 0/4 for the first of four shards")
	case index >= count:
		return Shard{}, fmt.Errorf("shards count from 0, so the last of %d is %d/%d", count, count-1, count)
	}
	return Shard{int(index), int(count)}, nil
}

// String returns I/N, which is 0/1 for the zero value.
func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.stride()) }

// Has reports whether piece k belongs to the shard.
func (s Shard) Has(k int) bool { return k%s.stride() == s.Index }

// Size returns how many of the pieces from 0 to total-1 belong to the shard.
func (s Shard) Size(total int) int {
	if total <= s.Index {
		return 0
	}
	return (total-s.Index-1)/s.stride() + 1
}

// Piece returns the number, among all pieces, of the shard's i-th.
func (s Shard) Piece(i int) int { return s.Index + i*s.stride() }

func (s Shard) stride() int { return max(s.Count, 1) }
