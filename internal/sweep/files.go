package sweep

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/internal/data"
	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/shard"
)

// A fileSum stands for the contents of one file or several, and not their paths.
type fileSum struct {
	sum string
	// err will fail any row that needs them.
	err error
}

// fileSums spares reading a file again for each row that names it.
type fileSums struct {
	recent map[string]fileSum // by path
	stream error              // of the last pipe among them
}

func (f *fileSums) of(path string) fileSum {
	const mostRecent = 4096
	if known, ok := f.recent[path]; ok {
		return known
	}
	if len(f.recent) == mostRecent {
		clear(f.recent)
	}
	sum, err := shard.SumFile(path)
	if errors.Is(err, shard.ErrStream) {
		f.stream, err = err, nil
	}
	f.recent[strings.Clone(path)] = fileSum{string(sum), err}
	return f.recent[path]
}

func (f *fileSums) ofAll(files []dataFile) (all fileSum) {
	d := newDigest()
	for _, file := range files {
		one := f.of(file.path)
		if d.add(one.sum); all.err == nil {
			all.err = one.err
		}
	}
	all.sum = string(d.Sum(nil))
	return all
}

// modelData returns a function for rows in order, which sums up the files that the model reads for each.
func (s *Sweep) modelData(sums *fileSums) func(data.Record) fileSum {
	last, lastSum := s.base.settings, sums.ofAll(s.base.files)
	evident, modelReads := s.filesAreEvident(), s.mentions(readWord)
	return func(r data.Record) fileSum {
		settings, err := s.settings(r)
		if err != nil {
			return fileSum{err: err}
		}
		if slices.Equal(settings, last) {
			return lastSum
		}
		var files []dataFile
		if evident {
			files = s.evidentFiles(settings)
		} else if modelReads || anyMentions(settings, readWord) {
			var m *model
			m, err = s.load(settings)
			files = m.files
		}
		if last, lastSum = settings, sums.ofAll(files); err != nil {
			lastSum.err = err
		}
		return lastSum
	}
}

// mentions reports whether a word is anywhere in the model or in --set.
func (s *Sweep) mentions(word *regexp.Regexp) bool {
	text, _ := data.Decode("", s.source) // it has been loaded
	return word.MatchString(text) || anyMentions(s.config.Set, word)
}

func anyMentions(settings []lang.Setting, word *regexp.Regexp) bool {
	return slices.ContainsFunc(settings, func(set lang.Setting) bool { return word.MatchString(set.Value) })
}

var readWord, ifWord = regexp.MustCompile(`read`), regexp.MustCompile(`\bif\b`)

// filesAreEvident reports whether each constant of a row is a path that goes to read as it is, every
// other path stands in its call, and no call has a condition. Then the model need not be run to list them.
func (s *Sweep) filesAreEvident() bool {
	read := map[string]bool{}
	for _, file := range s.base.files {
		if file.fromCell {
			read[file.given] = true
		} else if !file.literal {
			return false
		}
	}
	return len(read) > 0 && len(read) == len(s.base.settings) && !s.mentions(ifWord)
}

// evidentFiles are those of the base model, with a row's paths in place of its own.
func (s *Sweep) evidentFiles(settings []lang.Setting) []dataFile {
	files := slices.Clone(s.base.files)
	for k, file := range files {
		if file.fromCell {
			i := slices.IndexFunc(s.base.settings, func(set lang.Setting) bool { return set.Value == file.given })
			files[k].path = s.pathOf(settings[i].Value)
		}
	}
	return files
}
