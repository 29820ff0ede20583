package compat_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// A package may import from its own layer, and from those that the layer stands on, directly or not.
// A folder's packages are in its layer, unless they are named themselves.
var layers = map[string]struct{ on, folders string }{
	"base": {"", `internal/atomicfile internal/backstage/hook internal/dynlib internal/filelock internal/grow
		internal/installed internal/kernel internal/limits internal/ordered internal/pluginpb
		internal/pybridge internal/release internal/shard internal/spell internal/stack`},
	"graph":    {"base", "pkg/graph internal/backstage"},
	"atoms":    {"graph", "pkg/atoms"},
	"readers":  {"atoms", "internal/data internal/lang internal/nl"},
	"flat":     {"graph", "internal/flat"},
	"rules":    {"flat", "internal/rules"},
	"canon":    {"rules contract", "internal/canon"},
	"contract": {"base", "pkg/solver internal/kkt internal/scale"},
	"autodiff": {"flat contract", "internal/autodiff"},
	"solvers":  {"contract", "internal/ipm internal/ldl pkg/solver/plugin pkg/solver/solvertest plugins"},
	"engine":   {"canon autodiff solvers", "internal/engine internal/explain internal/stages"},
	"results": {"engine readers", `internal/advice internal/ampl internal/nlwrite internal/report
		internal/resultfile internal/slurm internal/solvers internal/sweep`},
	"stages":  {"engine", "pkg/autodiff pkg/canon pkg/rules"},
	"library": {"results stages", "nlpx"},
	"command": {"results", "pkg/cli cmd"},
	"checks": {"library command", `bench examples internal/compat internal/doctest internal/nisttest
		internal/randommodel internal/release/dist internal/testenv internal/verdicttest`},
}

func layerOf(path string) string {
	for folder := short(path); ; {
		for name, layer := range layers {
			if slices.Contains(strings.Fields(layer.folders), folder) {
				return name
			}
		}
		i := strings.LastIndex(folder, "/")
		if i < 0 {
			return ""
		}
		folder = folder[:i]
	}
}

func standsOn(upper, lower string) bool {
	return upper == lower || slices.ContainsFunc(strings.Fields(layers[upper].on), func(next string) bool { return standsOn(next, lower) })
}

func againstTheFlow(p listed) (faults []string) {
	own := layerOf(p.ImportPath)
	if own == "" && len(p.GoFiles) > 0 {
		return []string{short(p.ImportPath) + " is in no layer: give it one above"}
	}
	for _, path := range p.Imports {
		if strings.HasPrefix(path, module) && !standsOn(own, layerOf(path)) {
			faults = append(faults, fmt.Sprintf("%s (%s) must not import %s (%s)", short(p.ImportPath), own, short(path), layerOf(path)))
		}
	}
	return faults
}

func TestImportsFollowTheFlow(t *testing.T) {
	for _, p := range list(t, "./...") {
		assert.Empty(t, againstTheFlow(p))
	}
}

func TestImportsAgainstTheFlowAreFound(t *testing.T) {
	for from, to := range map[string]string{
		"internal/rules": "internal/canon", "internal/lang": "internal/engine", "internal/ipm": "pkg/graph",
		"plugins/ipopt": "internal/autodiff", "pkg/solver": "pkg/solver/plugin", "internal/new": "internal/spell",
	} {
		p := listed{ImportPath: module + "/" + from, GoFiles: []string{"a.go"}, Imports: []string{module + "/" + to}}
		assert.Len(t, againstTheFlow(p), 1, from)
	}
}

func TestTheLibraryLeavesOutWhatOnlyTheCommandNeeds(t *testing.T) {
	for _, p := range publicPackages(t) {
		if layerOf(p.ImportPath) == "command" {
			continue
		}
		for _, heavy := range []string{"github.com/spf13/cobra", "github.com/xuri/excelize/v2", "gonum.org/v1/plot"} {
			assert.False(t, slices.Contains(p.Deps, heavy), "%s depends on %s", p.ImportPath, heavy)
		}
	}
}
