package slurm

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// commandTimeout is well above Slurm's own MessageTimeout, so it only ends a command that hangs.
const commandTimeout = 3 * time.Minute

// Check says why this machine cannot submit jobs.
func Check() error {
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(name); err != nil {
			return fmt.Errorf("%s is not on the PATH\n\tfix: run this on a login node of a Slurm cluster, or leave out --on", name)
		}
	}
	return nil
}

// call runs one of Slurm's commands, and returns its standard output.
func call(ctx context.Context, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env, cmd.Stderr, cmd.WaitDelay, cmd.SysProcAttr = environment(), &stderr, time.Second, ownGroup()
	out, err := cmd.Output()
	if err != nil {
		// Some sites' filters give their reasons on standard output.
		said := strings.ReplaceAll(strings.TrimSpace(string(out)+stderr.String()), "\n", "\n\t")
		return "", fmt.Errorf("%s failed: %s", name, cmp.Or(said, err.Error()))
	}
	return string(out), nil
}

// harmful matches the user's defaults that would hide tasks from squeue and scancel, or act as a refused option.
var harmful = regexp.MustCompile(`^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ERROR)=)`)

func environment() []string {
	env := slices.DeleteFunc(os.Environ(), harmful.MatchString)
	if clusters := os.Getenv("SBATCH_CLUSTERS"); clusters != "" {
		env = append(env, "SLURM_CLUSTERS="+clusters) // for squeue and scancel to follow
	}
	return env
}

// jobNumber finds the last line with the answer of sbatch. A site's wrapper may add others, or ignore --parsable.
var jobNumber = regexp.MustCompile(`(?ms).*^(?:Submitted batch job )?(\d+)(?:$|;| on cluster )`)

// tooManyTasks is how sbatch tells of MaxArraySize, and of a limit on a user's jobs.
var tooManyTasks = regexp.MustCompile(`Invalid job array specification|MaxSubmitJob`)

// sbatch submits the shards as one array, and returns its job number.
func sbatch(ctx context.Context, job *Job, f *folder, shards []int) (string, error) {
	workdir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	// A later option overrides an earlier one. Slurm's own requeueing would escape the bound on retries,
	// and some sites set SBATCH_EXPORT=NONE, which would hide the user's modules and plugins.
	out, err := call(ctx, "sbatch", slices.Concat(
		[]string{"--nodes=1", "--no-requeue", "--export=ALL"},
		job.Options,
		[]string{"--open-mode=append", "--parsable", "--job-name=" + f.Name, "--output=" + f.logPattern()},
		[]string{"--array=" + ranges(shards) + array.lastIn(job.Options)},
		[]string{f.script(), workdir, f.path, strconv.Itoa(f.Shards), job.Extension},
		job.Command,
	)...)
	if err != nil {
		if tooManyTasks.MatchString(err.Error()) {
			err = fmt.Errorf("%w\n\tfix: %d tasks may be more than this cluster allows; give fewer --shards", err, f.Shards)
		}
		return "", err
	}
	id := jobNumber.FindStringSubmatch(out)
	if id == nil {
		return "", fmt.Errorf("sbatch gave no job number, but %q", out)
	}
	return id[1], nil
}

// ranges writes ascending numbers as 0-3,7.
func ranges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		n := 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		part := strconv.Itoa(numbers[0])
		if n > 1 {
			part += "-" + strconv.Itoa(numbers[n-1])
		}
		parts, numbers = append(parts, part), numbers[n:]
	}
	return strings.Join(parts, ",")
}

// A task is what the queue says about one attempt at a shard.
type task struct{ job, state, reason string }

// killed reports whether Slurm ended the task, whatever its exit status then was.
func (t task) killed() bool {
	return slices.Contains([]string{"BOOT_FAIL", "CANCELLED", "DEADLINE", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}, t.state)
}

// live takes an unknown state for a live one, since two tasks must never write one file.
func (t task) live() bool {
	return !t.killed() && !slices.Contains([]string{"COMPLETED", "FAILED", "REVOKED"}, t.state)
}

// selection picks a run's jobs by name. Numbers would not do: squeue fails on one that it has
// forgotten, they are used again, and an sbatch that times out may have submitted without giving one.
func selection(name string) []string {
	return []string{"--name=" + name, "--user=" + strconv.Itoa(os.Getuid())}
}

var queueLine = regexp.MustCompile(`(?m)^(\d+) (\d+) (\w+) ?(.*)$`)

// squeue returns the tasks of each shard. Slurm forgets those that have ended after some minutes.
func squeue(ctx context.Context, name string) (map[int][]task, error) {
	out, err := call(ctx, "squeue", append(selection(name), "--all", "--array", "--states=all", "--noheader", "--format=%F %K %T %r")...)
	queue := map[int][]task{}
	for _, m := range queueLine.FindAllStringSubmatch(out, -1) {
		if shard, err := strconv.Atoi(m[2]); err == nil {
			queue[shard] = append(queue[shard], task{job: m[1], state: m[3], reason: m[4]})
		}
	}
	return queue, err
}

// scancel cancels all of a run's jobs, even when ctx has ended.
func scancel(ctx context.Context, name string) (err error) {
	for try := range 3 {
		time.Sleep(time.Duration(try) * time.Second)
		if _, err = call(context.WithoutCancel(ctx), "scancel", selection(name)...); err == nil {
			return nil
		}
	}
	return fmt.Errorf("%w\n\tfix: tasks may still run; end them with scancel --name=%q", err, name)
}

// awaitEnd gives cancelled tasks a while to end, so that a command that follows at once finds none.
func awaitEnd(ctx context.Context, name string, step time.Duration) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	for pause := step; ; pause += step {
		queue, _ := squeue(ctx, name) // empty after a failure, which ends the wait
		if !slices.ContainsFunc(slices.Concat(slices.Collect(maps.Values(queue))...), task.live) {
			return
		}
		time.Sleep(pause)
	}
}
