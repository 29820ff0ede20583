package cli

import (
	"fmt"
	"io"
	"os"

	"github.com/nlpx-go/nlpx/internal/atomicfile"
	"github.com/nlpx-go/nlpx/internal/sweep"
)

// areOfSweep lets no empty file decide, as a shard of either kind may have left it.
func areOfSweep(paths []string) bool {
	recognized := 0
	for _, path := range paths {
		if sweep.Recognize(path) {
			if info, err := os.Stat(path); err == nil && info.Size() > 0 {
				return true
			}
			recognized++
		}
	}
	return recognized == len(paths) && extension(paths[0]) != ".json"
}

// mergeSweep joins the shards of a sweep, in the form that they have.
func (a *app) mergeSweep(paths []string, out string, asJSON bool) error {
	set, err := sweep.OpenSet(paths)
	if err != nil {
		return err
	}
	defer set.Close()
	if asJSON, err = sweepWritesJSON(out, asJSON || extension(out) == "" && !set.IsCSV()); err != nil {
		return err
	}
	if asJSON == set.IsCSV() {
		form, suffix := "JSON Lines", ".jsonl"
		if set.IsCSV() {
			form, suffix = "CSV", ".csv"
		}
		return fmt.Errorf("the shards are %s, and merge keeps their form; give --out FILE%s, or no flag", form, suffix)
	}
	var tally sweep.Tally
	var mergeErr error
	merge := func(w io.Writer) error {
		tally, mergeErr = set.Merge(w)
		return mergeErr
	}
	if out == "" {
		err = merge(a.Stdout)
	} else if err = set.CheckReplaces(out); err == nil {
		err = writeError("--out", out, atomicfile.Write(out, merge))
	}
	if mergeErr != nil {
		return mergeErr
	}
	if err != nil {
		return err
	}
	return a.summarize(tally)
}
