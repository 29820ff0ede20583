package cli

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/resultfile"
	"github.com/nlpx-go/nlpx/internal/shard"
)

// mergeBestOf ends as the solve would have, with its output and its error.
func (a *app) mergeBestOf(paths []string, out string, asJSON bool) error {
	if err := checkPath(out, "", ".json", ".csv", ".xlsx"); err != nil {
		return writeError("--out", out, err)
	}
	g := gathering{files: map[int]shardFile{}}
	var faults []error
	for _, path := range paths {
		faults = append(faults, g.add(path))
	}
	if err := errors.Join(append(faults, g.checkComplete())...); err != nil {
		return err
	}
	outcome, solveErr := g.merger.Result()
	if !isWorthKeeping(outcome, solveErr) {
		return solveErr
	}
	for _, f := range g.inOrder() {
		if f.part.Err != nil && solveErr == nil {
			a.logf("nlpx: warning: every run of shard %v broke off: %v\n\tfix: if its machine was at fault, %s", f.part.Shard, f.part.Err, f.remake())
		}
	}
	g.result.Outcome = outcome
	err := errors.Join(solveErr, a.deliver(&solveArgs{outPath: out, asJSON: asJSON}, &g.result))
	if err == nil && !outcome.Status.OK() {
		return errNotSolved
	}
	return err
}

// A gathering takes in the shards of a multistart, one file at a time.
type gathering struct {
	first  *shardFile
	files  map[int]shardFile // by index
	merger engine.Merger
	// result has the names of the best shard so far, and the times of the slowest.
	result resultfile.Result
}

func readShard(path string) (*resultfile.Result, error) {
	content, err := data.ReadFile(path)
	if err != nil {
		return nil, data.WithPathAdvice(err, data.CheckGivenPath)
	}
	r, err := resultfile.ReadShard(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func (g *gathering) add(path string) error {
	r, err := readShard(path)
	if err != nil {
		return err
	}
	f := shardFile{path, r.Outcome.Part, r.Origin}
	if g.first == nil {
		g.first = &f
	}
	if err := g.first.checkSibling(f); err != nil {
		return err
	}
	if twin, ok := g.files[f.part.Shard.Index]; ok {
		return fmt.Errorf("shard %v is given twice, as %s and as %s\n\tfix: give each shard once", f.part.Shard, twin.path, path)
	}
	g.files[f.part.Shard.Index] = f
	all := &g.result
	all.Read, all.Compile, all.Total = max(all.Read, r.Read), max(all.Compile, r.Compile), max(all.Total, r.Total)
	if g.merger.Add(r.Outcome) {
		all.Model, all.SolverName = r.Model, r.SolverName
	}
	return nil
}

func (f shardFile) checkSibling(other shardFile) error {
	const fix = "give the shards of one solve, whose commands differ only in the I of --shard I/K and in --out"
	switch differing := differingInputs(f.origin.Inputs, other.origin.Inputs); {
	case differing != "":
		return fmt.Errorf("%s and %s are of different solves: they differ in %s\n\tfix: %s", f.path, other.path, differing, fix)
	case f.part.Shard.Count != other.part.Shard.Count:
		return fmt.Errorf("%s is shard %v, but %s is shard %v\n\tfix: %s", f.path, f.part.Shard, other.path, other.part.Shard, fix)
	case f.part.Rules != other.part.Rules:
		return fmt.Errorf("%s and %s disagree on the number or the order of the runs\n\tfix: make all shards with one release of nlpx", f.path, other.path)
	}
	return nil
}

func (g *gathering) inOrder() []shardFile {
	byIndex := func(a, b shardFile) int { return a.part.Shard.Index - b.part.Shard.Index }
	return slices.SortedFunc(maps.Values(g.files), byIndex)
}

// checkComplete names each shard that is missing or was interrupted. One that
// ran out of time is complete: it did what its command asked.
func (g *gathering) checkComplete() error {
	if g.first == nil {
		return nil
	}
	var faults []error
	for _, f := range g.inOrder() {
		if f.part.Interrupted {
			faults = append(faults, fmt.Errorf("%s: shard %v was interrupted\n\tfix: %s", f.path, f.part.Shard, f.remake()))
		}
	}
	if gaps := shard.Missing(slices.Collect(maps.Keys(g.files)), g.first.part.Shard.Count); gaps != nil {
		faults = append(faults, g.first.missingError(gaps))
	}
	return errors.Join(faults...)
}
