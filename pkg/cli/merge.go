package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/spf13/cobra"
)

func (a *app) mergeCommand() *cobra.Command {
	var (
		out    string
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "merge FILE...",
		Short: "Join the shards of a multistart or a sweep",
		Long: `Join the files that --shard wrote into the result that one command would have
given. It needs neither the model nor a solver, and names any shard that is missing.`,
		Example: `  nlpx solve packing.nlpx --best-of 1000 --shard 0/2 --out part-0.json
  nlpx solve packing.nlpx --best-of 1000 --shard 1/2 --out part-1.json
  nlpx merge part-*.json --out best.json`,
		Args: func(cmd *cobra.Command, paths []string) error {
			if len(paths) == 0 {
				return usageError(cmd, errors.New("merge takes the files of all shards, and was given none"))
			}
			return nil
		},
		RunE: func(_ *cobra.Command, paths []string) error { return a.merge(paths, out, asJSON) },
	}
	cmd.Flags().SortFlags = false
	addJSONFlag(cmd, &asJSON)
	cmd.Flags().Var(checked(&out, parseName), "out", "write the whole result to `FILE`, as the command that made the shards would")
	return cmd
}

// merge joins the shards of a multistart or of a sweep. It leaves them as they are.
func (a *app) merge(paths []string, out string, asJSON bool) error {
	toStdout := a.isStdout(out)
	if toStdout {
		out = ""
	}
	if slices.ContainsFunc(paths, func(path string) bool { return samePath(out, path) }) {
		return writeError("--out", out, errors.New("it is one of the files to merge"))
	}
	if !areOfSweep(paths) {
		return a.mergeBestOf(paths, out, asJSON || toStdout)
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
			return fmt.Errorf("%s is a pipe, but the end of a sweep's shard is checked before its rows are read; save it as a plain file", path)
		}
	}
	return a.mergeSweep(paths, out, asJSON)
}
