package binding

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"runtime"

	"github.com/nlpx-go/nlpx/internal/dynlib"
	"github.com/nlpx-go/nlpx/internal/installed"
)

const libraryEnv = "NLPX_IPOPT_LIBRARY"

// cBool is a Bool from Ipopt: an int up to 3.13, and one byte from 3.14. Its
// low byte is right in both.
type cBool uint8

// A handle is an IpoptProblem.
type handle uintptr

// library is Ipopt's C interface, IpStdCInterface.h.
type library struct {
	file, version string

	create func(n int32, lower, upper []float64, m int32, rowLower, rowUpper []float64,
		jacobianLen, hessianLen, indexBase int32, f, g, gradient, jacobian, hessian uintptr) handle
	free            func(handle)
	solve           func(h handle, x, g []float64, f *float64, y, zLower, zUpper []float64, user uintptr) int32
	setIntermediate func(h handle, callback uintptr) cBool
	setString       func(h handle, name, value string) cBool
	setNumber       func(h handle, name string, value float64) cBool
	setInteger      func(h handle, name string, value int32) cBool
}

func loadLibrary() (*library, error) {
	so, err := dynlib.Open(libraryEnv, candidates())
	if err != nil {
		return nil, fmt.Errorf("the Ipopt library: %w; %s", err, remedy())
	}
	lib := &library{file: so.File("IpoptSolve")}
	err = cmp.Or(
		so.Bind(&lib.create, "CreateIpoptProblem"),
		so.Bind(&lib.free, "FreeIpoptProblem"),
		so.Bind(&lib.solve, "IpoptSolve"),
		so.Bind(&lib.setIntermediate, "SetIntermediateCallback"),
		so.Bind(&lib.setString, "AddIpoptStrOption"),
		so.Bind(&lib.setNumber, "AddIpoptNumOption"),
		so.Bind(&lib.setInteger, "AddIpoptIntOption"),
	)
	if err != nil {
		return nil, fmt.Errorf("%w, so it is not the Ipopt library; %s", err, remedy())
	}
	lib.version = version(so, lib.file)
	return lib, nil
}

func candidates() []string {
	switch runtime.GOOS {
	case "darwin": // full paths, as macOS seeks a bare name in the working folder too
		return []string{"/opt/homebrew/lib/libipopt.dylib", "/usr/local/lib/libipopt.dylib", "/opt/local/lib/libipopt.dylib"}
	case "windows":
		return []string{"ipopt-3.dll"}
	}
	fromWheel := filepath.Join(installed.Dir(), "casadi", "libipopt.so.3")
	return []string{fromWheel, "libipopt.so.3", "libipopt.so.1", "libipopt.so", "/usr/local/lib/libipopt.so"}
}

func remedy() string {
	install := `"apt-get install coinor-libipopt-dev"`
	if runtime.GOOS == "darwin" {
		install = `"brew install ipopt"`
	}
	return fmt.Sprintf(`install it with "make solvers" or %s, or set %s to its path`, install, libraryEnv)
}

// version asks the library, which only recent ones allow, or else reads the file's name.
func version(so *dynlib.Library, file string) string {
	var get func(major, minor, release *int32)
	if so.Bind(&get, "GetIpoptVersion") != nil {
		return versionOfFile(file)
	}
	var major, minor, release int32
	get(&major, &minor, &release)
	return fmt.Sprintf("%d.%d.%d", major, minor, release)
}

var fileVersion = regexp.MustCompile(`\.so\.(\d+\.\d+)\.(\d+)$`)

func versionOfFile(file string) string {
	parts := fileVersion.FindStringSubmatch(file)
	if parts == nil {
		return "unknown"
	}
	// Up to 3.12 the file has libtool's numbers, not the release's.
	series := cmp.Or(map[string]string{"1.9": "3.11", "1.10": "3.12"}[parts[1]], parts[1])
	return series + "." + parts[2]
}
