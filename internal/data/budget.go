package data

import "github.com/nlpx-go/nlpx/internal/limits"

// A budget counts what the reading of one file builds.
type budget struct {
	name           string
	entries, terms float64
}

// add counts entries, which are numbers and cells, and terms, which are rows and the items of lists.
func (b *budget) add(entries, terms float64) error {
	b.entries, b.terms = b.entries+entries, b.terms+terms
	if err := within(limits.Entries, b.entries, b.name); err != nil {
		return err
	}
	const entryBytes, termBytes = 20, 300 // roughly, with the room that growing slices take
	return within(limits.Memory, entryBytes*b.entries+termBytes*b.terms, b.name)
}

func within(limit *limits.Limit, count float64, subject string) error {
	if count <= float64(limit.Max()) {
		return nil
	}
	return refused(limit.Refuse(subject, "keep only the data that the model uses"))
}

func refused(r *limits.Refusal) error { return faultf(r.Fix, "%s", r.Cause) }
