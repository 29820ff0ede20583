package sweep

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"github.com/nlpx-go/nlpx/internal/shard"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A Set is the files of all shards of one sweep, open for merging.
type Set struct {
	shards map[int]*reader // by index
	first  *reader
}

// OpenSet takes the files in any order. It refuses those of different sweeps
// and a shard that comes twice, and names each that is missing or incomplete.
func OpenSet(paths []string) (*Set, error) {
	s := &Set{shards: map[int]*reader{}}
	if err := s.open(paths); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Set) open(paths []string) error {
	var empty []string
	for _, path := range paths {
		r, err := openReader(path)
		if err != nil {
			return &graph.Diagnostic{Cause: "cannot merge: " + err.Error(), Fix: "give the files that nlpx sweep --shard wrote, as it wrote them"}
		}
		if r.rows == 0 {
			empty = append(empty, path)
			r.close()
		} else if err := s.add(r); err != nil {
			r.close()
			return err
		}
	}
	if s.first == nil {
		return faultf("run the shards, and merge when they have ended", "there are no rows in %s", listed(empty, len(empty)))
	}
	return s.checkComplete(empty)
}

func faultf(fix, format string, args ...any) error {
	return &graph.Diagnostic{Cause: fmt.Sprintf(format, args...), Fix: fix}
}

func (s *Set) add(r *reader) error {
	if s.first == nil {
		s.first = r
	}
	const oneRun = "give the shards of one run, whose commands differ only in --shard I and --out"
	switch first, twin := s.first, s.shards[r.shard.Index]; {
	case r.fingerprint != first.fingerprint:
		return faultf(oneRun, "%s and %s are of different sweeps: they differ in %s", first.name, r.name, differences(first.fingerprint, r.fingerprint))
	case r.isCSV() != first.isCSV():
		return faultf(oneRun, "%s is %v, but %s is %v", first.name, first.form, r.name, r.form)
	case r.header != first.header || r.rows != first.rows:
		return faultf(oneRun, "%s and %s differ in their columns or their number of scenarios", first.name, r.name)
	case r.shard.Count != first.shard.Count:
		return faultf(oneRun, "%s is shard %v, but %s is shard %v", first.name, first.shard, r.name, r.shard)
	case twin != nil:
		return faultf("give each shard once", "shard %v is given twice, as %s and as %s", r.shard, twin.name, r.name)
	}
	s.shards[r.shard.Index] = r
	return nil
}

func (s *Set) count() int { return max(1, s.first.shard.Count) }

func (s *Set) checkComplete(empty []string) error {
	var faults []error
	if err := s.checkPresent(empty); err != nil {
		faults = append(faults, err)
	}
	for _, index := range slices.Sorted(maps.Keys(s.shards)) {
		r := s.shards[index]
		done, err := r.done()
		if err != nil {
			return damaged(r.name, err)
		}
		if done < r.size() {
			faults = append(faults, fmt.Errorf("shard %v is incomplete: %s has %d of its %d rows, and lacks those from scenario %d on",
				r.shard, r.name, done, r.size(), r.shard.Piece(done)))
		}
	}
	if faults == nil {
		return nil
	}
	return faultf("give all the files, or run the sweep again with each such --shard and its --out, which goes on where it stopped", "%v", errors.Join(faults...))
}

// checkPresent does not miss a shard that has no rows, as some have if there are more shards than scenarios.
func (s *Set) checkPresent(empty []string) error {
	gaps := shard.Missing(slices.Collect(maps.Keys(s.shards)), min(s.count(), s.first.rows))
	if gaps == nil {
		return nil
	}
	text := gaps.Describe(s.count())
	if empty != nil {
		text += "; there are no rows in " + listed(empty, len(empty))
	}
	return errors.New(text)
}

func damaged(path string, err error) error {
	return faultf("delete that line and those below it, and run its sweep again", "%s is damaged: %v", path, err)
}

// IsCSV reports whether the files are CSV and not JSON Lines. The merged rows are of the same form.
func (s *Set) IsCSV() bool { return s.first.isCSV() }

// CheckReplaces refuses a path whose file has anything that the merged rows do not.
func (s *Set) CheckReplaces(path string) error {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	r, err := openReader(path)
	if err == nil {
		defer r.close()
		if r.rows == 0 || r.fingerprint == s.first.fingerprint {
			return nil
		}
	}
	return faultf("give another --out, or delete the file", "will not overwrite %s: it does not hold the results of this sweep", path)
}

// Merge writes, a row at a time, what the sweep would have written without shards. It can be called once.
func (s *Set) Merge(w io.Writer) (Tally, error) {
	whole := stamp{fingerprint: s.first.fingerprint, rows: s.first.rows}
	tally, out := Tally{Total: whole.rows}, bufio.NewWriter(w)
	if s.IsCSV() {
		fmt.Fprintln(out, s.first.header)
	}
	for scenario := range whole.rows {
		r := s.shards[scenario%s.count()]
		row, body, err := r.next()
		if err == nil && r.row == r.size() && r.ahead != nil {
			err = fmt.Errorf("line %d: it follows the last row", r.lines+1)
		}
		if err != nil {
			return tally, damaged(r.name, err)
		}
		if _, err := out.Write(r.line(whole, scenario, body)); err != nil {
			return tally, err
		}
		tally.add(scenario, row.status)
	}
	return tally, out.Flush()
}

// Close closes the files.
func (s *Set) Close() {
	for _, r := range s.shards {
		r.close()
	}
}
