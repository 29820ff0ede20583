//go:build unix

package release_test

import (
	"crypto/sha256"
	"debug/buildinfo"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestInstalling(t *testing.T) {
	if testing.Short() {
		t.Skip("this builds every program three times")
	}
	s := newSite(t)
	t.Run("archive", s.testArchive)
	t.Run("make install", s.testMakeInstall)
	t.Run("go install", s.testGoInstall)
	t.Run("library", s.testLibrary)
}

func (s *site) testArchive(t *testing.T) {
	writeFile(t, filepath.Join(s.clone, "examples", "private.csv"), "1\n")
	s.run(t, s.clone, "make", "dist", "PLATFORMS="+runtime.GOOS+"/"+runtime.GOARCH)
	name := fmt.Sprintf("nlpx-%s-%s-%s", tag, runtime.GOOS, runtime.GOARCH)
	archive := filepath.Join(s.clone, "dist", name+".tar.gz")
	sum := sha256.Sum256([]byte(readFile(t, archive)))
	assert.Equal(t, fmt.Sprintf("%x  %s.tar.gz\n", sum, name), readFile(t, s.clone, "dist", "SHA256SUMS"))

	dir := filepath.Join(t.TempDir(), "my programs")
	require.NoError(t, os.Mkdir(dir, 0o755))
	s.run(t, dir, "tar", "-xzf", archive)
	dir = filepath.Join(dir, name)
	for _, file := range []string{"LICENSE", "README.md", "docs/install.md", "completions/nlpx.ps1", "scripts/install-solvers"} {
		assert.NotEmpty(t, readFile(t, dir, file))
	}
	assert.NoFileExists(t, filepath.Join(dir, "examples", "private.csv"))
	checkInstalled(t, filepath.Join(dir, "bin"), filepath.Join(dir, "examples", "can.nlpx"), s.commit)
	checkNotices(t, dir)
	checkLinks(t, dir)
}

// checkLinks finds a page that points to a part of the source, which an archive lacks.
func checkLinks(t *testing.T, dir string) {
	t.Helper()
	pages, _ := fs.Glob(os.DirFS(dir), "docs/*.md")
	require.NotEmpty(t, pages)
	link := regexp.MustCompile(`\]\(([\w./-]+)[#)]`)
	for _, page := range append(pages, "README.md") {
		for _, m := range link.FindAllStringSubmatch(readFile(t, dir, page), -1) {
			_, err := os.Stat(filepath.Join(dir, filepath.Dir(page), m[1]))
			assert.NoError(t, err, page)
		}
	}
}

// checkNotices takes the linker's word for what the programs hold.
func checkNotices(t *testing.T, dir string) {
	t.Helper()
	notices := readFile(t, dir, "THIRD_PARTY_NOTICES.txt")
	has := func(text string) bool { return strings.Contains(notices, text) }
	programs, err := os.ReadDir(filepath.Join(dir, "bin"))
	require.NoError(t, err)
	for _, program := range programs {
		info, err := buildinfo.ReadFile(filepath.Join(dir, "bin", program.Name()))
		require.NoError(t, err)
		require.NotEmpty(t, info.Deps)
		for _, dep := range info.Deps {
			assert.True(t, has("\n"+dep.Path+" "+dep.Version+"\n"), dep.Path)
		}
	}
	for _, text := range []string{
		"The Go runtime", "SIL OPEN FONT LICENSE", "Copyright (c) 2016 Bigelow & Holmes",
		"The FreeType Project LICENSE", "Mozilla Public License, version 2.0",
	} {
		assert.True(t, has(text), text)
	}
	assert.False(t, has("stretchr/testify"), "only tests use it")
	assert.True(t, utf8.ValidString(notices))
}

func (s *site) testMakeInstall(t *testing.T) {
	stage := filepath.Join(t.TempDir(), `Ann's  "stage"`)
	where := []string{"DESTDIR=" + stage, "PREFIX=~/my tools"}
	s.run(t, s.clone, "make", append(where, "install")...)
	prefix := filepath.Join(stage, os.Getenv("HOME"), "my tools")
	checkInstalled(t, filepath.Join(prefix, "bin"), filepath.Join(s.clone, "examples", "can.nlpx"), s.commit)
	assert.Contains(t, readFile(t, prefix, "share/bash-completion/completions/nlpx"), "# bash completion")
	assert.Contains(t, readFile(t, prefix, "share/zsh/site-functions/_nlpx"), "#compdef nlpx")
	assert.Contains(t, readFile(t, prefix, "share/fish/vendor_completions.d/nlpx.fish"), "# fish completion")

	others := filepath.Join(prefix, "bin", "nlpx-solver-mine")
	writeFile(t, others, "")
	s.run(t, s.clone, "make", append(where, "uninstall")...)
	var left []string
	require.NoError(t, filepath.WalkDir(stage, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			left = append(left, path)
		}
		return err
	}))
	assert.Equal(t, []string{others}, left)
}

func (s *site) testGoInstall(t *testing.T) {
	bin := t.TempDir()
	run(t, s.dir, append(s.env, "GOBIN="+bin), "go", "install", module+"/cmd/nlpx@"+tag, module+"/plugins/.../nlpx-solver-...@"+tag)
	checkInstalled(t, bin, filepath.Join(s.clone, "examples", "can.nlpx"), "")
}

const canProgram = `package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/nlpx-go/nlpx"
)

func main() {
	r := nlpx.Var(nlpx.Lower(0), nlpx.Start(5))
	h := nlpx.Var(nlpx.Lower(0), nlpx.Start(5))
	area := r.Mul(r.Add(h)).Mul(2 * math.Pi)
	res, err := nlpx.Minimize(area, r.Pow(2).Mul(h).Mul(math.Pi).Ge(1000)).Solve(context.Background(), nlpx.WithSolver(os.Args[1]))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Value(area))
}
`

func (s *site) testLibrary(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "main.go"), canProgram)
	s.run(t, dir, "go", "mod", "init", "example.com/can")
	s.run(t, dir, "go", "get", module+"@"+tag)
	s.run(t, dir, "go", "build")
	run(t, dir, append(s.env, "GOBIN="+dir), "go", "install", module+"/plugins/ipopt/nlpx-solver-ipopt@"+tag)
	eachSolver(t, func(t *testing.T, solver string) {
		area, err := strconv.ParseFloat(run(t, s.dir, alone, filepath.Join(dir, "can"), solver), 64)
		require.NoError(t, err)
		assert.InDelta(t, canArea, area, 1e-4)
	})

	built := s.run(t, dir, "go", "list", "-deps")
	assert.Contains(t, built, module+"/internal/autodiff")
	for _, heavy := range []string{"github.com/spf13/cobra", "gonum.org/v1/plot", "go-fonts", "freetype", "testify"} {
		assert.NotContains(t, built, heavy)
	}
}
