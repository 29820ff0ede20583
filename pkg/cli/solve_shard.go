package cli

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/resultfile"
	"github.com/nlpx-go/nlpx/internal/shard"
)

// prepareShard refuses a --shard whose result could not be merged, before the
// work is done. Without --out it asks for JSON, since the text leaves too much out.
func (a *app) prepareShard(s *solveArgs) error {
	if s.options.Shard.Count == 0 {
		return nil
	}
	s.asJSON = s.asJSON || s.outPath == ""
	switch form := extension(s.outPath); {
	case form == ".csv" || form == ".xlsx":
		return fmt.Errorf("--out %s: nlpx merge reads the shards of a multistart only as JSON\n\tfix: give a .json here, and the %s to nlpx merge --out", s.outPath, form)
	case s.reportPath != "":
		return errors.New("--report would show only a part of the runs with --shard\n\tfix: merge the shards, and solve with --start and --report from that result")
	}
	return a.checkDivisible(s)
}

// checkDivisible says why a solve cannot be made in shards.
func (a *app) checkDivisible(s *solveArgs) error {
	switch {
	case s.options.BestOf == 0:
		return errors.New("only the runs of --best-of can be divided into shards\n\tfix: add --best-of N, where N counts the runs of all shards together")
	case strings.Contains(s.solver, ",") && a.Solvers[s.solver] == nil:
		return fmt.Errorf("--solver %s: a later solver is tried only if no run has an answer, which one shard cannot know\n"+
			"\tfix: give one solver, and try the next if the merged result is not solved", s.solver)
	}
	return nil
}

// The inputs of a multistart that are fingerprints. Each of the others is a flag's value.
const modelInput, dataInput, startInput = "model", "data", "start"

// originOf returns what ties a shard to the others. It leaves out --time-limit, as a
// result says when that has cut it short, and a slow machine may be given more.
func (a *app) originOf(s *solveArgs, c *compiled) (resultfile.Origin, error) {
	if s.options.Shard.Count == 0 {
		return resultfile.Origin{}, nil
	}
	o := s.options
	inputs := map[string]string{"--best-of": strconv.Itoa(o.BestOf), "--seed": strconv.FormatUint(o.Seed, 10), "--solver": strings.TrimSpace(s.solver)}
	if o.Tolerance > 0 {
		inputs["--tol"] = strconv.FormatFloat(o.Tolerance, 'g', -1, 64)
	}
	if o.MaxIterations > 0 {
		inputs["--max-iter"] = strconv.Itoa(o.MaxIterations)
	}
	for _, option := range s.native {
		inputs["--opt "+option.Name] = option.Value
	}
	for _, setting := range s.model.set {
		value := setting.Value
		if c.reads(s.model.path, value) {
			value = "a data file" // whose contents count, and not its path
		}
		inputs["--set "+setting.Name] = value
	}
	files := map[string][]string{modelInput: {s.model.path}, dataInput: c.dataFiles}
	if s.startPath != "" {
		files[startInput] = []string{s.startPath}
	}
	for name, paths := range files {
		var err error
		if inputs[name], err = shard.FingerprintFiles(paths...); err != nil {
			return resultfile.Origin{}, fmt.Errorf("--shard: %w", err)
		}
	}
	return resultfile.Origin{Inputs: inputs, Command: withoutShardFlags(a.Args)}, nil
}

// reads reports whether text is the path, as the model would give it, of one of its data files.
func (c *compiled) reads(modelPath, text string) bool {
	if !filepath.IsAbs(text) {
		text = filepath.Join(filepath.Dir(modelPath), text)
	}
	return slices.Contains(c.dataFiles, text)
}

// withoutShardFlags drops the arguments in which the shards of one solve differ.
func withoutShardFlags(args []string) (rest []string) {
	for i := 0; i < len(args); i++ {
		switch flag, _, hasValue := strings.Cut(args[i], "="); {
		case flag != "--shard" && flag != "--out":
			rest = append(rest, args[i])
		case !hasValue:
			i++
		}
	}
	return rest
}

// differingInputs names the inputs in which two shards differ, or is empty.
func differingInputs(a, b map[string]string) string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(names)
	var found []string
	for _, name := range slices.Compact(names) {
		switch {
		case a[name] == b[name]:
		case name == modelInput, name == dataInput, name == startInput:
			found = append(found, "the contents of the "+name)
		default:
			found = append(found, fmt.Sprintf("%s (%s and %s)", name, cmp.Or(a[name], "none"), cmp.Or(b[name], "none")))
		}
	}
	return strings.Join(found, ", ")
}
