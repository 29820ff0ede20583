package lang

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/nlpx-go/nlpx/internal/compat"
)

// A model file that an earlier release could read must go on being read.
func TestPromisedLanguage(t *testing.T) {
	// One line has them all, since another would break each model that uses it as a name.
	lines := []string{"reserved: " + strings.Join(slices.Sorted(maps.Keys(reserved)), " ")}
	for kind, names := range map[string][]string{
		"symbol": symbols, "constant": slices.Collect(maps.Keys(constants)), "attribute": attributes, "method": methods,
		"mark": slices.Collect(maps.Keys(markUsages)), "plot keyword": plotKeywords,
	} {
		for _, name := range names {
			lines = append(lines, kind+" "+name)
		}
	}
	for sign, symbol := range synonyms {
		lines = append(lines, fmt.Sprintf("sign %U is %s", sign, symbol))
	}
	for name, b := range builtins {
		for k, param := range b.params {
			lines = append(lines, fmt.Sprintf("function %s takes %s", name, param))
			if k < b.positional {
				lines = append(lines, fmt.Sprintf("function %s takes %s as argument %d", name, param, k))
			}
		}
		// A range of lines lets the count fall, and not rise.
		for given := b.required; given <= len(b.params); given++ {
			lines = append(lines, fmt.Sprintf("function %s needs at most %d", name, given))
		}
		if b.variadic {
			lines = append(lines, "function "+name+" takes more arguments")
		}
	}
	compat.Keep(t, "../compat/testdata/language.txt", lines)
}
