package doctest

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const root = "../.."

// A page is a Markdown file, named by its path from the root.
type page struct {
	path, text string
	blocks     []block
}

// A block is fenced text. next is the kind of the block after it.
type block struct{ kind, file, text, next string }

var fenced = regexp.MustCompile("(?ms)^```(\\w+) ?(\\S*)\n(.*?)^```")

func readPage(t *testing.T, path string) page {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(root, path))
	require.NoError(t, err)
	p := page{path: path, text: strings.ReplaceAll(string(text), "\r\n", "\n")}
	for k, match := range fenced.FindAllStringSubmatch(p.text, -1) {
		if k > 0 {
			p.blocks[k-1].next = match[1]
		}
		p.blocks = append(p.blocks, block{kind: match[1], file: match[2], text: match[3]})
	}
	return p
}

func (p page) ofKind(kind string) []block {
	var blocks []block
	for _, b := range p.blocks {
		if b.kind == kind {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// eachPage runs a subtest for every page that has a block of that kind, or for all if kind is empty.
func eachPage(t *testing.T, kind string, test func(*testing.T, page)) {
	found := 0
	for _, pattern := range []string{"README.md", "docs/*.md", "examples/*/README.md"} {
		paths, err := filepath.Glob(filepath.Join(root, pattern))
		require.NoError(t, err)
		for _, path := range paths {
			p := readPage(t, strings.TrimPrefix(filepath.ToSlash(path), root+"/"))
			if kind == "" || p.ofKind(kind) != nil {
				found++
				t.Run(p.path, func(t *testing.T) { test(t, p) })
			}
		}
	}
	require.NotZero(t, found)
}

func TestLinksLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`)
	eachPage(t, "", func(t *testing.T, p page) {
		for _, match := range link.FindAllStringSubmatch(fenced.ReplaceAllString(p.text, ""), -1) {
			target := p.path
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(p.path), match[1])
			}
			if _, err := os.Stat(filepath.Join(root, target)); assert.NoError(t, err) && match[2] != "" {
				assert.Contains(t, readPage(t, target).anchors(), match[2], target)
			}
		}
	})
}

func (p page) anchors() []string {
	var anchors []string
	punctuation := regexp.MustCompile(`[^\w -]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(p.text, -1) {
		anchors = append(anchors, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return anchors
}
