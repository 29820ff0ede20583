package atoms

import (
	"slices"
	"sync"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// ours are the standard atoms, and the unlisted ones that a smooth problem can call.
var ours = sync.OnceValue(func() []*graph.Atom {
	return append(Standard().All(), quotient, fixedPower, cubePower, fourthPower, logAddExp)
})

func init() {
	backstage.IsStandard = func(atom *graph.Atom) bool { return slices.Contains(ours(), atom) }
}
