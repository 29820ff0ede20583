package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/internal/data"
)

const preamble = `Third-party notices

The programs of nlpx contain the software and fonts below, unchanged. Each keeps its own licence.
The source of each module, those under the Mozilla Public License included, is at
https://pkg.go.dev/MODULE@VERSION, and "go mod download MODULE@VERSION" fetches it.

Ipopt, Uno, COPT and Knitro are not included. The plugins load the copies that you install.
`

// A module is one whose code is linked, with the folders of its linked packages.
type module struct {
	Path, Version, Dir string
	Main               bool
	packageDirs        []string
}

// particulars has what a search for licence files would miss or get wrong.
var particulars = map[string]struct {
	remark string
	// files are patterns from the module's root.
	files []string
}{
	"github.com/golang/freetype": {
		"nlpx is based in part on the work of the FreeType Team (https://freetype.org).\n" +
			"Of the two licences on offer, it uses Freetype-Go under the FreeType License.",
		[]string{"licenses/ftl.txt"},
	},
	"codeberg.org/go-fonts/liberation": {remark: "The Liberation fonts are embedded, under the SIL Open Font License."},
	"golang.org/x/image": {
		"The Go fonts of Bigelow & Holmes are embedded, and one derived from X11's public domain misc-fixed.",
		[]string{"font/gofont/ttfs/README"},
	},
	"github.com/ajstarks/svgo": {remark: "SVGo is by Anthony Starks."}, // its licence asks for credit, but names no one
	"gonum.org/v1/gonum":       {files: []string{"THIRD_PARTY_LICENSES/*"}},
}

var noticeName = regexp.MustCompile(`^(?i:licen[cs]e|copying|copyright|notice|patents)(-[A-Za-z]+)?(\.txt|\.md)?$`)

// notices returns the licences of all that the programs link when built in the environment env.
func notices(env []string) ([]byte, error) {
	modules, err := linkedModules(env)
	if err != nil {
		return nil, err
	}
	runtime, err := goRuntime(modules)
	if err != nil {
		return nil, err
	}
	text := bytes.NewBufferString(preamble)
	for _, m := range append([]*module{runtime}, modules...) {
		if err := m.writeNotice(text); err != nil {
			return nil, err
		}
	}
	return text.Bytes(), nil
}

func linkedModules(env []string) ([]*module, error) {
	listed, err := output(env, "go", "list", "-deps", "-json=Dir,Module", commandPackage, pluginPackages)
	if err != nil {
		return nil, err
	}
	byPath := map[string]*module{}
	for packages := json.NewDecoder(bytes.NewReader(listed)); packages.More(); {
		var p struct {
			Dir    string
			Module *module
		}
		if err := packages.Decode(&p); err != nil {
			return nil, err
		}
		if p.Module == nil || p.Module.Main {
			continue
		}
		if byPath[p.Module.Path] == nil {
			byPath[p.Module.Path] = p.Module
		}
		m := byPath[p.Module.Path]
		m.packageDirs = append(m.packageDirs, p.Dir)
	}
	return slices.SortedFunc(maps.Values(byPath), func(a, b *module) int { return strings.Compare(a.Path, b.Path) }), nil
}

// goRuntime borrows its licence from x/sys, which has the same: Debian and Homebrew move it out of GOROOT.
func goRuntime(linked []*module) (*module, error) {
	version, err := output(nil, "go", "env", "GOVERSION")
	runtime := &module{Path: "The Go runtime and standard library", Version: string(bytes.TrimSpace(version))}
	for _, m := range linked {
		if m.Path == "golang.org/x/sys" {
			runtime.Dir = m.Dir
		}
	}
	return runtime, err
}

func (m *module) writeNotice(text *bytes.Buffer) error {
	names, err := m.noticeFiles()
	if err != nil {
		return fmt.Errorf("%s: %w", m.Path, err)
	}
	if len(names) == 0 {
		return fmt.Errorf("found no licence of %s; name its file in the particulars of notices.go, or drop the module", m.Path)
	}
	fmt.Fprintf(text, "\n%s\n%s %s\n%[1]s\n", strings.Repeat("=", 80), m.Path, m.Version)
	if remark := particulars[m.Path].remark; remark != "" {
		fmt.Fprintf(text, "\n%s\n", remark)
	}
	for _, name := range names {
		content, err := os.ReadFile(filepath.Join(m.Dir, name))
		if err != nil {
			return err
		}
		licence, err := data.Decode(name, content) // FreeType's is in Latin-1
		if err != nil {
			return err
		}
		fmt.Fprintf(text, "\n--- %s ---\n\n%s\n", name, strings.TrimRight(licence, "\n"))
	}
	return nil
}

// noticeFiles looks in the module's root and in every folder from there to a linked package.
func (m *module) noticeFiles() ([]string, error) {
	root := os.DirFS(m.Dir)
	patterns := map[string]bool{"*": true}
	for _, dir := range m.packageDirs {
		for ; len(dir) > len(m.Dir); dir = filepath.Dir(dir) {
			patterns[filepath.ToSlash(dir[len(m.Dir)+1:])+"/*"] = true
		}
	}
	var names []string
	for pattern := range patterns {
		matches, _ := fs.Glob(root, pattern) // import paths hold no special characters
		names = append(names, slices.DeleteFunc(matches, func(name string) bool { return !noticeName.MatchString(path.Base(name)) })...)
	}
	for _, pattern := range particulars[m.Path].files {
		matches, _ := fs.Glob(root, pattern)
		if len(matches) == 0 {
			return nil, fmt.Errorf("%s is gone; look at the module's licence again", pattern)
		}
		names = append(names, matches...)
	}
	slices.Sort(names)
	return names, nil
}
