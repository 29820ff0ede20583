package sweep

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/lang"
)

// findings are what only a look at every row can tell.
type findings struct {
	fingerprint string
	beyondASCII bool
}

// survey goes through the rows of all shards, and the files that they name.
func (s *Sweep) survey() (found findings, err error) {
	model, files, scenarios := newDigest(), fileDigest{newDigest(), map[string]string{}}, newDigest()
	text, _ := data.Decode(s.config.Model, s.source) // it has been loaded
	model.add(text)
	for _, file := range s.base.files {
		files.addFile(file.path)
	}
	scenarios.add(s.records.Header()...)
	filesOf := s.dataFiles()
	err = s.records.Each(func(_ int, r data.Record) bool {
		scenarios.add(fmt.Sprint(r.Err() == nil))
		for i, c := range s.columns {
			cell, isNumber := c.input(r, i)
			scenarios.add(cell)
			found.beyondASCII = found.beyondASCII || isBeyondASCII(cell)
			if c.kind == parameter && !isNumber && !isList(cell) {
				files.addFile(s.pathOf(cell))
			}
		}
		for _, path := range filesOf(r) {
			files.addFile(path)
		}
		return true
	})
	found.fingerprint = fmt.Sprintf("%v-%v-%v-%v", model, files, scenarios, s.optionsDigest())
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

// dataFiles returns a function for rows in order, which tells the files that
// the model reads for each. It may leave out those of the row before.
func (s *Sweep) dataFiles() func(data.Record) []string {
	last, evident := s.base.settings, s.filesAreEvident()
	return func(r data.Record) (paths []string) {
		settings, err := s.settings(r)
		if err != nil || slices.Equal(settings, last) {
			return nil
		}
		last = settings
		if evident {
			for _, set := range settings {
				paths = append(paths, s.pathOf(set.Value))
			}
			return paths
		}
		if mayRead(s.source, settings) {
			m, _ := s.load(settings) // a fault is the row's, and is recorded in its turn
			for _, file := range m.files {
				paths = append(paths, file.path)
			}
		}
		return paths
	}
}

func mayRead(source []byte, settings []lang.Setting) bool {
	const word = "read"
	text, _ := data.Decode("", source)
	return strings.Contains(text, word) || slices.ContainsFunc(settings, func(set lang.Setting) bool { return strings.Contains(set.Value, word) })
}

// filesAreEvident reports whether each constant of a row is a path that goes to
// read as it is, and the model computes no other. Then it need not be run to list them.
func (s *Sweep) filesAreEvident() bool {
	unread := map[string]bool{}
	for _, set := range s.base.settings {
		unread[set.Value] = true
	}
	distinct := len(unread) == len(s.base.settings)
	for _, file := range s.base.files {
		if file.fromCell {
			unread[file.given] = false
		} else if !bytes.Contains(s.source, []byte(file.given)) {
			return false
		}
	}
	return distinct && s.base.settings != nil && !slices.Contains(slices.Collect(maps.Values(unread)), true)
}

// A fileDigest takes in the contents of files, and not their paths.
type fileDigest struct {
	digest
	recent map[string]string // by path
}

func (d fileDigest) addFile(path string) {
	const mostRecent = 4096
	sum, known := d.recent[path]
	if !known {
		if len(d.recent) == mostRecent {
			clear(d.recent)
		}
		sum = sumOf(path)
		d.recent[strings.Clone(path)] = sum
	}
	d.add(sum)
}

// sumOf is empty for what cannot be read, or could be read only once.
func sumOf(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	d := newDigest()
	if _, err := io.Copy(d, file); err != nil {
		return ""
	}
	return string(d.Sum(nil))
}

// optionsDigest takes in all that can change a result. An option that is added
// later must leave it as it is while unset, or older files could not be resumed.
func (s *Sweep) optionsDigest() digest {
	d, o := newDigest(), s.config.Options
	d.add(s.config.Solver, fmt.Sprint(o.Tolerance, o.MaxIterations, int64(o.TimeLimit), o.BestOf, o.Seed), string(s.start))
	set := map[string]string{}
	for _, setting := range s.config.Set {
		set[setting.Name] = setting.Value
	}
	for _, pairs := range []map[string]string{o.Native, set} {
		d.add(fmt.Sprint(len(pairs)))
		for _, key := range slices.Sorted(maps.Keys(pairs)) {
			d.add(key, pairs[key])
		}
	}
	d.add(slices.Compact(slices.Sorted(slices.Values(s.config.Labels)))...)
	return d
}
