//go:build linux

package cli_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/testenv"
)

const (
	slurmModel = "p = parameter(1)\nx = variable(start=0, sample=[-3, 3])\nminimize sin(5 * x) + (x - p) ** 2 / 10\nsubject to x ** 2 <= p\n"
	// No x satisfies the last scenario, which must not make its shard count as lost.
	slurmScenarios = "p\n1\n2\n3\n4\n5\n6\n-1\n"
)

var (
	slurmSweep  = []string{"sweep", "m.nlpx", "--scenarios", "s.csv", "--solver=gate"}
	slurmBestOf = []string{"solve", "m.nlpx", "--best-of", "9", "--seed=3", "--solver=gate"}
)

func TestOnRealSlurm(t *testing.T) {
	environment := testenv.Slurm(t)
	var all sync.WaitGroup // they mostly wait, so unlike t.Parallel this runs all at once
	for name, test := range map[string]func(*login){
		"a sweep equals the local one":      func(l *login) { l.open().compare(slurmSweep, "r.jsonl", 1) },
		"a multistart equals the local one": func(l *login) { l.open().compare(slurmBestOf, "r.csv", 0) },
		"a cancelled task of a sweep":       func(l *login) { testCancelledTask(l, slurmSweep, "r.csv", 1) },
		"a cancelled task of a multistart":  func(l *login) { testCancelledTask(l, slurmBestOf, "r.json", 0) },
		"retries are used up":               testRetriesUsedUp,
		"Ctrl-C":                            func(l *login) { testSignalCancels(l, syscall.SIGINT) },
		"SIGTERM":                           func(l *login) { testSignalCancels(l, syscall.SIGTERM) },
		"tasks outlive a killed nlpx":       testAdoption,
		"awkward paths":                     func(l *login) { testAwkwardPaths(l, "a 'b' \"c\" %a %% $HOME `id`;*\r\nλ") },
		"a backslash":                       func(l *login) { testAwkwardPaths(l, `a\b %j`) },
		"faults":                            testFaultsAreNotRetried,
		"Ctrl-C during sbatch":              testInterruptedSubmission,
		"a throttle":                        testThrottle,
		"a site that exports nothing":       testEnvironmentIsKept,
		"a sweep edited in the queue":       func(l *login) { testEditedModel(l, slurmSweep, "r.csv", 1) },
		"a multistart edited in the queue":  func(l *login) { testEditedModel(l, slurmBestOf, "r.json", 0) },
	} {
		all.Go(func() { t.Run(name, func(t *testing.T) { test(newLogin(t, environment, t.TempDir())) }) })
	}
	all.Wait()
}

func testCancelledTask(l *login, command []string, out string, status int) {
	run := l.submit(command, "--out", out, "--sbatch=-c 2")
	job := l.awaitTask(1, 1)
	assert.Contains(l, l.read(fmt.Sprintf("%s.shards/shard-1.%s.log", out, job)), "processors: 2")
	assert.Equal(l, "2", l.read("waiting-1-"+job), "the task uses what it was given")
	l.slurm("scancel", job+"_1")
	l.awaitTask(1, 2)
	l.open()
	log := run.end(status)
	assert.Contains(l, log, "shard 1 was lost (CANCELLED); submitting it again\nnlpx: submitted shard 1 of 2")
	assert.Equal(l, 2, strings.Count(log, "submitted"))
	l.equalsLocal(command, out, status)
}

func testRetriesUsedUp(l *login) {
	run := l.submit(slurmBestOf, "--out=r.json", "--retries=1")
	for attempt := 1; attempt <= 2; attempt++ {
		l.slurm("scancel", l.awaitTask(1, attempt)+"_1")
	}
	l.await(func() bool { return strings.Contains(l.read(run.log), "no retry is left") })
	l.open()
	log := run.end(1)
	assert.Contains(l, log, "gave up on shard 1, with --retries 1")
	assert.Regexp(l, `\| slurmstepd.* CANCELLED`, log)
	assert.NoFileExists(l, filepath.Join(l.dir, "r.json"))

	assert.Contains(l, l.submit(slurmBestOf, "--out=r.json", "--seed=4").end(2), "other options")
	assert.Contains(l, l.submit(slurmBestOf, "--out=r.json").end(0), "submitted shard 1 of 2")
	l.equalsLocal(slurmBestOf, "r.json", 0)
}

func testSignalCancels(l *login, signal syscall.Signal) {
	bystander := strings.TrimSpace(l.slurm("sbatch", "--parsable", "--hold", "--job-name=mine", "--wrap=true"))
	run := l.submit(slurmSweep, "--out=r.jsonl", "--sbatch=--job-name=mine")
	job := l.awaitTask(0, 1)
	require.NoError(l, syscall.Kill(-run.Process.Pid, signal))
	assert.Contains(l, run.end(1), "interrupted")
	assert.Empty(l, l.slurm("squeue", "--noheader", "--jobs="+job))
	assert.Equal(l, "PENDING\n", l.slurm("squeue", "--noheader", "--format=%T", "--jobs="+bystander))
	l.open().compare(slurmSweep, "r.jsonl", 1)
}

// The wrapper's job is on its way when the signal comes, and whoever read the messages has gone.
func testInterruptedSubmission(l *login) {
	sbatch, err := exec.LookPath("sbatch")
	require.NoError(l, err)
	script := "#!/bin/sh\ntouch began\nuntil [ -e open ]; do sleep 0.05; done\n" + sbatch + ` "$@" | tee job`
	require.NoError(l, os.WriteFile(filepath.Join(l.dir, "sbatch"), []byte(script), 0o700))
	cmd := l.command("gated", slices.Concat(slurmSweep, []string{"--on=slurm", "--out=r.csv", "--sbatch=--hold"})...)
	cmd.Env, cmd.SysProcAttr = append(cmd.Environ(), "PATH="+l.dir+":"+os.Getenv("PATH")), &syscall.SysProcAttr{Setpgid: true}
	messages, err := cmd.StderrPipe()
	require.NoError(l, err)
	require.NoError(l, cmd.Start())
	l.await(func() bool { _, err := os.Stat(filepath.Join(l.dir, "began")); return err == nil })
	require.NoError(l, messages.Close())
	require.NoError(l, syscall.Kill(-cmd.Process.Pid, syscall.SIGINT))
	l.open()
	started{cmd, l, ""}.end(1)
	assert.Equal(l, "CANCELLED\n", l.slurm("squeue", "--noheader", "--states=all", "--format=%T", "--jobs="+strings.TrimSpace(l.read("job"))))
}

func testThrottle(l *login) {
	run := l.submit(slurmSweep, "--out=r.csv", "--sbatch=--array=%1")
	job := l.awaitTask(0, 1)
	l.await(func() bool {
		return l.slurm("squeue", "--noheader", "--states=pending", "--format=%r", "--jobs="+job) == "JobArrayTaskLimit\n"
	})
	l.open()
	assert.NotContains(l, run.end(1), "lost")
	l.equalsLocal(slurmSweep, "r.csv", 1)
}

func testEnvironmentIsKept(l *login) {
	l.environment = slices.Concat(l.environment, []string{"SBATCH_EXPORT=NONE", "NLPX_PLUGIN_PATH=" + l.dir})
	require.NoError(l, os.WriteFile(filepath.Join(l.dir, "nlpx-solver-mine"), []byte("#!/bin/sh\necho on$SLURMD_NODENAME >>ran"), 0o700))
	l.submit(slurmBestOf, "--out=r.json", "--solver=mine").end(3)
	assert.Contains(l, l.read("ran"), "onnode")
}

func testEditedModel(l *login, command []string, out string, status int) {
	run := l.open().submit(command, "--out", out, "--sbatch=--hold")
	var job []string
	l.await(func() bool {
		job = regexp.MustCompile(`as job (\d+)`).FindStringSubmatch(l.read(run.log))
		return job != nil
	})
	l.write("m.nlpx", strings.Replace(slurmModel, "minimize", "maximize", 1))
	l.slurm("scontrol", "release", job[1])
	assert.Contains(l, run.end(2), "the model or its data changed")
	assert.NoFileExists(l, filepath.Join(l.dir, out))
	l.write("m.nlpx", slurmModel)
	l.compare(command, out, status)
}

func testAdoption(l *login) {
	run := l.submit(slurmSweep, "--out=r.jsonl")
	l.awaitTask(0, 1)
	require.NoError(l, run.Process.Kill())
	run.end(-1)
	run = l.submit(slurmSweep, "--out=r.jsonl")
	l.await(func() bool { return strings.Contains(l.read(run.log), "0/7 rows; shards: 0 done") })
	l.open()
	assert.NotContains(l, run.end(1), "submitted")
	l.equalsLocal(slurmSweep, "r.jsonl", 1)
}

func testAwkwardPaths(l *login, name string) {
	l = newLogin(l.T, l.environment, filepath.Join(l.dir, name)).open()
	l.write("-"+name+".nlpx", "file = \"none\"\n"+slurmModel+"report data = read(file)\n")
	l.write(name+".csv", slurmScenarios)
	l.write(name+".txt", "5\n6\n")
	command := []string{"--scenarios", name + ".csv", "--set", "file=" + name + ".txt", "--", "-" + name + ".nlpx"}
	run := l.start(append([]string{"sweep", "--on", "slurm", "--shards", "2", "--sbatch", "--comment=" + name, "--out", name + ".jsonl"}, command...)...)
	assert.NotContains(l, run.end(1), "lost")
	l.start(append([]string{"sweep", "--out=local.jsonl"}, command...)...).end(1)
	assert.Equal(l, 7, strings.Count(l.read(name+".jsonl"), "\n"))
	assert.Equal(l, withoutSeconds(l.read("local.jsonl")), withoutSeconds(l.read(name+".jsonl")))
}

func testFaultsAreNotRetried(l *login) {
	l.open()
	assert.Contains(l, l.submit(slurmSweep, "--out=r.jsonl", "--sbatch=-pnowhere").end(2), "nvalid partition")
	assert.NoDirExists(l, filepath.Join(l.dir, "r.jsonl.shards"))
	for out, command := range map[string][]string{"r.jsonl": slurmSweep, "r.json": slurmBestOf} {
		log := l.submit(command, "--out", out, "--solver=absent").end(3)
		assert.Regexp(l, `\| nlpx: .*nlpx-solver-absent`, log)
		assert.Equal(l, 1, strings.Count(log, "submitted"))
	}
	log := l.submit(slurmBestOf, "--out=r.json", "--solver=builtin", "--opt=nonsense=1").end(2)
	assert.Regexp(l, `\| nlpx: .*no option "nonsense"`, log)
	assert.Equal(l, 1, strings.Count(log, "submitted"))
}

// A login is a user's folder on the cluster.
type login struct {
	*testing.T
	environment []string
	dir         string
}

func newLogin(t *testing.T, environment []string, dir string) *login {
	l := &login{t, environment, dir}
	require.NoError(t, os.MkdirAll(dir, 0o700))
	l.write("m.nlpx", slurmModel)
	l.write("s.csv", slurmScenarios)
	return l
}

func (l *login) write(name, text string) {
	require.NoError(l, os.WriteFile(filepath.Join(l.dir, name), []byte(text), 0o600))
}

func (l *login) read(name string) string {
	text, _ := os.ReadFile(filepath.Join(l.dir, name))
	return string(text)
}

// open lets the solver gate through.
func (l *login) open() *login {
	l.write("open", "")
	return l
}

func (l *login) command(name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(l.Context(), name, args...)
	cmd.Dir, cmd.Env = l.dir, l.environment
	return cmd
}

func (l *login) slurm(name string, args ...string) string {
	out, err := l.command(name, args...).CombinedOutput()
	require.NoError(l, err, "%s", out)
	return string(out)
}

func (l *login) await(condition func() bool) {
	l.Helper()
	require.Eventually(l, condition, 3*time.Minute, 100*time.Millisecond)
}

// awaitTask returns the job of a shard's nth attempt, once that is at the gate.
func (l *login) awaitTask(shard, n int) (job string) {
	l.await(func() bool {
		marks, _ := filepath.Glob(filepath.Join(l.dir, fmt.Sprintf("waiting-%d-*", shard)))
		for _, mark := range marks {
			if id := mark[strings.LastIndex(mark, "-")+1:]; len(id) > len(job) || len(id) == len(job) && id > job {
				job = id
			}
		}
		return len(marks) == n
	})
	return job
}

type started struct {
	*exec.Cmd
	login *login
	log   string
}

func (l *login) start(args ...string) started {
	log, err := os.CreateTemp(l.dir, "stderr")
	require.NoError(l, err)
	cmd := l.command("gated", args...)
	cmd.Stderr, cmd.SysProcAttr = log, &syscall.SysProcAttr{Setpgid: true}
	require.NoError(l, cmd.Start())
	require.NoError(l, log.Close())
	return started{cmd, l, filepath.Base(log.Name())}
}

func (l *login) submit(command []string, flags ...string) started {
	return l.start(slices.Concat(command, []string{"--on=slurm", "--shards=2"}, flags)...)
}

// end waits for an exit status, and returns the standard error.
func (s started) end(status int) string {
	s.login.Helper()
	defer time.AfterFunc(3*time.Minute, func() { _ = s.Process.Kill() }).Stop()
	_ = s.Wait() // the status tells
	log := s.login.read(s.log)
	require.Equal(s.login, status, s.ProcessState.ExitCode(), log)
	return log
}

func (l *login) compare(command []string, out string, status int) {
	assert.NotContains(l, l.submit(command, "--out", out).end(status), "lost")
	l.equalsLocal(command, out, status)
}

func (l *login) equalsLocal(command []string, out string, status int) {
	l.start(slices.Concat(command, []string{"--out", "local-" + out})...).end(status)
	assert.Contains(l, l.read(out), "solved")
	assert.Equal(l, withoutSeconds(l.read("local-"+out)), withoutSeconds(l.read(out)))
	assert.NoDirExists(l, filepath.Join(l.dir, out+".shards"))
}

var secondsInResults = regexp.MustCompile(`"seconds": \{.*?\}|seconds\.\w+,+[-+.e0-9]+|,gate,[-+.e0-9]+`)

func withoutSeconds(text string) string { return secondsInResults.ReplaceAllString(text, "") }
