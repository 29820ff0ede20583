package cli

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/resultfile"
	"github.com/nlpx-go/nlpx/internal/shard"
)

// A shardFile is what a merge remembers of one of its files. It can say how to make that shard or another.
type shardFile struct {
	path   string
	part   *engine.Part
	origin resultfile.Origin
}

func (f shardFile) remake() string {
	return "make it again with\n\t\t" + f.command(strconv.Itoa(f.part.Shard.Index), f.path)
}

// missingError gives a command for each missing sibling of f, or one for all if they are many.
func (f shardFile) missingError(gaps shard.Gaps) error {
	count := f.part.Shard.Count
	var commands []string
	for _, s := range gaps.Few(count) {
		commands = append(commands, f.command(strconv.Itoa(s.Index), f.siblingPath(s.Index)))
	}
	fix := "give their files too, or make them with"
	switch len(commands) {
	case 0:
		fix, commands = "give their files too, or make each shard I with", []string{f.command("I", "shard-I.json")}
	case 1:
		fix = "give its file too, or make it with"
	}
	return fmt.Errorf("%s\n\tfix: %s\n\t\t%s", gaps.Describe(count), fix, strings.Join(commands, "\n\t\t"))
}

var digits = regexp.MustCompile(`[0-9]+`)

// siblingPath names another shard's file as f's is named, if that has its index in it.
func (f shardFile) siblingPath(index int) string {
	folder, name := filepath.Split(f.path)
	for _, at := range slices.Backward(digits.FindAllStringIndex(name, -1)) {
		if n, err := strconv.Atoi(name[at[0]:at[1]]); err == nil && n == f.part.Shard.Index && extension(name) == ".json" {
			return fmt.Sprintf("%s%s%0*d%s", folder, name[:at[0]], at[1]-at[0], index, name[at[1]:])
		}
	}
	return fmt.Sprintf("%sshard-%d.json", folder, index)
}

var plainWord = regexp.MustCompile(`^[\pL\pN_./:=,+@%-]+$`)

// command is for a POSIX shell.
func (f shardFile) command(index, out string) string {
	words := append([]string{"nlpx"}, f.origin.Command...)
	end := slices.Index(words, "--") // after which there are no flags
	if end < 0 {
		end = len(words)
	}
	words = slices.Insert(words, end, "--shard", fmt.Sprintf("%s/%d", index, f.part.Shard.Count), "--out", out)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}
