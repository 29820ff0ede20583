package families

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx"
)

// ErrNoCorpus says that the PGLib cases are not at hand.
var ErrNoCorpus = errors.New("power flow needs the PGLib cases in $NLPX_CORPUS/pglib")

// powerFlow is PGLib's polar AC optimal power flow, with variables for the flows.
func powerFlow(d Data, load nlpx.Expr) *nlpx.Problem {
	c := d.constant
	bounded := func(name string) nlpx.Expr { return d.variable(name, nlpx.Bounds(c(name+"_min"), c(name+"_max"))) }
	v, theta, pg, qg := bounded("v"), d.variable("theta"), bounded("pg"), bounded("qg")
	from, to, rating := c("from_bus"), c("to_bus"), c("rating")

	angle := theta.At(from).Sub(theta.At(to))
	problem := nlpx.Minimize(nlpx.Add(c("cost2").MatMul(nlpx.Square(pg)), c("cost1").MatMul(pg), nlpx.Sum(c("cost0"))),
		theta.At(c("reference")).Eq(0), angle.Between(c("angle_min"), c("angle_max")))

	v2, generators := nlpx.Square(v), incidence(d, "gen_bus")
	pLeft := generators.MatMul(pg).Sub(load).Sub(v2.Mul(c("g_shunt")))
	qLeft := generators.MatMul(qg).Sub(c("q_load")).Add(v2.Mul(c("b_shunt")))
	vv := v.At(from).Mul(v.At(to))
	re, im := vv.Mul(nlpx.Cos(angle)), vv.Mul(nlpx.Sin(angle))
	for _, end := range []string{"from_", "to_"} {
		p, q := d.variable("flow", nlpx.Bounds(rating.Neg(), rating)), d.variable("flow", nlpx.Bounds(rating.Neg(), rating))
		own, g, b := v2.At(c(end+"bus")), c(end+"g"), c(end+"b")
		problem.SubjectTo(
			p.Eq(re.Mul(g).Add(im.Mul(b)).Add(own.Mul(c(end+"g_self")))),
			q.Eq(im.Mul(g).Sub(re.Mul(b)).Sub(own.Mul(c(end+"b_self")))),
			nlpx.Square(p).Add(nlpx.Square(q)).Le(nlpx.Square(rating)))
		ends := incidence(d, end+"bus")
		pLeft, qLeft = pLeft.Sub(ends.MatMul(p)), qLeft.Sub(ends.MatMul(q))
		im = im.Neg() // the other end sees the conjugate
	}
	return problem.SubjectTo(pLeft.Eq(0), qLeft.Eq(0))
}

// incidence returns the matrix that adds up by bus the items whose buses are in the named array.
func incidence(d Data, name string) nlpx.Expr {
	n := len(d[name].Values)
	rows, cols := make([]int, n), make([]int, n)
	for k, bus := range d[name].Values {
		rows[k], cols[k] = int(bus), k
	}
	return nlpx.Sparse(len(d["v"].Values), n, rows, cols, slices.Repeat([]float64{1}, n))
}

// powerFlowData reads a case in per unit, with a flat start. The parameter is the active loads.
// Unlike examples/powerflow it takes only what PGLib has: quadratic costs, and limits on every branch.
func powerFlowData(size Size) (Data, error) {
	const base, degree = 100, math.Pi / 180
	tables, err := readCase(cmp.Or(map[Size]Size{Small: "14", Usual: "1354", Large: "9241"}[size], size))
	if err != nil {
		return nil, err
	}
	d, index := Data{}, map[float64]float64{}
	add := func(entries map[string]float64) {
		for name, x := range entries {
			d[name] = vector(append(d[name].Values, x)...)
		}
	}
	for i, r := range tables["bus"] {
		index[r[0]] = float64(i)
		if r[1] == 3 {
			add(map[string]float64{"reference": float64(i)})
		}
		add(map[string]float64{
			"parameter": r[2] / base, "q_load": r[3] / base, "g_shunt": r[4] / base, "b_shunt": r[5] / base,
			"v_max": r[11], "v_min": r[12], "v": (r[11] + r[12]) / 2, "theta": 0,
		})
	}
	for k, r := range tables["gen"] {
		if cost := tables["gencost"][k]; r[7] > 0 {
			add(map[string]float64{
				"gen_bus": index[r[0]], "cost2": cost[4] * base * base, "cost1": cost[5] * base, "cost0": cost[6],
				"qg_max": r[3] / base, "qg_min": r[4] / base, "qg": (r[3] + r[4]) / 2 / base,
				"pg_max": r[8] / base, "pg_min": r[9] / base, "pg": (r[8] + r[9]) / 2 / base,
			})
		}
	}
	addEnd := func(end string, bus float64, self, mutual complex128) {
		add(map[string]float64{
			end + "bus": index[bus], end + "g_self": real(self), end + "b_self": imag(self), end + "g": real(mutual), end + "b": imag(mutual),
		})
	}
	for _, r := range tables["branch"] {
		if r[10] != 0 {
			series, tap := 1/complex(r[2], r[3]), cmplx.Rect(cmp.Or(r[8], 1), r[9]*degree)
			self := series + complex(0, r[4]/2)
			addEnd("from_", r[0], self/(tap*cmplx.Conj(tap)), -series/cmplx.Conj(tap))
			addEnd("to_", r[1], self, -series/tap)
			add(map[string]float64{"rating": r[5] / base, "angle_min": r[11] * degree, "angle_max": r[12] * degree, "flow": 0})
		}
	}
	return d.withParameter(d["parameter"]), nil
}

// readCase returns the tables of the PGLib case with the given number of buses.
func readCase(buses Size) (map[string][][]float64, error) {
	corpus := os.Getenv("NLPX_CORPUS")
	paths, err := filepath.Glob(filepath.Join(corpus, "pglib", "pglib_opf_case"+string(buses)+"_*.m"))
	if err != nil || corpus == "" || len(paths) == 0 {
		return nil, fmt.Errorf("%w, where there is none of %s buses", ErrNoCorpus, buses)
	}
	text, err := os.ReadFile(paths[0])
	if err != nil {
		return nil, err
	}
	tables, table := map[string][][]float64{}, ""
	for line := range strings.Lines(string(text)) {
		code, _, _ := strings.Cut(line, "%")
		switch words := strings.Fields(strings.ReplaceAll(code, ";", " ")); {
		case strings.Contains(code, "= ["):
			table = strings.TrimPrefix(words[0], "mpc.")
		case strings.Contains(code, "]"):
			table = ""
		case table != "" && len(words) > 0:
			row := make([]float64, len(words))
			for i, word := range words {
				if row[i], err = strconv.ParseFloat(word, 64); err != nil {
					return nil, fmt.Errorf("%s: mpc.%s: %w", paths[0], table, err)
				}
			}
			tables[table] = append(tables[table], row)
		}
	}
	return tables, nil
}
