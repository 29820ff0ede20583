package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nlpx-go/nlpx/internal/spell"
)

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\n\tsee: %s --help", err, cmd.CommandPath())
}

// flagError adds to the refusal of an unknown flag the one that was meant.
func flagError(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return usageError(cmd, err)
	}
	typed := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" { // as in -solver, with one dash
		typed, _, _ = strings.Cut(letters, "=")
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	if meant, ok := spell.Completed(typed, names); ok {
		err = fmt.Errorf("%w\n\tfix: did you mean --%s?", err, meant)
	}
	return usageError(cmd, err)
}

// refuseUnknownTopics makes help and completion refuse a word that they do not know, which cobra lets pass.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = namesCommandOf(root)
		case "completion":
			cmd.Args = namesCommandOf(cmd)
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
		}
	}
}

func namesCommandOf(parent *cobra.Command) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		var names []string
		for _, cmd := range parent.Commands() {
			names = append(names, cmd.Name())
		}
		if len(args) == 0 || slices.Contains(names, args[0]) {
			return nil
		}
		meant, found := spell.Completed(args[0], names)
		return fmt.Errorf("unknown command %q for %q\n\tfix: %s", args[0], parent.CommandPath(),
			spell.Advice(meant, found, "see "+parent.CommandPath()+" --help"))
	}
}
