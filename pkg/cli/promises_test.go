package cli

import (
	"fmt"
	"regexp"
	"slices"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nlpx-go/nlpx/internal/compat"
)

func TestPromisedCommands(t *testing.T) {
	root := newApp(Config{Args: []string{}}).rootCommand()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	root.InitDefaultVersionFlag()
	lines := append(commandLines(root),
		"nlpx STUB "+amplFlag,
		fmt.Sprintf("exit: success %d, not solved %d, bad input %d, no solver %d", exitOK, exitNotSolved, exitBadInput, exitNoSolver))
	compat.Keep(t, "../../internal/compat/testdata/commands.txt", lines)
}

// statedDefault finds the default of a flag that gives it only in its help.
var statedDefault = regexp.MustCompile(`\(default (\w+)\)`)

// commandLines lists what scripts can rely on in a command and those below it.
func commandLines(cmd *cobra.Command) []string {
	path := cmd.CommandPath()
	lines := []string{path}
	for _, alias := range cmd.Aliases {
		lines = append(lines, path+" is also "+alias)
	}
	cmd.InitDefaultHelpFlag()
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		flag := path + " --" + f.Name
		if f.NoOptDefVal == "" {
			lines = append(lines, flag+" VALUE")
		} else {
			lines = append(lines, flag)
		}
		if f.Shorthand != "" {
			lines = append(lines, flag+" is also -"+f.Shorthand)
		}
		if !slices.Contains([]string{"", "false", "[]"}, f.DefValue) {
			lines = append(lines, flag+" defaults to "+f.DefValue)
		} else if stated := statedDefault.FindStringSubmatch(f.Usage); stated != nil {
			lines = append(lines, flag+" defaults to "+stated[1])
		}
	})
	for _, sub := range cmd.Commands() {
		lines = append(lines, commandLines(sub)...)
	}
	return lines
}
