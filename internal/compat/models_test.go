package compat_test

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/compat"
	"github.com/nlpx-go/nlpx/internal/limits"
	"github.com/nlpx-go/nlpx/pkg/atoms"
)

func TestPromisedAtoms(t *testing.T) {
	var lines, taken []string
	for _, atom := range atoms.Standard().All() {
		add := func(format string, args ...any) { lines = append(lines, atom.Name+fmt.Sprintf(format, args...)) }
		add(" is %v", atom.Class)
		for k, arg := range atom.Args {
			if add(": argument %d is %s", k, arg.Name); arg.Default != nil {
				add(": %s defaults to %v", arg.Name, arg.Default)
			}
		}
		if atom.Variadic {
			add(" takes more arguments")
		}
		if atom.Reduces > 0 {
			add(" takes an axis")
		}
		if _, err := atoms.Standard().With(atom); err != nil {
			taken = append(taken, atom.Name)
		}
	}
	// One line has them all, since another would break each program whose own atom has that name.
	compat.Keep(t, "testdata/atoms.txt", append(lines, "no other atom may be named "+strings.Join(taken, " ")))
}

// builtinOptions has each option of the built-in solver with each of its words.
const builtinOptions = `tol=1e-9 max_iter=100 mu_init=0.1 mu_strategy=monotone mu_strategy=adaptive
	hessian=limited-memory hessian=exact scaling=none scaling=gradient escape=no escape=yes retry=no retry=yes`

func TestPromisedMeanings(t *testing.T) {
	var result map[string]any
	require.NoError(t, json.Unmarshal([]byte(nlpx(t, 0, "solve testdata/models/meanings.nlpx --json")), &result))
	var lines []string
	for _, section := range []string{"variables", "duals", "reports"} {
		for name, value := range result[section].(map[string]any) {
			lines = append(lines, fmt.Sprintf("%s.%s = %v", section, name, rounded(value)))
		}
	}
	compat.Keep(t, "testdata/meanings.txt", lines)
}

// rounded drops from decoded JSON the digits that are not promised.
func rounded(value any) any {
	switch v := value.(type) {
	case float64:
		return math.Round(v*1e3)/1e3 + 0
	case []any:
		for k := range v {
			v[k] = rounded(v[k])
		}
	}
	return value
}

func TestPromisedSettings(t *testing.T) {
	var lines []string
	for _, limit := range limits.All {
		lines = append(lines, "limit "+limit.Name)
	}
	for option := range strings.FieldsSeq(builtinOptions) {
		nlpx(t, 0, "solve testdata/stored/model.nlpx --opt "+option)
		lines = append(lines, "builtin takes "+option)
	}
	variable := regexp.MustCompile(`"(NLPX_\w+)"`)
	for _, p := range list(t, "-deps", "./cmd/...", "./plugins/.../nlpx-solver-...") {
		if !strings.HasPrefix(p.ImportPath, module) {
			continue
		}
		for _, name := range slices.Concat(p.GoFiles, p.IgnoredGoFiles) {
			if strings.HasSuffix(name, "_test.go") {
				continue
			}
			for _, match := range variable.FindAllStringSubmatch(read(t, filepath.Join(p.Dir, name)), -1) {
				lines = append(lines, "environment "+match[1])
			}
		}
	}
	compat.Keep(t, "testdata/settings.txt", lines)
}
