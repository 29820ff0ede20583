package cli

import (
	"context"
	"os"

	"github.com/nlpx-go/nlpx/internal/atomicfile"
	"github.com/nlpx-go/nlpx/internal/slurm"
	"github.com/nlpx-go/nlpx/internal/sweep"
)

func (a *app) sweepOnSlurm(ctx context.Context, args *sweepArgs, s *sweep.Sweep) error {
	if err := atomicfile.Check(args.outPath); err != nil {
		return writeError("--out", args.outPath, err)
	}
	// The merge may replace only rows of this very sweep.
	if _, err := os.Stat(args.outPath); err == nil || s.Len() == 0 {
		out, err := s.Resume(args.outPath)
		if err == nil {
			err = out.Close()
		}
		if err != nil {
			return err
		}
		if out.Tally.Done == out.Tally.Total {
			a.logf("nlpx: %s is complete, so there is nothing to submit", args.outPath)
			return a.summarize(out.Tally)
		}
	}
	job := slurm.Job{Extension: ".csv", Fingerprint: s.Fingerprint(), Pieces: s.Len(), Inspect: sweepInspector(s)}
	if args.asJSON {
		job.Extension = ".jsonl"
	}
	return a.runOnSlurm(ctx, &args.cluster, clusterRun{
		Job: job, inputs: []string{args.model.path, args.scenarios, args.startPath}, out: args.outPath, asJSON: args.asJSON, unit: "rows",
	})
}

// sweepInspector leaves it to the shard's next task to say what is wrong with a damaged file.
func sweepInspector(s *sweep.Sweep) func(string) slurm.Contents {
	return func(path string) slurm.Contents {
		rows, total, err := sweep.Inspect(path)
		if err != nil || total == 0 {
			return slurm.Contents{}
		}
		return slurm.Contents{Pieces: rows, Complete: rows == total, Foreign: s.IsForeign(path)}
	}
}
