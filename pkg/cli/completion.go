package cli

import (
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nlpx-go/nlpx/internal/lang"
	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/internal/solvers"
)

// isCompleting reports whether a shell is asking what may come next.
func (a *app) isCompleting() bool {
	return len(a.Args) > 0 && (a.Args[0] == cobra.ShellCompRequestCmd || a.Args[0] == cobra.ShellCompNoDescRequestCmd)
}

// offerCompletions goes by the help of each command and flag, so that a new one needs nothing more.
func (a *app) offerCompletions(root *cobra.Command) {
	if !a.isCompleting() { // cobra keeps every flag's function for good
		return
	}
	for _, cmd := range root.Commands() {
		cmd.ValidArgsFunction = argumentCompletion(cmd.Use)
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			_ = cmd.RegisterFlagCompletionFunc(f.Name, a.flagCompletion(f)) // a flag that has its own keeps it
			if strings.Contains(f.Usage, "may repeat") {
				f.Value = repeatable{f.Value}
			}
		})
	}
}

// repeatable is a [cobra.SliceValue], whose flag is offered even after it has been given.
type repeatable struct{ pflag.Value }

func (repeatable) GetSlice() []string { return nil }

func argumentCompletion(use string) cobra.CompletionFunc {
	switch _, operands, _ := strings.Cut(use, " "); {
	case operands == "":
		return cobra.NoFileCompletions
	case strings.HasPrefix(operands, "MODEL"):
		return completeModel
	}
	return files()
}

func (a *app) flagCompletion(f *pflag.Flag) cobra.CompletionFunc {
	switch f.Name {
	case "solver":
		return a.completeSolver
	case "set":
		return completeSetting
	case "limit":
		return completeLimit
	case "on":
		return cobra.FixedCompletions([]string{"slurm"}, cobra.ShellCompDirectiveNoFileComp)
	case "start":
		return files("json", "csv", "xlsx")
	}
	switch placeholder, _ := pflag.UnquoteUsage(f); placeholder {
	case "FILE":
		return files()
	case "DIR", "FOLDER":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	}
	return cobra.NoFileCompletions
}

// files has the shell offer files with these extensions, or all if none is given.
func files(extensions ...string) cobra.CompletionFunc {
	if len(extensions) == 0 {
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	}
	return cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt)
}

func completeModel(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return files("nlpx", "nl")(cmd, args, typed)
}

// completeSolver completes the last name of a list.
func (a *app) completeSolver(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	earlier := typed[:strings.LastIndexByte(typed, ',')+1]
	names := slices.AppendSeq(solvers.Names(), maps.Keys(a.Solvers))
	slices.Sort(names)
	var lists []string
	for _, name := range slices.Compact(names) {
		if strings.HasPrefix(earlier+name, typed) && !slices.Contains(strings.Split(earlier, ","), name) {
			lists = append(lists, earlier+name)
		}
	}
	return lists, cobra.ShellCompDirectiveNoFileComp
}

// completeSetting offers the model's names, and after one of them files, since a value may name data.
func completeSetting(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if strings.Contains(typed, "=") {
		return nil, cobra.ShellCompDirectiveDefault
	}
	var names []string
	if len(args) > 0 && isQuickToParse(args[0]) {
		names = lang.SettableNames(args[0])
	}
	return completeAssignment(names, typed)
}

// isQuickToParse keeps a huge file or a pipe from holding up the user's shell.
func isQuickToParse(path string) bool {
	const mostBytes = 1 << 20
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() <= mostBytes
}

func completeLimit(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	var names []string
	for _, limit := range limits.All {
		names = append(names, limit.Name)
	}
	return completeAssignment(names, typed)
}

func completeAssignment(names []string, typed string) ([]string, cobra.ShellCompDirective) {
	var starts []string
	for _, name := range names {
		if strings.HasPrefix(name, typed) {
			starts = append(starts, name+"=")
		}
	}
	return starts, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
