// Package slurm runs the shards of a command as a job array, and sees them
// through. It needs sbatch, squeue, scancel and a folder that the nodes share,
// but no accounting: a shard's file says whether it is complete, and the queue
// only whether a task may still write to it.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"
)

// maxShards is the most that Slurm's MaxArraySize can allow.
const maxShards = 4_000_001

// A Job is a command that takes --shard I/N and --out FILE.
type Job struct {
	// Command is the program, its subcommand, and the other arguments.
	Command []string
	// Folder keeps the shards, whose names end in Extension.
	Folder, Extension string
	// Fingerprint differs between jobs whose shards must not be mixed.
	Fingerprint string
	// Pieces is the number of rows or runs, which is at least 1.
	Pieces int
	// Shards is cut down to Pieces. Zero means as in an earlier run, or else a default.
	Shards int
	// Retries is how often each lost shard is submitted again.
	Retries int
	// Options go to sbatch. Each comes from [ParseOption].
	Options []string
	// Patience is how long a task's files may take to appear after it has ended.
	Patience time.Duration
	// Pause is the first between two looks at the queue. It grows with the run, to spare the controller.
	Pause time.Duration

	// Inspect looks into a shard's file, which may be missing.
	Inspect func(path string) Contents
	// Merge gets the complete shards. If it succeeds the folder is removed.
	Merge func(paths []string) error
	// Progress is called after each look at the queue, and Logf on each event.
	Progress func(Progress)
	Logf     func(format string, args ...any)
}

// Contents is what a shard's file holds.
type Contents struct {
	Pieces int
	// Complete says that the shard's work is over, and Foreign that its task found other inputs than the job's.
	Complete, Foreign bool
}

// Progress counts the shards in each state, and the pieces that are done.
type Progress struct {
	Complete, Running, Waiting, Pieces int
	// Reason is why one of the waiting shards waits, in Slurm's word, if it gives one.
	Reason string
}

// ErrIncomplete says that a run was interrupted or used up its retries. The same job can go on from there.
var ErrIncomplete = errors.New("the run is not complete")

// A Fault is a shard's failure that another attempt would repeat.
type Fault struct {
	Shard, ExitStatus int
	log               string
}

func (f *Fault) Error() string {
	return fmt.Sprintf("shard %d failed with exit status %d, which another attempt would not change\n%s", f.Shard, f.ExitStatus, f.log)
}

// Run submits the shards that are not yet complete, waits for them and merges
// them. If ctx ends or a shard has a [Fault], it cancels the tasks.
func Run(ctx context.Context, job Job) error {
	if min(job.Shards, job.Pieces) > maxShards {
		return fmt.Errorf("no job array has more than %d tasks; give fewer --shards", maxShards)
	}
	f, err := openFolder(ctx, &job)
	if err != nil {
		return err
	}
	w := &watcher{Job: &job, folder: f, shards: make([]shard, f.Shards)}
	if err = w.watch(ctx); err == nil {
		err = w.merge()
	} else {
		err = w.cancel(ctx, err)
	}
	_ = f.lock.Close() // NFS cannot remove a folder with an open file
	if w.disposable {
		if err := os.RemoveAll(f.path); err != nil {
			job.Logf("warning: %s is no longer needed, but remains: %v", job.Folder, err)
		}
	}
	return err
}

func (w *watcher) merge() error {
	paths := make([]string, len(w.shards))
	for i := range paths {
		paths[i] = w.folder.shard(i)
	}
	if err := w.Merge(paths); err != nil {
		return fmt.Errorf("%w\n\tthe shards are kept in %s", err, w.Folder)
	}
	w.disposable = true
	return nil
}

// cancel ends the tasks, and adds to the cause how to go on.
func (w *watcher) cancel(ctx context.Context, cause error) error {
	if ctx.Err() != nil {
		w.Logf("cancelling the tasks")
		cause = fmt.Errorf("%w: it was interrupted", ErrIncomplete)
	}
	if err := scancel(ctx, w.folder.Name); err != nil {
		return errors.Join(cause, err)
	}
	awaitEnd(context.WithoutCancel(ctx), w.folder.Name, w.Pause)
	if w.disposable = !w.submitted && !w.folder.resumed; w.disposable {
		return cause
	}
	return fmt.Errorf("%w\n\tany tasks left are cancelled; the same command goes on from what is in %s", cause, w.Folder)
}
