package limits

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/spell"
)

// Variable is the environment variable whose settings apply when a program starts.
const Variable = "NLPX_LIMITS"

var errEnvironment error

func init() {
	if err := Set(os.Getenv(Variable)); err != nil {
		errEnvironment = fmt.Errorf("%s: %w", Variable, err)
	}
}

// CheckEnvironment reports a mistake in [Variable].
func CheckEnvironment() error { return errEnvironment }

// Set applies settings such as "entries=1e9,steps=1e9", or none if one is wrong.
func Set(settings string) error {
	values := map[*Limit]int64{}
	for setting := range strings.SplitSeq(settings, ",") {
		if strings.TrimSpace(setting) == "" {
			continue
		}
		l, value, err := parse(setting)
		if err != nil {
			return err
		}
		values[l] = value
	}
	for l, value := range values {
		l.setting.Store(value)
	}
	return nil
}

// Keep returns a function that puts the present settings back.
func Keep() (restore func()) {
	kept := make([]int64, len(All))
	for k, l := range All {
		kept[k] = l.setting.Load()
	}
	return func() {
		for k, l := range All {
			l.setting.Store(kept[k])
		}
	}
}

func parse(setting string) (*Limit, int64, error) {
	name, number, _ := strings.Cut(setting, "=")
	l, err := named(strings.TrimSpace(name))
	if err != nil {
		return nil, 0, err
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || value != math.Trunc(value) || value < 1 || value > float64(l.Most) {
		return nil, 0, fmt.Errorf("the limit %s takes a whole number from 1 to %s, as in %[1]s=%[3]s, but was given %[4]q",
			l.Name, text(l.Most), text(l.Default), number)
	}
	return l, int64(value), nil
}

func named(name string) (*Limit, error) {
	var names []string
	for _, l := range All {
		if l.Name == name {
			return l, nil
		}
		names = append(names, l.Name)
	}
	if near, ok := spell.Nearest(name, names); ok {
		return nil, fmt.Errorf("there is no limit named %q; did you mean %s?", name, near)
	}
	return nil, fmt.Errorf("there is no limit named %q; the limits are %s", name, strings.Join(names, ", "))
}
