package sweep

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/nlpx-go/nlpx/internal/filelock"
)

const startAfresh = "give another --out, or delete the file to start afresh"

// SolveApart is the way to solve some rows again, as a file's rows never change.
const SolveApart = "put those rows in a table of their own, and sweep it with another --out"

// Resume opens a file to add the rows that it lacks, and keeps other runs out
// of it. It creates one that does not exist, and changes none that it refuses.
func (s *Sweep) Resume(path string) (*Output, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return s.openDevice(path)
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, unwritable(path, err)
	}
	out := s.Stream(file)
	out.path, out.close = path, func() error { return errors.Join(file.Sync(), file.Close()) }
	if err = filelock.Claim(file); err != nil {
		err = faultf("wait for that run to end, or give another --out", "another run is writing %s", path)
	} else {
		err = s.recover(file, out)
	}
	if err != nil {
		_ = file.Close() // nothing was written
		return nil, err
	}
	return out, nil
}

func (s *Sweep) openDevice(path string) (*Output, error) {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return nil, unwritable(path, err)
	}
	out := s.Stream(file)
	out.close = file.Close
	return out, nil
}

func unwritable(path string, err error) error { return cannotWrite("give another path", path, err) }

func cannotWrite(fix, path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		err = errors.New("its folder does not exist")
	} else if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return faultf(fix, "cannot write %s: %v", path, err)
}

// recover counts the rows of a file, and cuts off a line that a kill has torn.
func (s *Sweep) recover(file *os.File, out *Output) error {
	r, err := newReader(file)
	if err != nil {
		return faultf(startAfresh, "will not overwrite %s: %v", r.name, err)
	}
	if r.rows > 0 && s.stream != nil {
		return faultf(startAfresh, "cannot resume %s: %v", r.name, s.stream)
	}
	if err := s.checkSame(r); err != nil {
		fix := "run the command as it was, on the files as they were; or " + startAfresh
		if r.rows > 0 && differInRowsOnly(r.fingerprint, s.stamp.fingerprint) {
			fix += "\n\tif you mended rows that failed, the others stand: " + SolveApart
		}
		return faultf(fix, "cannot resume %s: %v", r.name, err)
	}
	for r.ahead != nil {
		row, _, err := r.next()
		if err != nil {
			return damaged(r.name, err)
		}
		out.Tally.add(row.scenario, row.status)
	}
	out.hasHeader = r.isCSV()
	due, _ := s.form.frame(s.stamp, s.stamp.shard.Piece(r.row))
	if s.form.isCSV() && !out.hasHeader {
		due = s.form.header
	}
	if !couldStart(r.torn, due) {
		if r.lines == 0 {
			return faultf(startAfresh, "will not overwrite %s: it does not hold the results of this sweep", r.name)
		}
		return damaged(r.name, fmt.Errorf("line %d: %w", r.lines+1, errNotARow))
	}
	if len(r.torn) > 0 {
		if err := file.Truncate(r.end); err != nil {
			return unwritable(r.name, err)
		}
	}
	_, err = file.Seek(r.end, io.SeekStart)
	return err
}

func (s *Sweep) checkSame(r *reader) error {
	hasRows := r.rows > 0
	switch {
	case !hasRows && r.lines == 0:
	case r.isCSV() != s.form.isCSV():
		return fmt.Errorf("it holds %v, and this run writes %v", r.form, s.form)
	case hasRows && r.fingerprint != s.stamp.fingerprint:
		return fmt.Errorf("%s changed since it was written", differences(s.stamp.fingerprint, r.fingerprint))
	case hasRows && r.stamp != s.stamp:
		return fmt.Errorf("it holds shard %v, and this run is shard %v", r.shard, s.stamp.shard)
	case r.header != s.form.header:
		return errors.New("its columns are not those of this sweep")
	}
	return nil
}
