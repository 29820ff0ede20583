package binding

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/nlpx-go/nlpx/internal/installed"
	"github.com/nlpx-go/nlpx/internal/pybridge"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

const libraryEnv = "NLPX_COPT_LIBRARY"

//go:embed copt_driver.py
var script string

// A driver is the script, with COPT loaded, and what it has said about COPT.
type driver struct {
	Version, Folder string
	Parameters      []parameter
	Missing         string // why coptpy cannot be imported

	child *pybridge.Child
	// banner is what COPT printed as it started, which is its only word on the licence.
	banner string
}

// places says where the script seeks coptpy, before and after Python's own folders.
type places struct {
	First []string
	Home  string
}

func startDriver() (*driver, error) {
	where, err := packagePlaces()
	if err != nil {
		return nil, err
	}
	child, err := pybridge.Start(script)
	if err != nil {
		return nil, fmt.Errorf("COPT needs Python: %w", err)
	}
	var banner strings.Builder
	child.Log = &banner
	d := &driver{child: child}
	if err = child.Send(where, nil); err == nil {
		_, err = child.Receive(d)
	}
	if err != nil {
		return nil, fmt.Errorf("COPT did not start: %w\nIf coptpy was installed for another Python, name that in %s",
			err, pybridge.Env)
	}
	if d.Missing != "" {
		child.Close()
		return nil, fmt.Errorf("%s cannot import coptpy 8.0.3 or later, from %s or its own packages: %s; "+
			"run \"make solvers\" or \"pip install coptpy\", or set %s to the package's folder or %s to the Python that has it",
			child.Python, where.First[0], d.Missing, libraryEnv, pybridge.Env)
	}
	d.banner = banner.String()
	return d, nil
}

func packagePlaces() (places, error) {
	chosen := os.Getenv(libraryEnv)
	if chosen == "" {
		where := places{First: []string{installed.Dir()}}
		if home := os.Getenv("COPT_HOME"); filepath.IsAbs(home) {
			where.Home = home
		}
		return where, nil
	}
	path, err := filepath.Abs(chosen)
	if err != nil {
		return places{}, err
	}
	// The package, the folder that holds it, or a library inside it.
	for _, dir := range []string{filepath.Dir(path), path, filepath.Dir(filepath.Dir(path))} {
		pkg := filepath.Join(dir, "coptpy")
		named := dir == path || pkg == path || pkg == filepath.Dir(path)
		if _, err := os.Stat(filepath.Join(pkg, "__init__.py")); err == nil && named {
			return places{First: []string{dir}}, nil
		}
	}
	return places{}, fmt.Errorf("%s is %s, where there is no Python package coptpy; set it to that package's folder, or unset it",
		libraryEnv, chosen)
}

// admit keeps a problem within the size that COPT allows a nonlinear one
// without a licence. COPT 8.0.7 does not count the variables and rows of a
// problem that is given by callbacks, but its terms are the same.
func (d *driver) admit(p *solver.NLP) error {
	const freeSize = 2000
	n, m := len(p.Start), len(p.RowLower)
	limited := strings.Contains(d.banner, "No license found") || strings.Contains(d.banner, "size limitations")
	if !limited || max(n, m) <= freeSize {
		return nil
	}
	return fmt.Errorf("%w: without a licence COPT is limited to %d variables and %[2]d constraints, and the smooth problem has "+
		"%d and %d; get a licence from www.shanshu.ai/copt, or choose another solver", solver.ErrUnavailable, freeSize, n, m)
}
