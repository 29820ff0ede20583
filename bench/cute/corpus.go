package main

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A problem is a file of the corpus, with what Ipopt made of it.
type problem struct {
	name, path             string
	variables, constraints int
	maximize               bool
	// rescaled, if set, is solved instead. The answer is still judged on the file at path.
	rescaled *rescaledFile

	status     string
	objective  float64
	iterations int
}

func (p problem) solvedByReference() bool { return p.status == "optimal" || p.status == "acceptable" }

// comparable excludes hs085, on whose values the two readers of the AMPL solver library disagree.
func (p problem) comparable() bool { return p.name != "hs085" }

// readCorpus lists the problems in the reference.tsv of a folder.
func readCorpus(dir string) ([]problem, error) {
	path := filepath.Join(dir, "reference.tsv")
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(strings.NewReader(string(data)))
	reader.Comma = '\t'
	records, err := reader.ReadAll()
	if err != nil || len(records) < 2 {
		return nil, fmt.Errorf("%s: %w", path, cmp.Or(err, errors.New("it lists no problem")))
	}
	var problems []problem
	for line, record := range records[1:] {
		fields := map[string]string{}
		for k, column := range records[0] {
			fields[column] = record[k]
		}
		p, err := parseProblem(dir, fields)
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, line+2, err)
		}
		problems = append(problems, p)
	}
	return problems, nil
}

func parseProblem(dir string, fields map[string]string) (problem, error) {
	p := problem{
		name: fields["name"], path: filepath.Join(dir, fields["name"]+".nl"),
		maximize: fields["sense"] == "max", status: fields["status"], objective: math.NaN(),
	}
	var errs [4]error
	p.variables, errs[0] = strconv.Atoi(fields["n"])
	p.constraints, errs[1] = strconv.Atoi(fields["m"])
	if fields["objective"] != "NA" {
		p.objective, errs[2] = strconv.ParseFloat(fields["objective"], 64)
	}
	if fields["iterations"] != "NA" {
		p.iterations, errs[3] = strconv.Atoi(fields["iterations"])
	}
	return p, errors.Join(errs[:]...)
}

func (p problem) size() int { return p.variables + p.constraints }

// smallPart returns the problems with at most 200 variables and constraints together.
func smallPart(problems []problem) []problem {
	const largest = 200
	return slices.DeleteFunc(slices.Clone(problems), func(p problem) bool { return p.size() > largest })
}

// quickPart returns 80 problems, evenly spread by size over the small ones.
func quickPart(problems []problem) []problem {
	const count = 80
	small := smallPart(problems)
	slices.SortFunc(small, func(a, b problem) int { return cmp.Or(cmp.Compare(a.size(), b.size()), cmp.Compare(a.name, b.name)) })
	part := make([]problem, min(count, len(small)))
	for k := range part {
		part[k] = small[k*len(small)/len(part)]
	}
	slices.SortFunc(part, func(a, b problem) int { return cmp.Compare(a.name, b.name) })
	return part
}

func named(problems []problem, names []string) ([]problem, error) {
	var chosen []problem
	for _, name := range names {
		i := slices.IndexFunc(problems, func(p problem) bool { return p.name == strings.TrimSuffix(name, ".nl") })
		if i < 0 {
			return nil, fmt.Errorf("no problem is named %q; the first column of reference.tsv lists them", name)
		}
		chosen = append(chosen, problems[i])
	}
	return chosen, nil
}
