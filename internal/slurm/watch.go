package slurm

import (
	"context"
	"fmt"
	"os"
	"slices"
	"time"
)

const maxPause = 30 * time.Second

type phase int

const (
	unknown phase = iota // an earlier run may have a task for it
	due                  // to be submitted
	waiting
	running
	ended // and its files may be yet to appear
	done
	abandoned
)

type shard struct {
	phase    phase
	job      string // of the latest attempt
	attempts int    // by this run
	pieces   int
	endedAt  time.Time
	reason   string // why it waits, or was lost
}

// A watcher follows the shards of one run.
type watcher struct {
	*Job
	folder *folder
	shards []shard
	// submitted says that sbatch has worked, and blind that squeue has just failed.
	submitted, blind bool
	// disposable says that the folder has been merged, or never had a task.
	disposable bool
}

// watch returns nil once every shard is complete.
func (w *watcher) watch(ctx context.Context) error {
	if w.folder.resumed {
		w.Logf("going on from %s", w.Folder)
	}
	for began := time.Now(); ctx.Err() == nil; {
		queue := w.look(ctx)
		for i := range w.shards {
			if err := w.update(i, queue[i]); err != nil {
				return err
			}
		}
		if err := w.submit(ctx); err != nil {
			return err
		}
		w.Progress(w.progress())
		if len(w.in(done, abandoned)) == len(w.shards) {
			return w.losses()
		}
		select {
		case <-ctx.Done():
		case <-time.After(min(max(time.Since(began)/5, w.Pause), maxPause)):
		}
	}
	return ctx.Err()
}

// look reads the queue. A busy controller often fails to answer, which says nothing about the tasks.
func (w *watcher) look(ctx context.Context) map[int][]task {
	if !w.submitted && !w.folder.resumed {
		return nil
	}
	queue, err := squeue(ctx, w.folder.Name)
	if err != nil && !w.blind && ctx.Err() == nil {
		w.Logf("warning: %v\n\tthe tasks go on, and nlpx keeps asking", err)
	}
	w.blind = err != nil
	return queue
}

// update moves a shard on, given its tasks in the queue.
func (w *watcher) update(i int, tasks []task) error {
	s := &w.shards[i]
	if s.phase == done || s.phase == abandoned {
		return nil
	}
	var latest task
	live := slices.IndexFunc(tasks, task.live)
	if live >= 0 {
		latest, s.job = tasks[live], tasks[live].job
	} else if k := slices.IndexFunc(tasks, func(t task) bool { return t.job == s.job }); k >= 0 {
		latest = tasks[k]
	}
	status, exited := w.folder.exitStatus(i, s.job)
	file := w.Inspect(w.folder.shard(i))
	s.pieces = file.Pieces
	switch {
	case file.Complete && !file.Foreign && (exited || live < 0):
		s.phase = done
	case w.blind:
	case file.Foreign && s.phase == unknown && live < 0: // the change has been undone
		s.phase, s.pieces = due, 0
		return os.Remove(w.folder.shard(i))
	case file.Foreign:
		return fmt.Errorf("the model or its data changed while shard %d waited, or its node sees other files\n"+
			"\tfix: undo the change; or, to start again with it, remove %s", i, w.Folder)
	case latest.state == "PENDING":
		s.phase, s.reason = waiting, latest.reason
	case live >= 0:
		s.phase = running
	case s.phase == unknown:
		s.phase = due
	case latest.killed():
		w.lose(i, latest.state)
	case exited && status > 128: // the shell's way to tell of a signal
		w.lose(i, fmt.Sprintf("signal %d", status-128))
	case exited && status > 1:
		return &Fault{Shard: i, ExitStatus: status, log: w.folder.logTail(i, s.job)}
	case s.phase != ended:
		s.phase, s.endedAt = ended, time.Now()
		if latest.state == "" && !exited && s.job != "" { // Slurm keeps no record of a task that was cancelled while it waited
			w.Logf("shard %d has left the queue; its files get %v to appear", i, w.Patience)
		}
	case time.Since(s.endedAt) >= w.Patience:
		w.lose(i, "it left the queue without a complete result")
	}
	return nil
}

func (w *watcher) lose(i int, reason string) {
	s := &w.shards[i]
	s.phase, s.reason = due, reason
	next := "submitting it again"
	if s.attempts > w.Retries {
		s.phase, next = abandoned, "no retry is left"
	}
	w.Logf("shard %d was lost (%s); %s", i, reason, next)
}

// submit sends the shards that are due. Once tasks run, a refusal costs an attempt and not the run.
func (w *watcher) submit(ctx context.Context) error {
	shards := w.in(due)
	if len(shards) == 0 || ctx.Err() != nil {
		return nil
	}
	job, err := sbatch(context.WithoutCancel(ctx), w.Job, w.folder, shards) // or its job could arrive after the scancel
	switch {
	case err == nil:
		w.submitted = true
		w.Logf("submitted %s of %d as job %s, named %s", nameShards(shards), len(w.shards), job, w.folder.Name)
	case !w.submitted && len(w.in(waiting, running)) == 0:
		return err
	default:
		w.Logf("warning: %v", err)
	}
	for _, i := range shards {
		s := &w.shards[i]
		s.phase, s.job, s.reason = waiting, job, ""
		s.attempts++
	}
	return nil
}

// in returns the shards that are in one of the phases.
func (w *watcher) in(phases ...phase) []int {
	var shards []int
	for i, s := range w.shards {
		if slices.Contains(phases, s.phase) {
			shards = append(shards, i)
		}
	}
	return shards
}

func (w *watcher) progress() Progress {
	p := Progress{Complete: len(w.in(done)), Running: len(w.in(running)), Waiting: len(w.in(waiting, ended))}
	for _, s := range w.shards {
		p.Pieces += s.pieces
		if s.phase == waiting && s.reason != "" && s.reason != "None" {
			p.Reason = s.reason
		}
	}
	return p
}

// losses is the error for the shards that used up their retries, if any did.
func (w *watcher) losses() error {
	lost := w.in(abandoned)
	if len(lost) == 0 {
		return nil
	}
	i, s := lost[0], w.shards[lost[0]]
	fix := "raise --retries"
	switch s.reason {
	case "TIMEOUT":
		fix = "ask for more time, as in --sbatch=--time=4:00:00"
	case "OUT_OF_MEMORY", "signal 9":
		fix = "ask for more memory, as in --sbatch=--mem=8G"
	}
	return fmt.Errorf("%w: gave up on %s, with --retries %d\n\tthe last loss of shard %d: %s\n%s\n\tfix: %s",
		ErrIncomplete, nameShards(lost), w.Retries, i, s.reason, w.folder.logTail(i, s.job), fix)
}

func nameShards(shards []int) string {
	if len(shards) == 1 {
		return "shard " + ranges(shards)
	}
	return "shards " + ranges(shards)
}
