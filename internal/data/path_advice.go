package data

import (
	"errors"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// CheckGivenPath is the advice on a missing file that the command line names.
const CheckGivenPath = "check the path"

// WithPathAdvice corrects the advice on a missing file, which is meant for a path in a model.
func WithPathAdvice(err error, advice string) error {
	if d, ok := errors.AsType[*graph.Diagnostic](err); ok && d.Fix == CheckPath {
		d.Fix = advice
	}
	return err
}
