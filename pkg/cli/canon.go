package cli

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/nlpx-go/nlpx/internal/nlwrite"
)

func (a *app) canonCommand() *cobra.Command {
	var (
		model  modelArgs
		nlPath string
	)
	cmd := &cobra.Command{
		Use:   "canon MODEL",
		Short: "Print the smooth problem that a solver receives, or write it as .nl",
		RunE: func(*cobra.Command, []string) error {
			if err := a.checkStub(nlPath, model.path); err != nil {
				return err
			}
			c, err := a.compile(model)
			switch {
			case err != nil:
				return err
			case nlPath != "":
				return a.writeNL(c, nlPath)
			}
			return c.program.WriteSmooth(a.Stdout)
		},
	}
	model.bind(cmd)
	cmd.Flags().Var(checked(&nlPath, parseName), "nl", "write `FILE` for any AMPL solver, with .col and .row names beside it")
	return cmd
}

// checkStub finds a bad --nl before the model is read. A name without an extension is given one.
func (a *app) checkStub(path, modelPath string) error {
	if path == "" || a.isStdout(path) {
		return nil
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return writeError("--nl", path, errors.New("it is a folder"))
	}
	if extension(path) != "" {
		if err := checkPath(path, modelPath, nlSuffix); err != nil {
			return writeError("--nl", path, err)
		}
	}
	for _, target := range nlwrite.Paths(path) {
		if err := checkPath(target, modelPath, extension(target)); err != nil {
			return writeError("--nl", target, err)
		}
	}
	return nil
}

func (a *app) writeNL(c *compiled, path string) error {
	problem, run, err := c.program.Smooth()
	if err != nil {
		return err
	}
	file, err := nlwrite.New(problem, run)
	if err != nil {
		return err
	}
	if a.isStdout(path) {
		return file.WriteNL(a.Stdout)
	}
	for _, target := range nlwrite.Paths(path) {
		if err := c.spareData("--nl", target); err != nil {
			return err
		}
	}
	if err := file.Save(path); err != nil {
		return fmt.Errorf("--nl: %w; give another path", err)
	}
	return nil
}
