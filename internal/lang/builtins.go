package lang

import (
	"math"
	"strings"

	"github.com/nlpx-go/nlpx/pkg/graph"
)

// A builtin is a function of the language that is not an atom.
type builtin struct {
	signature
	apply applier
	// moves says that the function only moves the entries of its first
	// argument, so that truths stay truths.
	moves bool
}

// An applier gets an operand for each param of the signature, and then any further ones.
type applier func(c *call, args []operand) value

var constants = map[string]value{
	"pi": graph.Number(math.Pi), "inf": graph.Number(math.Inf(1)),
	"true": yes, "false": no, "none": none{},
	"True": yes, "False": no, "None": none{},
}

// builtins is filled by init only because its functions refer back to it.
var builtins = map[string]*builtin{}

func init() {
	for usage, apply := range map[string]applier{
		"variable(shape=, *, lower=, upper=, start=, sample=, bounds=, nonneg=, nonpos=, sparsity=, lower_triangular=, symmetric=, nominal=)": newVariable,

		"parameter(value)": newParameter,
		"read(path, *, skip=, header=, sheet=, decimal=)": read,

		"array(x)":                          func(_ *call, args []operand) value { return args[0].node() },
		"trace(X)":                          structural(graph.Trace),
		"diff(x, n=, axis=)":                diff,
		"cumsum(x, axis=)":                  func(_ *call, args []operand) value { return graph.Cumsum(args[0].node(), args[1].axis()) },
		"outer(a, b)":                       func(_ *call, args []operand) value { return graph.Outer(args[0].node(), args[1].node()) },
		"kron(a, b)":                        func(_ *call, args []operand) value { return graph.Kron(args[0].node(), args[1].node()) },
		"len(x)":                            func(_ *call, args []operand) value { return graph.Number(float64(args[0].sequence().length)) },
		"enumerate(items, start=)":          enumerate,
		"zip(items, ...)":                   zip,
		"zeros(shape)":                      func(_ *call, args []operand) value { return graph.Full(args[0].shape(), 0) },
		"ones(shape)":                       func(_ *call, args []operand) value { return graph.Full(args[0].shape(), 1) },
		"full(shape, value)":                func(_ *call, args []operand) value { return graph.Full(args[0].shape(), args[1].number()) },
		"eye(n, m=)":                        eye,
		"range(start, stop=, step=)":        wholeRange,
		"arange(start, stop=, step=)":       realRange,
		"linspace(start, stop, num=)":       linspace,
		"sparse(rows, cols, values, shape)": sparse,
		"nonzero(x)":                        nonzero,
		"where(condition, a, b)":            where,
		"any(x)":                            func(_ *call, args []operand) value { return truthOf(countNonzero(args[0]) > 0) },
		"all(x)": func(_ *call, args []operand) value {
			return truthOf(countNonzero(args[0]) == args[0].node().Shape().Size())
		},
		"floor(x)":                        rounding(math.Floor),
		"ceil(x)":                         rounding(math.Ceil),
		"round(x)":                        rounding(math.RoundToEven),
		"sign(x)":                         rounding(func(v float64) float64 { return indicator(v > 0) - indicator(v < 0) }),
		"uniform(lo, hi, shape=, seed=)":  uniform,
		"normal(mean, sd, shape=, seed=)": normal,
	} {
		register(usage, apply)
	}
	for usage, apply := range map[string]applier{
		"transpose(X)":             structural(graph.Transpose),
		"vec(X)":                   structural(graph.Vec),
		"flatten(X)":               structural(graph.Vec),
		"diag(x)":                  structural(graph.Diag),
		"reshape(x, shape, ...)":   reshape,
		"hstack(parts, ...)":       stacking(graph.HStack),
		"vstack(parts, ...)":       stacking(graph.VStack),
		"column_stack(parts, ...)": stacking(columnStack),
	} {
		register(usage, apply).moves = true
	}
}

// register reads a signature from its usage: "name=" is optional, those after
// "*" need their keyword, and "..." takes further arguments.
func register(usage string, apply applier) *builtin {
	name, params, _ := strings.Cut(strings.TrimSuffix(usage, ")"), "(")
	s, keywordOnly := signature{name: name, usage: strings.Replace(usage, "*, ", "", 1)}, false
	for param := range strings.SplitSeq(params, ", ") {
		switch param {
		case "*":
			keywordOnly = true
		case "...":
			s.variadic = true
		default:
			param, optional := strings.CutSuffix(param, "=")
			if s.params = append(s.params, param); !optional {
				s.required++
			}
			if !keywordOnly {
				s.positional++
			}
		}
	}
	builtins[name] = &builtin{signature: s, apply: apply}
	return builtins[name]
}

func (c *call) applyBuiltin(b *builtin) value {
	args := c.match(&b.signature)
	switch b.name {
	case "len":
	case "read":
		c.e.spend(&c.span, stepsPerFile)
	default:
		c.spendOnArguments(args)
	}
	result := b.apply(c, args)
	n, ok := result.(*graph.Node)
	if !ok {
		return result
	}
	if n = c.place(n); b.moves && n.Literal() != nil && args[0].isTruth() && isZeroOrOne(n.Literal()) {
		return truth{n}
	}
	return n
}

func isZeroOrOne(a *graph.Array) bool {
	for _, v := range a.Stored() {
		if v != 0 && v != 1 {
			return false
		}
	}
	return true
}
