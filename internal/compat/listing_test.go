package compat_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/compat"
)

// A listing has a line for each thing about a package that a program can rely
// on, written so that a compatible change only adds lines.
type listing struct {
	pkg   *types.Package
	lines []string
	// hidden are the types in those lines that another module cannot name.
	hidden []string
}

func listAPI(pkg *types.Package) *listing {
	l := &listing{pkg: pkg}
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch o := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			l.add("const %s %s = %s", name, l.show(o.Type()), o.Val().ExactString())
		case *types.Var:
			l.add("var %s %s", name, l.show(o.Type()))
		case *types.Func:
			l.add("func %s%s", name, l.signature(o.Signature()))
		case *types.TypeName:
			if o.IsAlias() {
				l.add("type %s = %s", name, l.show(o.Type()))
			} else {
				l.named(name, o.Type().(*types.Named))
			}
		}
	}
	return l
}

func (l *listing) add(format string, args ...any) {
	l.lines = append(l.lines, short(l.pkg.Path())+": "+fmt.Sprintf(format, args...))
}

func (l *listing) named(name string, t *types.Named) {
	name += l.typeParameters(t.TypeParams())
	switch u := t.Underlying().(type) {
	case *types.Struct:
		l.add("type %s struct", name)
		if types.Comparable(t) {
			l.add("type %s is comparable", name)
		}
		l.fields(name, u)
	case *types.Interface:
		// One line names all methods, since another would break every implementation, if others can write one.
		var names []string
		for m := range u.Methods() {
			names = append(names, m.Name())
		}
		if slices.ContainsFunc(names, func(method string) bool { return !token.IsExported(method) }) {
			names = []string{"sealed"}
		}
		l.add("type %s interface { %s }", name, strings.Join(names, ", "))
	default:
		l.add("type %s %s", name, l.show(u))
	}
	ofValue := types.NewMethodSet(t)
	l.methods(name, ofValue, types.NewMethodSet(types.Typ[types.Invalid]))
	l.methods("*"+name, types.NewMethodSet(types.NewPointer(t)), ofValue)
}

func (l *listing) methods(receiver string, set, except *types.MethodSet) {
	for m := range set.Methods() {
		if f := m.Obj().(*types.Func); f.Exported() && except.Lookup(f.Pkg(), f.Name()) == nil {
			l.add("method (%s) %s%s", receiver, f.Name(), l.signature(f.Signature()))
		}
	}
}

func (l *listing) fields(name string, s *types.Struct) {
	for i := range s.NumFields() {
		f := s.Field(i)
		if f.Exported() {
			l.add("field %s.%s %s", name, f.Name(), strings.TrimSpace(l.show(f.Type())+" "+s.Tag(i)))
		}
		embedded := f.Type()
		if pointer, ok := embedded.(*types.Pointer); ok {
			embedded = pointer.Elem()
		}
		if inner, ok := embedded.Underlying().(*types.Struct); ok && f.Embedded() && inner != s {
			l.fields(name, inner)
		}
	}
}

// signature leaves out the names of parameters, which may change.
func (l *listing) signature(s *types.Signature) string {
	in, out := l.tuple(s.Params()), l.tuple(s.Results())
	if s.Variadic() {
		in[len(in)-1] = "..." + strings.TrimPrefix(in[len(in)-1], "[]")
	}
	text := l.typeParameters(s.TypeParams()) + "(" + strings.Join(in, ", ") + ")"
	if len(out) > 1 {
		return text + " (" + strings.Join(out, ", ") + ")"
	}
	return strings.Join(append([]string{text}, out...), " ")
}

func (l *listing) tuple(t *types.Tuple) (shown []string) {
	for v := range t.Variables() {
		shown = append(shown, l.show(v.Type()))
	}
	return shown
}

func (l *listing) typeParameters(list *types.TypeParamList) (text string) {
	for p := range list.TypeParams() {
		text += "[" + l.show(p.Constraint()) + "]"
	}
	return text
}

func (l *listing) show(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Pointer:
		return "*" + l.show(t.Elem())
	case *types.Slice:
		return "[]" + l.show(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), l.show(t.Elem()))
	case *types.Map:
		return "map[" + l.show(t.Key()) + "]" + l.show(t.Elem())
	case *types.Signature:
		return "func" + l.signature(t)
	case *types.Interface:
		if t.Empty() {
			return "any"
		}
	case *types.Named:
		if o := t.Obj(); o.Pkg() != nil && !o.Exported() {
			l.hidden = append(l.hidden, t.String())
		}
	}
	return types.TypeString(types.Unalias(t), func(p *types.Package) string {
		if slices.Contains(strings.Split(p.Path(), "/"), "internal") {
			l.hidden = append(l.hidden, t.String())
		}
		if p == l.pkg {
			return ""
		}
		return short(p.Path())
	})
}

type importFunc func(path string) (*types.Package, error)

func (f importFunc) Import(path string) (*types.Package, error) { return f(path) }

// checked type-checks declarations. Whatever they import has a type T.
func checked(path, declarations string) (*types.Package, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "p.go", "package p;"+declarations, 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: importFunc(func(path string) (*types.Package, error) { return checked(path, "type T int") })}
	return config.Check(path, files, []*ast.File{file}, nil)
}

func listSource(t *testing.T, declarations string) *listing {
	t.Helper()
	pkg, err := checked("p", declarations)
	require.NoError(t, err)
	return listAPI(pkg)
}

func TestListingTellsBreaksFromAdditions(t *testing.T) {
	for _, c := range []struct {
		before, after string
		breaks        bool
	}{
		{"func F()", "func F(); func G()", false},
		{"func F(a int, f func(b int))", "func F(x int, f func(y int))", false},
		{"func F(any)", "func F(interface{})", false},
		{"type T struct{ A, b int }", "type T struct{ A, C int }; func (T) M()", false},
		{"type I interface{ M(); s() }", "type I interface{ M(); N(); s() }", false},
		{"type I interface{ M(); s() }", "type I interface{ s() }", true},
		{"func F()", "func f()", true},
		{"func F(int)", "func F(int, ...int)", true},
		{"func F([]int)", "func F(...int)", true},
		{"func F()", "func F() error", true},
		{"func F[T any]() {}", "func F[T comparable]() {}", true},
		{"const C = 1", "const C = 2", true},
		{"var V int", "var V int64", true},
		{"type T int", "type T uint", true},
		{"type T struct{ A int }", "type T struct{ A float64 }", true},
		{"type T struct{ A int }", "type T struct{ A int; b []int }", true},
		{"type T struct{ u }; type u struct{ A int }", "type T struct{ u }; type u struct{}", true},
		{"type T int; func (T) M()", "type T int; func (*T) M()", true},
		{"type I interface{ M() }", "type I interface{ M(); N() }", true},
		{"type I interface{ M() }", "type I interface{ M(); n() }", true},
		{"type I interface{ M() }", "type I interface{ M(int) }", true},
	} {
		broken := compat.Missing(listSource(t, c.before).lines, listSource(t, c.after).lines)
		assert.Equal(t, c.breaks, len(broken) > 0, "from %q to %q", c.before, c.after)
	}
}

func TestListingFindsTypesThatCannotBeNamed(t *testing.T) {
	const imports = `import in "m/internal/p";`
	for _, declarations := range []string{
		imports + "func F(map[int][]*in.T)",
		imports + "type T = in.T",
		imports + "type S struct{ F func() chan in.T }",
		imports + "type I interface{ M() in.T }",
		"type t int; var V t",
	} {
		assert.NotEmpty(t, listSource(t, declarations).hidden, declarations)
	}
	assert.Empty(t, listSource(t, imports+"type S struct{ f in.T }; func F() error").hidden)
}
