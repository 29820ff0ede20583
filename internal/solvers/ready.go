package solvers

import (
	"context"
	"errors"

	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
)

// Ready returns what would make each of many solves fail alike: that a native
// option is refused, or that none of the solvers can run here.
func (c Choice) Ready(ctx context.Context, native map[string]string) error {
	if err := c.probe(ctx, c, native); err != nil {
		return err
	}
	var faults []error
	for _, next := range c {
		err := next.load(ctx)
		if err == nil {
			return nil
		}
		faults = append(faults, err)
	}
	return errors.Join(faults...)
}

// load has a plugin find its library and its licence.
func (c candidate) load(ctx context.Context) error {
	s := c.solver
	if p, ok := s.(preset); ok {
		s = p.Solver
	}
	if client, ok := s.(*plugin.Client); ok {
		_, err := client.Describe(ctx)
		return err
	}
	return c.missing
}
