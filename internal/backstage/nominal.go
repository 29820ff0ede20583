package backstage

import (
	"github.com/nlpx-go/nlpx/internal/backstage/hook"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// Nominals are the typical sizes that a .nl file gives. Unlike the Nominal of a
// [graph.Variable], they may leave entries out, and cover rows and the objective.
type Nominals = hook.Nominals

// NominalsOf returns those of m, which are zero unless it comes from a .nl file.
func NominalsOf(m *graph.Model) Nominals { return *inner.Nominals(m) }

// SetNominals records those of m.
func SetNominals(m *graph.Model, n Nominals) { *inner.Nominals(m) = n }
