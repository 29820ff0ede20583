package sweep

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/nlpx-go/nlpx/internal/data"
)

// findings are what only a look at every row can tell.
type findings struct {
	fingerprint string
	beyondASCII bool
	// doomed has the rows of this shard that cannot be solved, and firstFault the reason for one.
	doomed     numberList
	firstFault error
	// stream is the fault of a data file that the fingerprint could not take in.
	stream error
}

// survey goes through the rows of all shards, and the files that they name.
//
// Stored files depend on what it takes into the fingerprint. For each row that is its
// cells, the files that its model reads in their order, and those that its parameters get.
func (s *Sweep) survey() (found findings, err error) {
	model, files, scenarios := newDigest(), newDigest(), newDigest()
	text, _ := data.Decode(s.config.Model, s.source) // it has been loaded
	model.add(text)
	for _, c := range s.columns {
		scenarios.add(c.header, strconv.FormatBool(c.kind == label)) // whether by --label or by a guess
	}
	sums := fileSums{recent: map[string]fileSum{}}
	readBy := s.modelData(&sums)
	err = s.records.Each(func(k int, r data.Record) bool {
		read := readBy(r)
		files.add(read.sum)
		scenarios.add(strconv.FormatBool(r.Err() == nil))
		fault := cmp.Or(r.Err(), read.err)
		for i, c := range s.columns {
			cell, isNumber := c.input(r, i)
			scenarios.add(cell)
			found.beyondASCII = found.beyondASCII || isBeyondASCII(cell)
			switch {
			case isNumber, c.kind != parameter && c.kind != entry, c.kind == parameter && isList(cell):
			case c.kind == parameter && s.namesFile(cell):
				given := sums.of(s.pathOf(cell))
				files.add(given.sum)
				fault = cmp.Or(fault, given.err)
			default:
				_, notNumber := r.Number(i)
				fault = cmp.Or(fault, notNumber)
			}
		}
		if fault != nil && s.config.Options.Shard.Has(k) {
			found.doomed.add(k)
			found.firstFault = cmp.Or(found.firstFault, fault)
		}
		return true
	})
	found.fingerprint, found.stream = fmt.Sprintf("%v-%v-%v-%v", model, files, scenarios, s.optionsDigest()), sums.stream
	return found, err
}

func isBeyondASCII(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}

// input returns a cell as results repeat it: a number in the usual form, and all else as it is.
func (c column) input(r data.Record, i int) (cell string, isNumber bool) {
	if c.kind != label && c.kind != text {
		if v, err := r.Number(i); err == nil {
			return numberText(v), true
		}
	}
	return r.Text(i), false
}

// optionsDigest takes in all that can change a result. An option that is added
// later must leave it as it is while unset, or older files could not be resumed.
func (s *Sweep) optionsDigest() digest {
	d, o := newDigest(), s.config.Options
	d.add(s.config.Solver, fmt.Sprint(o.Tolerance, o.MaxIterations, int64(o.TimeLimit), o.BestOf, o.Seed), string(s.start))
	set := map[string]string{}
	for _, setting := range s.config.Set {
		set[setting.Name] = setting.Value
		if slices.ContainsFunc(s.base.files, func(file dataFile) bool { return file.given == setting.Value && !file.literal }) {
			set[setting.Name] = "" // its contents count, and not its path
		}
	}
	for _, pairs := range []map[string]string{o.Native, set} {
		d.add(fmt.Sprint(len(pairs)))
		for _, key := range slices.Sorted(maps.Keys(pairs)) {
			d.add(key, pairs[key])
		}
	}
	return d
}
