package slurm

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// An option is one of sbatch's, with its one-letter form if it has one.
type option struct{ long, short string }

var jobName, array = option{"job-name", "J"}, option{"array", "a"}

// throttle is the one part of --array that is left to the user.
var throttle = regexp.MustCompile(`^%[1-9]\d*$`)

// refused has the options that would break a run, each with the reason.
var refused = []struct {
	option
	why string
}{
	{array, "nlpx makes the array; give its size with --shards, and the most tasks at once as in --sbatch=--array=%10"},
	{option{"wrap", ""}, "nlpx writes the job's script; load modules before you run it, as the tasks inherit its environment"},
	{option{"output", "o"}, "the logs go to the folder beside --out"},
	{option{"error", "e"}, "the logs go to the folder beside --out"},
	{option{"open-mode", ""}, "the logs go to the folder beside --out"},
	{option{"chdir", "D"}, "the tasks run in the present folder; go to the other one first"},
	{option{"clusters", "M"}, "squeue and scancel need it too; set SLURM_CLUSTERS instead"},
	{option{"uid", ""}, "nlpx follows only your own jobs; run it as that user"},
	{option{"wait", "W"}, "nlpx waits for the tasks itself; leave it out"},
	{option{"quiet", "Q"}, "it hides the job's number; leave it out"},
	{option{"test-only", ""}, "it submits nothing; leave it out"},
	{option{"help", "h"}, "it submits nothing; run sbatch --help"},
	{option{"usage", ""}, "it submits nothing; run sbatch --usage"},
	{option{"version", "V"}, "it submits nothing; run sbatch --version"},
}

// The forms of an option. Before a short one may stand letters that take no value, as in -vH.
var (
	longForm  = regexp.MustCompile(`(?s)^--([\w-]+)(?:[= ](.*))?$`)
	shortForm = regexp.MustCompile(`(?s)^-([HOsv]*)([A-Za-z])[= ]?(.*)$`)
)

// ParseOption returns one option as one argument of sbatch: "--time 5" becomes
// "--time=5". It refuses those that would break a run.
func ParseOption(text string) (string, error) {
	var arg string
	if m := longForm.FindStringSubmatch(text); m != nil {
		if arg = "--" + m[1]; arg != text {
			arg += "=" + m[2]
		}
	} else if m := shortForm.FindStringSubmatch(text); m != nil {
		arg = "-" + m[1] + m[2] + m[3]
	} else {
		return "", errors.New("give one option of sbatch with its value, as in --sbatch=--time=30")
	}
	for _, r := range refused {
		if value, ok := r.valueIn(arg); ok && (r.option != array || !throttle.MatchString(value)) {
			return "", fmt.Errorf("sbatch cannot be given --%s: %s", r.long, r.why)
		}
	}
	if name, _ := jobName.valueIn(arg); strings.ContainsAny(name, ",\n") {
		return "", errors.New("squeue cannot find a job whose name has a comma or a line break; choose another name")
	}
	return arg, nil
}

// valueIn reports whether arg is this option, which sbatch also knows by any start of its name.
func (o option) valueIn(arg string) (value string, ok bool) {
	if m := longForm.FindStringSubmatch(arg); m != nil && strings.HasPrefix(o.long, m[1]) {
		return m[2], true
	}
	if m := shortForm.FindStringSubmatch(arg); m != nil && m[2] == o.short {
		return m[3], true
	}
	return "", false
}

// lastIn returns the value that the option has after all of args, or is empty.
func (o option) lastIn(args []string) (last string) {
	for _, arg := range args {
		if value, ok := o.valueIn(arg); ok {
			last = value
		}
	}
	return last
}
