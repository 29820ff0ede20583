// Command dist writes the archives of a release, and their checksums, into the
// folder dist. "make dist" runs it at the root of a clone.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nlpx-go/nlpx/internal/atomicfile"
)

const outDir = "dist"

// A release is what the archives of all platforms share.
type release struct {
	version, ldflags string
	// date is that of the commit, so that one source always gives the same bytes.
	date  time.Time
	files []file
}

func main() {
	log.SetFlags(0)
	var r release
	flag.StringVar(&r.version, "version", "", "the version in the archives' names, such as v1.2.3")
	flag.StringVar(&r.ldflags, "ldflags", "", "flags for the linker")
	flag.Parse()
	if err := r.publish(flag.Args()); err != nil {
		log.Fatalf("dist: %v", err)
	}
}

func (r *release) publish(platforms []string) error {
	if !regexp.MustCompile(`^v\d+\.\d+\.\d+[\w.+-]*$`).MatchString(r.version) {
		return fmt.Errorf("the version %q is not like v1.2.3; tag the commit so, or set VERSION", r.version)
	}
	if err := checkPlatforms(platforms); err != nil {
		return err
	}
	if err := r.gather(); err != nil {
		return err
	}
	if err := os.MkdirAll(outDir, 0o755); err != nil {
		return err
	}
	for _, platform := range platforms {
		if err := r.pack(platform); err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
	}
	return r.writeChecksums()
}

// checkPlatforms finds a slip before minutes have gone into the platforms ahead of it.
func checkPlatforms(platforms []string) error {
	known, err := output(nil, "go", "tool", "dist", "list")
	if err != nil {
		return err
	}
	for _, p := range platforms {
		if !slices.Contains(strings.Fields(string(known)), p) {
			return fmt.Errorf(`there is no platform %q; "go tool dist list" has them all, such as linux/amd64`, p)
		}
	}
	if len(platforms) == 0 {
		return errors.New("PLATFORMS is empty; name one, such as linux/amd64")
	}
	return nil
}

// gather takes only files that git tracks, since others may hold someone's own data.
func (r *release) gather() error {
	listed, err := output(nil, "git", "ls-files", "-z", "--error-unmatch", "LICENSE", "README.md", "docs", "examples", "scripts/install-solvers")
	if err != nil {
		return fmt.Errorf("a release is made from a git clone: %w", err)
	}
	for name := range strings.SplitSeq(strings.TrimSuffix(string(listed), "\x00"), "\x00") {
		content, err := os.ReadFile(name)
		if err != nil {
			return err
		}
		r.files = append(r.files, file{name: name, content: content, executable: bytes.HasPrefix(content, []byte("#!"))})
	}
	for _, c := range [][2]string{{"bash", "nlpx.bash"}, {"zsh", "_nlpx"}, {"fish", "nlpx.fish"}, {"powershell", "nlpx.ps1"}} {
		script, err := output(nil, "go", "run", "./cmd/nlpx", "completion", c[0])
		if err != nil {
			return err
		}
		r.files = append(r.files, file{name: "completions/" + c[1], content: script})
	}
	committed, err := output(nil, "git", "log", "-1", "--no-show-signature", "--format=%ct")
	if err != nil {
		return err
	}
	seconds, err := strconv.ParseInt(string(bytes.TrimSpace(committed)), 10, 64)
	r.date = time.Unix(seconds, 0).UTC()
	return err
}

func (r *release) pack(platform string) error {
	system, processor, _ := strings.Cut(platform, "/")
	env := []string{"GOOS=" + system, "GOARCH=" + processor, "CGO_ENABLED=0"}
	programs, err := r.build(env)
	if err != nil {
		return err
	}
	text, err := notices(env)
	if err != nil {
		return err
	}
	a := archive{
		folder: fmt.Sprintf("nlpx-%s-%s-%s", r.version, system, processor), date: r.date,
		files: slices.Concat(programs, r.files, []file{{name: "THIRD_PARTY_NOTICES.txt", content: text}}),
	}
	path, write := filepath.Join(outDir, a.folder+".tar.gz"), a.writeTarGz
	if system == "windows" {
		path, write = filepath.Join(outDir, a.folder+".zip"), a.writeZip
	}
	if err := atomicfile.Write(path, write); err != nil {
		return err
	}
	log.Print(path)
	return nil
}

// The programs of an archive.
const commandPackage, pluginPackages = "./cmd/nlpx", "./plugins/.../nlpx-solver-..."

func (r *release) build(env []string) ([]file, error) {
	dir, err := os.MkdirTemp("", "nlpx-dist-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if _, err := output(env, "go", "build", "-trimpath", "-buildvcs=false", "-ldflags", r.ldflags, "-o", dir, commandPackage, pluginPackages); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var programs []file
	for _, e := range entries {
		content, err := os.ReadFile(filepath.Join(dir, e.Name()))
		if err != nil {
			return nil, err
		}
		programs = append(programs, file{name: "bin/" + e.Name(), content: content, executable: true})
	}
	return programs, nil
}

// writeChecksums covers every archive of this version, also those of an earlier run for other platforms.
func (r *release) writeChecksums() error {
	entries, err := os.ReadDir(outDir)
	if err != nil {
		return err
	}
	ours := regexp.MustCompile(`^nlpx-` + regexp.QuoteMeta(r.version) + `-\w+-\w+\.(tar\.gz|zip)$`)
	var sums []byte
	for _, e := range entries {
		if !ours.MatchString(e.Name()) {
			continue
		}
		content, err := os.ReadFile(filepath.Join(outDir, e.Name()))
		if err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(content), e.Name())
	}
	return os.WriteFile(filepath.Join(outDir, "SHA256SUMS"), sums, 0o644)
}

// output runs a program with more in its environment, and returns what it prints.
func output(env []string, program string, args ...string) ([]byte, error) {
	cmd := exec.Command(program, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w", program, args[0], err)
	}
	return out, nil
}
