package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"testing"
)

// Slurm starts a private cluster that ends with the test, and returns the
// environment in which Slurm's commands talk to it and to no other. Without
// Slurm's daemons it skips or fails the test as [Ipopt] does.
func Slurm(t testing.TB) (environment []string) {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("Slurm runs only on Linux")
	}
	for _, name := range []string{"slurmctld", "slurmd", "munged", "sbatch"} {
		_, err := exec.LookPath(name)
		if _, inSbin := exec.LookPath("/usr/sbin/" + name); err != nil && inSbin != nil {
			Missing(t, "Slurm (run scripts/slurm install)", err)
		}
	}
	root, err := goCommand("list", "-m", "-f", "{{.Dir}}")
	if err != nil {
		t.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "slurm") //nolint:usetesting // munged refuses the closed parent of t.TempDir
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	script := func(verb string) {
		if out, err := exec.Command(filepath.Join(root, "scripts", "slurm"), verb, dir).CombinedOutput(); err != nil {
			t.Fatalf("scripts/slurm %s: %v\n%s", verb, err, out)
		}
	}
	script("start")
	t.Cleanup(func() { script("stop") })
	ofAnotherCluster := regexp.MustCompile(`^(SLURM|SBATCH|SQUEUE|SCANCEL)_`)
	return append(slices.DeleteFunc(os.Environ(), ofAnotherCluster.MatchString), "SLURM_CONF="+filepath.Join(dir, "slurm.conf"))
}
