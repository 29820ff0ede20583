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
	const mostCommands = 10
	count := f.part.Shard.Count
	if gaps.Len() > mostCommands {
		return fmt.Errorf("%d of the %d shards are missing: %v\n\tfix: give their files too, or make each shard I with\n\t\t%s",
			gaps.Len(), count, gaps, f.command("I", "shard-I.json"))
	}
	var names, commands []string
	for _, gap := range gaps {
		for index := gap.First; index <= gap.Last; index++ {
			names = append(names, shard.Shard{Index: index, Count: count}.String())
			commands = append(commands, f.command(strconv.Itoa(index), f.siblingPath(index)))
		}
	}
	if len(names) == 1 {
		return fmt.Errorf("shard %s is missing\n\tfix: give its file too, or make it with\n\t\t%s", names[0], commands[0])
	}
	return fmt.Errorf("shards %s are missing\n\tfix: give their files too, or make them with\n\t\t%s", strings.Join(names, ", "), strings.Join(commands, "\n\t\t"))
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
