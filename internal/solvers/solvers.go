// Package solvers finds solvers by the names that users give.
package solvers

import (
	"cmp"
	"context"
	"sync"

	"github.com/nlpx-go/nlpx/internal/ipm"
	"github.com/nlpx-go/nlpx/internal/release"
	"github.com/nlpx-go/nlpx/pkg/solver"
	"github.com/nlpx-go/nlpx/pkg/solver/plugin"
)

// A client keeps its processes from solve to solve, so there is one for each plugin.
var (
	mu      sync.Mutex
	clients = map[string]*plugin.Client{}
)

// Find returns the solver of that name, or a [solver.ErrUnavailable]. It starts no process.
func Find(name string) (solver.Solver, error) {
	if name == builtin {
		return ipm.Solver{}, nil
	}
	v := variantOf(name)
	c, err := client(v.plugin)
	switch {
	case err != nil:
		return nil, cmp.Or(misspelling(name, nil), err)
	case v.option != "":
		return preset{c, v}, nil
	}
	return c, nil
}

func client(name string) (*plugin.Client, error) {
	mu.Lock()
	defer mu.Unlock()
	if c, ok := clients[name]; ok {
		return c, nil
	}
	c, err := plugin.Find(name)
	if err != nil {
		return nil, err
	}
	clients[name] = c
	return c, nil
}

// An Entry describes one solver.
type Entry struct {
	Name, Version, Library string
	// Err says why the solver cannot run here, and is nil if it can.
	Err error
}

// List loads the solvers that come with nlpx and every plugin found, and describes them in order of name.
func List(ctx context.Context) []Entry {
	all := Names()
	entries := make([]Entry, len(all))
	descriptions := map[string]func() Entry{} // the variants of a plugin share one
	var loading sync.WaitGroup
	for i, name := range all {
		file := variantOf(name).plugin
		if descriptions[file] == nil {
			descriptions[file] = sync.OnceValue(func() Entry { return describe(ctx, file) })
		}
		description := descriptions[file]
		loading.Go(func() {
			entries[i] = description()
			entries[i].Name = name
		})
	}
	loading.Wait()
	return entries
}

func describe(ctx context.Context, name string) Entry {
	if name == builtin {
		return Entry{Name: name, Version: release.Version()}
	}
	c, err := client(name)
	if err != nil {
		return Entry{Name: name, Err: err}
	}
	info, err := c.Describe(ctx)
	return Entry{Name: name, Version: info.Version, Library: info.Library, Err: err}
}

// Close ends the processes of the solvers found so far. A later [Find] looks afresh.
func Close() {
	mu.Lock()
	defer mu.Unlock()
	for _, c := range clients {
		c.Close()
	}
	clear(clients)
}
