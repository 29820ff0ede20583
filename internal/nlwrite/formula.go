package nlwrite

import (
	"strings"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/flat"
	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A formula is an expression of the format, which is in prefix order with one
// token to a line. The tokens x and y stand for the arguments of a node.
type formula []string

// The operators that formulas are built from, by their codes in the format.
const (
	plus    = "o0 "
	minus   = "o1 "
	times   = "o2 "
	over    = "o3 "
	pow     = "o5 "
	negated = "o16 "
	log     = "o43 "
	exp     = "o44 "
)

const relativeEntropy = times + "x " + minus + log + "x " + log + "y "

// ifAbove chooses by whether a > b. Its branches here are equal as functions,
// so the result is smooth, and the one that is taken cannot overflow. The
// format also has max, but AMPL's library gets Hessians wrong with it.
func ifAbove(a, b, then, otherwise string) string { return "o35 o29 " + a + b + then + otherwise }

func onePlusExp(a string) string { return plus + "n1 " + exp + a }

func logAddExp(a, b string) string {
	from := func(larger, smaller string) string { return plus + larger + log + onePlusExp(minus+smaller+larger) }
	return ifAbove(a, b, from(a, b), from(b, a))
}

// formulas has each atom that a smooth problem can call and the format can express, by name.
var formulas = parseAll(map[string]string{
	"divide":       over + "x y",
	"inv_pos":      over + "n1 x",
	"square":       pow + "x n2",
	"cube":         pow + "x n3",
	"fourth_power": pow + "x n4",
	"power":        pow + "x y",
	"power_pos":    pow + "x y",
	"sqrt":         "o39 x",

	"exp":         exp + "x",
	"log":         log + "x",
	"log10":       "o42 x",
	"log1p":       log + plus + "n1 x",
	"log_add_exp": logAddExp("x ", "y "),
	"logistic":    ifAbove("x ", "n0 ", plus+"x "+log+onePlusExp(negated+"x "), log+onePlusExp("x ")),
	"sigmoid":     ifAbove("x ", "n0 ", over+"n1 "+onePlusExp(negated+"x "), over+exp+"x "+onePlusExp("x ")),

	"entr":     negated + times + "x " + log + "x",
	"rel_entr": relativeEntropy,
	"kl_div":   plus + relativeEntropy + minus + "y x",

	"sin": "o41 x", "cos": "o46 x", "tan": "o38 x",
	"asin": "o51 x", "acos": "o53 x", "atan": "o49 x", "atan2": "o48 x y",
	"sinh": "o40 x", "cosh": "o45 x",
	"asinh": "o50 x", "acosh": "o52 x", "atanh": "o47 x",
	// The library's derivative overflows in cosh. Beyond 350 it is below 1e-303.
	"tanh": ifAbove("x ", "n350 ", "n1 ", ifAbove("x ", "n-350 ", "o37 x ", "n-1")),
})

// A specialCase replaces a formula where one argument is fixed at a value for
// which AMPL's library would compute 0·log 0, or divide by a base of zero.
type specialCase struct {
	atom  string
	arg   int
	value float64
}

var specialFormulas = parseAll(map[specialCase]string{
	{"entr", 0, 0}: "n0", {"rel_entr", 0, 0}: "n0", {"kl_div", 0, 0}: "y",
	{"power", 1, 0}: "n1", {"power_pos", 1, 0}: "n1",
	{"power", 1, 1}: "x", {"power_pos", 1, 1}: "x",
})

var product = formula(strings.Fields(times + "x y"))

func parseAll[K comparable](texts map[K]string) map[K]formula {
	parsed := make(map[K]formula, len(texts))
	for key, text := range texts {
		parsed[key] = strings.Fields(text)
	}
	return parsed
}

// argumentOf returns the index of the argument that a token stands for, if it does.
func argumentOf(token string) (int, bool) { return int(token[0]) - 'x', token == "x" || token == "y" }

func (f formula) arity() (n int) {
	for _, token := range f {
		if k, ok := argumentOf(token); ok {
			n = max(n, k+1)
		}
	}
	return n
}

// formula returns that of a product or a call, or nil if it has none.
func (v view) formula(id flat.ID) formula {
	if v.Nodes[id].Op == flat.Product {
		return product
	}
	name, args := v.Atom(id).Name, v.Args(id)
	general := formulas[name]
	if general.arity() != len(args) || !backstage.IsStandard(v.Atom(id)) {
		return nil
	}
	for k, arg := range args {
		if !v.Nodes[arg].Varies {
			if special, ok := specialFormulas[specialCase{name, k, v.values[arg]}]; ok {
				return special
			}
		}
	}
	return general
}

func (v view) refusal(call flat.ID) error {
	return &graph.Diagnostic{
		Source: v.SourceOf(call), Cause: "the atom " + v.Atom(call).Name + " has no smooth form in the .nl format",
		Fix: "write it with other atoms, or solve the model with nlpx solve, which needs no .nl file",
	}
}
