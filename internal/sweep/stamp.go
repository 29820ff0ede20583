// Package sweep solves a model for each row of a scenario file, and keeps the
// results in files that can be resumed and merged. docs/sweeps.md describes them.
//
// A result is one line, and says itself which sweep it belongs to. Lines are
// written in order, so whatever survives a kill is the first part of the whole.
package sweep

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"strings"

	"github.com/nlpx-go/nlpx/internal/shard"
)

// format is the version of stored rows. It rises only when an older nlpx would misread them.
const format = 1

// A stamp is what all the rows of one file have in common.
type stamp struct {
	fingerprint string
	rows        int // of the whole sweep
	shard       shard.Shard
}

// size returns the number of rows that the file has when it is complete.
func (s stamp) size() int { return s.shard.Size(s.rows) }

// shardText is empty for a whole sweep.
func (s stamp) shardText() string {
	if s.shard.Count <= 1 {
		return ""
	}
	return s.shard.String()
}

// A fingerprint has a part for each of these, so that a refusal can say what changed.
var fingerprintParts = [...]string{theModel, "the data", "the scenarios", theOptions}

const theModel, theOptions = "the model", "the options"

// differences names what went into only one of two fingerprints.
func differences(a, b string) string {
	first, second := strings.Split(a, "-"), strings.Split(b, "-")
	var names []string
	for i, name := range fingerprintParts {
		if i >= min(len(first), len(second)) || first[i] != second[i] {
			names = append(names, name)
		}
	}
	return strings.Join(names, " and ")
}

// differInRowsOnly reports whether two fingerprints differ, but in neither the model nor the options.
func differInRowsOnly(a, b string) bool {
	names := differences(a, b)
	return names != "" && !strings.Contains(names, theModel) && !strings.Contains(names, theOptions)
}

// A digest is one part of a fingerprint.
type digest struct{ hash.Hash }

func newDigest() digest { return digest{sha256.New()} }

func (d digest) add(texts ...string) {
	for _, text := range texts {
		fmt.Fprintf(d, "%d:%s", len(text), text)
	}
}

// String is short, since every row repeats it. It guards against accidents, not forgery.
func (d digest) String() string { return hex.EncodeToString(d.Sum(nil)[:5]) }
