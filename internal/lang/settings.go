package lang

import (
	"maps"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// VariesCause follows the name in the refusal of a setting whose name is not that of a constant.
const VariesCause = " is a variable or depends on one"

// settings holds, by name, the text of each setting that has yet to be applied.
type settings map[string]*file

// newSettings checks the names before the model runs, since a misspelt setting may be why it would fail.
func newSettings(given []Setting, program []statement) settings {
	if len(given) == 0 {
		return nil
	}
	s, names := settings{}, topLevelNames(program)
	for _, setting := range given {
		s[setting.Name] = &file{"--set " + setting.Name, setting.Value}
		if !slices.Contains(names, setting.Name) {
			panic(s.fault(setting.Name, didYouMean(setting.Name, names, "set a name that the model assigns outside any loop"),
				"the model has no top-level constant or parameter named "+setting.Name))
		}
	}
	return s
}

func topLevelNames(block []statement) []string {
	var names []string
	for _, s := range block {
		switch s := s.(type) {
		case *assignStatement:
			s.target.eachName(func(t *target) { names = append(names, t.name) })
		case *ifStatement:
			for _, b := range s.branches {
				names = append(names, topLevelNames(b.body)...)
			}
		}
	}
	return names
}

func (s settings) fault(name, fix, cause string) abort {
	return abort{&graph.Diagnostic{Source: &graph.Source{File: s[name].name}, Cause: cause, Fix: fix}}
}

func (s settings) checkApplied() {
	if left := slices.Sorted(maps.Keys(s)); len(left) > 0 {
		panic(s.fault(left[0], "leave the setting out", "the line that assigns "+left[0]+" never ran"))
	}
}

// setting returns what replaces the value that the model gives a name, if anything does.
func (e *evaluator) setting(name string, own operand) (operand, bool) {
	f := e.settings[name]
	if f == nil || len(e.loops) > 0 {
		return own, false
	}
	if varies(own.value) {
		panic(e.settings.fault(name, "only constants and parameters can be set; name the start or the bound, and set that",
			name+VariesCause))
	}
	if _, isText := own.value.(string); isText {
		delete(e.settings, name)
		return own.with(f.text), true
	}
	if strings.TrimSpace(f.text) == "" {
		panic(e.settings.fault(name, "write --set "+name+"=VALUE", "the value is empty"))
	}
	given := parseValue(f)
	if n, ok := own.value.(*graph.Node); ok && n.Shape().Rank() == 0 {
		checkCommas(given)
	}
	replaced := e.operand(given)
	if varies(replaced.value) {
		panic(replaced.fault("give a constant", "the new value of %s depends on a variable", name))
	}
	delete(e.settings, name)
	return replaced, true
}

// varies reports whether v depends on a variable, or holds a value that does.
func varies(v value) bool {
	seen := map[*list]bool{}
	for pending := []value{v}; len(pending) > 0; pending = pending[1:] {
		switch v := pending[0].(type) {
		case *graph.Node:
			if v.Varies() {
				return true
			}
		case *list:
			if !seen[v] {
				seen[v], pending = true, append(pending, v.items...)
			}
		}
	}
	return false
}
