package cli

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/nlpx-go/nlpx/internal/resultfile"
	"github.com/nlpx-go/nlpx/internal/shard"
	"github.com/nlpx-go/nlpx/internal/slurm"
)

// checkCluster says why a solve cannot run where its flags ask.
func (a *app) checkCluster(s *solveArgs) error {
	if err := s.cluster.check(s.options.Shard, s.outPath); err != nil || !s.cluster.on {
		return err
	}
	if s.reportPath != "" {
		return errors.New("--report cannot be made from shards\n\tfix: leave it out, and afterwards solve with --start and --report from the result")
	}
	return a.checkDivisible(s)
}

func (a *app) solveOnSlurm(ctx context.Context, s *solveArgs, c *compiled) error {
	asShard := *s
	asShard.options.Shard = shard.Shard{Count: 1}
	origin, err := a.originOf(&asShard, c)
	if err != nil {
		return err
	}
	// The time limit counts here, or more time would give the old shards back.
	fingerprint := sha256.Sum256(fmt.Appendf(nil, "%q %d", origin.Inputs, s.options.TimeLimit))
	return a.runOnSlurm(ctx, &s.cluster, clusterRun{
		Job:    slurm.Job{Extension: ".json", Fingerprint: fmt.Sprintf("%x", fingerprint), Pieces: s.options.BestOf, Inspect: bestOfInspector(origin)},
		inputs: append([]string{s.model.path, s.startPath}, c.dataFiles...),
		out:    s.outPath, asJSON: s.asJSON, unit: "runs",
	})
}

// bestOfInspector counts nothing of a shard that was interrupted, or whose solver broke off every run.
func bestOfInspector(origin resultfile.Origin) func(string) slurm.Contents {
	return func(path string) slurm.Contents {
		r, err := readShard(path)
		if err != nil || r.Outcome.Part.Interrupted || r.Outcome.Part.Err != nil {
			return slurm.Contents{}
		}
		changed := func(file string) bool { return r.Origin.Inputs[file] != origin.Inputs[file] }
		return slurm.Contents{
			Pieces: len(r.Outcome.Runs), Complete: true, Foreign: slices.ContainsFunc([]string{modelInput, dataInput, startInput}, changed),
		}
	}
}
