//go:build unix

package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// standIns act out what a real cluster does only on a bad day; pkg/cli tests on real Slurm.
// Each records its calls. sbatch runs the tasks at once, and squeue prints the file queue.
var standIns = map[string]string{
	"sbatch": `[ ! -e refuse ] || { echo "--> Checking your allocation"; echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1; }
export SLURM_ARRAY_JOB_ID=$(grep -c ^sbatch calls)
while [ "${1#-}" != "$1" ]; do case $1 in --array=*) array=${1#*=};; esac; shift; done
for range in $(echo "$array" | tr , ' '); do
	for i in $(seq "${range%-*}" "${range#*-}"); do SLURM_ARRAY_TASK_ID=$i sh "$@"; done
done
echo "Welcome to the cluster"; echo "$SLURM_ARRAY_JOB_ID;name"`,
	"squeue":  `[ ! -e down ] && [ -z "$SQUEUE_PARTITION" ] || { echo "Socket timed out" >&2; exit 1; }; touch queue; cat queue`,
	"scancel": `true`,
}

type rig struct {
	Job
	t      *testing.T
	log    strings.Builder
	merged []string
}

// newRig makes a job of two shards whose program is a shell script. In it $i is the shard, $job the attempt and $out the file.
func newRig(t *testing.T, program string) *rig {
	t.Helper()
	dir := t.TempDir()
	t.Chdir(dir)
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	t.Setenv("SQUEUE_PARTITION", "another")
	r := &rig{t: t}
	for name, text := range standIns {
		r.write(name, "#!/bin/sh\necho "+name+` "$@" >>calls`+"\n"+text)
	}
	r.write("program", "#!/bin/sh\ni=$SLURM_ARRAY_TASK_ID job=$SLURM_ARRAY_JOB_ID out=${3#*=}\n"+program)
	r.Job = Job{
		Command: []string{"./program", "sweep"}, Folder: "out.shards", Extension: ".txt", Pieces: 2, Retries: 1, Patience: time.Minute,
		Pause: 10 * time.Millisecond,
		Inspect: func(path string) Contents {
			text, _ := os.ReadFile(path)
			return Contents{Pieces: len(text), Complete: string(text) == "all\n"}
		},
		Merge:    func(paths []string) error { r.merged = paths; return nil },
		Progress: func(Progress) {},
		Logf:     func(format string, args ...any) { fmt.Fprintf(&r.log, format+"\n", args...) },
	}
	return r
}

func (r *rig) write(path, text string) { require.NoError(r.t, os.WriteFile(path, []byte(text), 0o700)) }

func (r *rig) run() error {
	ctx, cancel := context.WithTimeout(r.t.Context(), 50*time.Second)
	defer cancel()
	return Run(ctx, r.Job)
}

// after acts at the end of the nth round.
func (r *rig) after(n int, act func()) {
	before := r.Progress
	r.Progress = func(p Progress) {
		before(p)
		if n--; n == 0 {
			act()
		}
	}
}

func (r *rig) calls(command string) int {
	text, _ := os.ReadFile("calls")
	return strings.Count(string(text), command+" ")
}

func TestAFailingQueueAndLateFilesLoseNothing(t *testing.T) {
	r := newRig(t, "exit 0")
	r.Pause, r.Patience = 250*time.Millisecond, 600*time.Millisecond
	r.write("down", "")
	r.after(5, func() { require.NoError(t, os.Remove("down")) })
	r.after(6, func() { r.write("out.shards/shard-0.txt", "all\n"); r.write("out.shards/shard-1.txt", "all\n") })
	require.NoError(t, r.run())
	assert.Equal(t, 1, r.calls("sbatch"))
	assert.Equal(t, 1, strings.Count(r.log.String(), "Socket timed out"))
	assert.Len(t, r.merged, 2)
	assert.NoDirExists(t, r.Folder)
}

func TestOnlyALostShardIsSubmittedAgain(t *testing.T) {
	for reason, end := range map[string]string{
		"NODE_FAIL": `echo "1 1 NODE_FAIL None" >queue; exit 2`, "TIMEOUT": `echo "1 1 TIMEOUT TimeLimit" >queue; exit 1`,
		"signal 9": "kill -9 $$", "without a complete result": "exit 1",
	} {
		t.Run(reason, func(t *testing.T) {
			r := newRig(t, `if [ $i$job = 11 ]; then echo part >"$out"; `+end+`; fi; echo all >"$out"; exit 1`)
			r.Patience = 0
			require.NoError(t, r.run())
			assert.Contains(t, r.log.String(), reason+"); submitting it again\nsubmitted shard 1 of 2 as job 2")
			assert.Equal(t, 2, r.calls("sbatch"))
		})
	}
}

func TestARefusedResubmissionCostsOneAttempt(t *testing.T) {
	r := newRig(t, `[ $i = 0 ] || { touch refuse; kill $$; }; echo all >"$out"`)
	r.Patience = 0
	require.ErrorIs(t, r.run(), ErrIncomplete)
	assert.Regexp(t, `(?s)your allocation.*QOSMaxSubmitJobPerUserLimit.*fewer --shards`, r.log.String())
	assert.Equal(t, 2, r.calls("sbatch"))
	assert.FileExists(t, "out.shards/shard-0.txt")
}

func TestTheJobNumberIsFoundAmongAWrappersWords(t *testing.T) {
	for _, out := range []string{
		"42\n", "42", "42;main\n", "Hours left:\n1000\n42\n", "42\n3 jobs are ahead\n",
		"Welcome to Cluster3\nSubmitted batch job 42\n", "Submitted batch job 42 on cluster c2\n",
	} {
		found := jobNumber.FindStringSubmatch(out)
		require.NotNil(t, found, out)
		assert.Equal(t, "42", found[1], out)
	}
}

func TestAFaultIsShownAndItsFixStartsAfresh(t *testing.T) {
	r := newRig(t, `[ -e fixed ] || { echo "no licence" >&2; exit 3; }; echo all >"$out"`)
	err := r.run()
	fault, ok := errors.AsType[*Fault](err)
	require.True(t, ok, err)
	assert.Equal(t, 3, fault.ExitStatus)
	assert.ErrorContains(t, err, "| no licence")
	assert.Equal(t, []int{1, 1}, []int{r.calls("sbatch"), r.calls("scancel")})

	r.write("fixed", "")
	r.Fingerprint = "another solver"
	require.NoError(t, r.run())
}

func TestResultsOutliveAFailedMergeAndAnotherJob(t *testing.T) {
	r := newRig(t, `echo all >"$out"`)
	good := r.Job
	r.Merge = func([]string) error {
		assert.ErrorContains(t, Run(t.Context(), good), "another nlpx")
		return errors.New("disk full")
	}
	require.ErrorContains(t, r.run(), "disk full\n\tthe shards are kept in out.shards")
	r.Shards = 1
	require.ErrorContains(t, r.run(), "holds a run with --shards 2")
	r.Fingerprint = "other"
	require.ErrorContains(t, r.run(), "another model")
	r.Job = good
	require.NoError(t, r.run())
	assert.Equal(t, 1, r.calls("sbatch"))
}

func TestAFolderThatIsNotOursIsLeftAlone(t *testing.T) {
	r := newRig(t, "")
	require.NoError(t, os.Mkdir(r.Folder, 0o700))
	r.write(filepath.Join(r.Folder, "notes"), "mine")
	require.ErrorContains(t, r.run(), "nlpx did not make it")
	r.write(filepath.Join(r.Folder, planFile), "{}")
	require.ErrorContains(t, r.run(), "damaged")
	assert.FileExists(t, filepath.Join(r.Folder, "notes"))
	assert.Zero(t, r.calls("sbatch"))
}
