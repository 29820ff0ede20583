package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strconv"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nlpx-go/nlpx/internal/shard"
	"github.com/nlpx-go/nlpx/internal/slurm"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// clusterArgs is what a command line says about running on a cluster.
type clusterArgs struct {
	cmd             *cobra.Command
	on              bool
	shards, retries int
	sbatch          []string
}

// clusterFlags mean something only with --on.
var clusterFlags = []string{"shards", "sbatch", "retries"}

func (c *clusterArgs) bind(cmd *cobra.Command) {
	c.cmd, c.retries = cmd, 2
	f := cmd.Flags()
	f.Var(checked(&c.on, parseScheduler), "on", "run the shards on a cluster and merge them into --out; `SCHEDULER` is slurm")
	f.Var(checked(&c.shards, parseCount), "shards", fmt.Sprintf("with --on, divide the work into `N` tasks (default %d)", slurm.DefaultShards))
	f.Var(checked(&c.sbatch, func(text string) ([]string, error) {
		option, err := slurm.ParseOption(text)
		return append(c.sbatch, option), err
	}), "sbatch", "with --on, pass `OPTION` to sbatch, as in --sbatch=--time=30 (may repeat)")
	f.Var(checked(&c.retries, parseRetries), "retries", fmt.Sprintf("with --on, submit a lost shard again at most `N` times (default %d)", c.retries))
}

func parseScheduler(text string) (bool, error) {
	if text != "slurm" {
		return false, errors.New("give slurm; for any other scheduler use --shard and nlpx merge")
	}
	return true, nil
}

func parseRetries(text string) (int, error) {
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, errors.New("give a whole number, 0 or more")
	}
	return int(n), nil
}

// check refuses flags that do not go together, and an output that the shards cannot be kept beside.
func (c *clusterArgs) check(part shard.Shard, out string) error {
	if !c.on {
		if k := slices.IndexFunc(clusterFlags, c.cmd.Flags().Changed); k >= 0 {
			return fmt.Errorf("--%s is only for a cluster\n\tfix: add --on slurm; to run one shard here, use --shard I/N", clusterFlags[k])
		}
		return nil
	}
	switch {
	case part.Count > 0:
		return errors.New("--on slurm runs every shard, so it takes no --shard\n\tfix: give their number with --shards N")
	case out == "" || isStream(out):
		return errors.New("--on slurm needs a file for the result, as the shards are kept beside it\n\tfix: give --out FILE, in a folder that the nodes share")
	}
	return nil
}

// isStream reports whether a path exists, but is no file that another process could read again.
func isStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir() || path == "/dev/stdin"
}

// taskCommand is this command, less the flags that are for the submitting process.
func (a *app) taskCommand(cmd *cobra.Command) ([]string, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	command := []string{program, cmd.Name()}
	positional := slices.Clone(cmd.Flags().Args())
	err = cmd.Flags().ParseAll(a.Args, func(flag *pflag.Flag, value string) error {
		if !slices.Contains(clusterFlags, flag.Name) && !slices.Contains([]string{"on", "out", "json"}, flag.Name) {
			command = append(command, "--"+flag.Name+"="+value)
		}
		return nil
	})
	return slices.Concat(command, []string{"--"}, positional), err
}

// A clusterRun is the part of a run on a cluster that depends on the command.
type clusterRun struct {
	slurm.Job
	inputs []string
	out    string
	asJSON bool
	unit   string // of the pieces
}

// runOnSlurm ends as the merge of the shards does.
func (a *app) runOnSlurm(ctx context.Context, c *clusterArgs, r clusterRun) error {
	if k := slices.IndexFunc(r.inputs, isStream); k >= 0 {
		return fmt.Errorf("--on slurm: the tasks cannot read %s, which is not a plain file\n\tfix: save it in a folder that the nodes share", r.inputs[k])
	}
	err := slurm.Check()
	if err == nil {
		r.Command, err = a.taskCommand(c.cmd)
	}
	if err != nil {
		return fmt.Errorf("--on slurm: %w", err)
	}
	r.Folder, r.Shards, r.Retries, r.Options = r.out+".shards", c.shards, c.retries, c.sbatch
	r.Patience = time.Minute // for that long, NFS may remember that a file is missing
	r.Pause = time.Second
	display := a.newClusterDisplay(r.Pieces, r.unit)
	r.Progress, r.Logf = display.show, display.logf

	ctx, release := untilInterrupt(ctx)
	defer release()
	// Ctrl-C also ends the tee in "nlpx ... 2>&1 | tee log", and the tasks must still be cancelled.
	brokenPipe := make(chan os.Signal, 1)
	signal.Notify(brokenPipe, syscall.SIGPIPE)
	defer signal.Stop(brokenPipe)
	var verdict error
	r.Merge = func(paths []string) error {
		display.erase()
		err := a.merge(paths, r.out, r.asJSON)
		if errors.Is(err, errNotSolved) {
			verdict, err = err, nil
		}
		return err
	}
	err = slurm.Run(ctx, r.Job)
	display.erase()
	if errors.Is(err, slurm.ErrIncomplete) {
		a.complain(err)
		return errNotSolved
	}
	if fault, ok := errors.AsType[*slurm.Fault](err); ok && fault.ExitStatus == exitNoSolver {
		return fmt.Errorf("%w on a node: %w", solver.ErrUnavailable, err)
	}
	return cmp.Or(err, verdict)
}
