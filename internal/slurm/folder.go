package slurm

import (
	"cmp"
	"context"
	"crypto/rand"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/atomicfile"
	"github.com/nlpx-go/nlpx/internal/filelock"
)

//go:embed task.sh
var taskScript string

const (
	planFile   = "plan.json"
	lockFile   = "lock"
	planFormat = 1
	// DefaultShards is modest, since sites limit the jobs that a user may have in the queue.
	DefaultShards = 16
)

// A plan is what a later run needs to go on.
type plan struct {
	Format      int    `json:"format"`
	Name        string `json:"job_name"`
	Shards      int    `json:"shards"`
	Fingerprint string `json:"fingerprint"`
}

// A folder holds the plan, each shard's file, and the log and exit status of each attempt.
type folder struct {
	plan
	path, extension string
	lock            *os.File
	// resumed says that it is the folder of an earlier run, whose tasks may be in the queue.
	resumed bool
}

// openFolder makes the job's folder, or takes over that of an earlier run.
func openFolder(ctx context.Context, job *Job) (*folder, error) {
	path, err := filepath.Abs(job.Folder)
	if err != nil {
		return nil, err
	}
	f := &folder{path: path, extension: job.Extension}
	if err := os.Mkdir(path, 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
		return nil, err
	}
	if !f.isOurs() {
		return nil, fmt.Errorf("%s is in the way: the shards would go there, but nlpx did not make it\n\tfix: move it, or give another --out", job.Folder)
	}
	if f.lock, err = os.OpenFile(filepath.Join(path, lockFile), os.O_RDWR|os.O_CREATE, 0o666); err != nil {
		return nil, err
	}
	if filelock.Claim(f.lock) != nil {
		err = fmt.Errorf("another nlpx is following the shards in %s\n\tfix: wait for it, stop it, or give another --out", job.Folder)
	} else if err = f.settlePlan(ctx, job); err == nil {
		err = writeText(f.script(), taskScript)
	}
	if err != nil {
		return nil, errors.Join(err, f.lock.Close())
	}
	return f, nil
}

// isOurs keeps a user's own folder from being removed after the merge.
func (f *folder) isOurs() bool {
	entries, err := os.ReadDir(f.path)
	return err == nil && (slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == planFile }) ||
		!slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() != lockFile }))
}

// settlePlan keeps the stored plan if it fits the job, and replaces it if that loses nothing.
func (f *folder) settlePlan(ctx context.Context, job *Job) error {
	path := filepath.Join(f.path, planFile)
	stored, err := os.ReadFile(path)
	if err == nil {
		if json.Unmarshal(stored, &f.plan) != nil || f.Format != planFormat || f.Name == "" || f.Shards < 1 || f.Shards > maxShards {
			return fmt.Errorf("%s is damaged, or from a newer nlpx\n\tfix: remove its folder to start again, or give another --out", path)
		}
		conflict := f.conflict(job)
		if f.resumed = conflict == nil; f.resumed || f.inUse(ctx, job) {
			return conflict
		}
		for i := range f.Shards {
			_ = os.Remove(f.shard(i)) // it holds no result; if it stays, its task will complain
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	f.plan = plan{
		Format: planFormat, Name: cmp.Or(jobName.lastIn(job.Options), "nlpx") + "-" + strings.ToLower(rand.Text()[:10]),
		Shards: min(cmp.Or(job.Shards, DefaultShards), job.Pieces), Fingerprint: job.Fingerprint,
	}
	text, err := json.Marshal(f.plan)
	if err != nil {
		return err
	}
	return writeText(path, string(text)+"\n")
}

func (f *folder) conflict(job *Job) error {
	switch {
	case f.Fingerprint != job.Fingerprint:
		return fmt.Errorf("%s holds the shards of a run with another model, other data or other options\n"+
			"\tfix: undo the change to go on with that run; to start again, run scancel --name=%q and remove the folder", job.Folder, f.Name)
	case job.Shards > 0 && min(job.Shards, job.Pieces) != f.Shards:
		return fmt.Errorf("%s holds a run with --shards %d\n"+
			"\tfix: leave out --shards to go on with it; to start again, run scancel --name=%q and remove the folder", job.Folder, f.Shards, f.Name)
	}
	return nil
}

// inUse reports whether the folder has results, or may yet get some.
func (f *folder) inUse(ctx context.Context, job *Job) bool {
	queue, err := squeue(ctx, f.Name)
	for i := range f.Shards {
		if job.Inspect(f.shard(i)).Pieces > 0 || slices.ContainsFunc(queue[i], task.live) {
			return true
		}
	}
	return err != nil
}

func writeText(path, text string) error {
	err := atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// The names below are also those in task.sh.

func (f *folder) script() string     { return filepath.Join(f.path, "task.sh") }
func (f *folder) stem(i int) string  { return filepath.Join(f.path, "shard-"+strconv.Itoa(i)) }
func (f *folder) shard(i int) string { return f.stem(i) + f.extension }

// logPattern sends Slurm's own remarks, as on a time limit, to the log that the task writes.
// A backslash anywhere in a pattern turns off %a, so then they are dropped.
func (f *folder) logPattern() string {
	if strings.Contains(f.path, `\`) {
		return os.DevNull
	}
	return filepath.Join(strings.ReplaceAll(f.path, "%", "%%"), "shard-%a.%A.log")
}

// exitStatus returns that of an attempt, if it got so far as to record one.
func (f *folder) exitStatus(i int, job string) (status int, ok bool) {
	text, _ := os.ReadFile(f.stem(i) + "." + job + ".exit")
	digits, whole := strings.CutSuffix(string(text), "\n")
	status, err := strconv.Atoi(digits)
	return status, whole && err == nil
}

// logTail quotes the end of an attempt's log, for an error.
func (f *folder) logTail(i int, job string) string {
	const maxBytes, maxLines = 4096, 20
	path := f.stem(i) + "." + job + ".log"
	log, err := os.Open(path)
	if err != nil {
		return "\tit left no log: if it did start, check that the nodes can write to " + f.path
	}
	defer func() { _ = log.Close() }()
	_, _ = log.Seek(-maxBytes, io.SeekEnd) // fails on a shorter file, which is read whole
	text, _ := io.ReadAll(io.LimitReader(log, maxBytes))
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return "\tthe end of " + path + ":\n\t| " + strings.Join(lines[max(0, len(lines)-maxLines):], "\n\t| ")
}
