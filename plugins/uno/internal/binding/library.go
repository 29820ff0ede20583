package binding

import (
	"cmp"
	"fmt"
	"path/filepath"
	"runtime"

	"github.com/nlpx-go/nlpx/internal/dynlib"
	"github.com/nlpx-go/nlpx/internal/installed"
)

const (
	libraryEnv = "NLPX_UNO_LIBRARY"
	remedy     = `install it with "make solvers", or set ` + libraryEnv + ` to its path`

	// supportedVersion is exact because Uno's releases change signatures, status
	// codes and the meaning of a callback's result under the same symbols.
	supportedVersion = "2.9.2"
)

// Opaque pointers to Uno's objects.
type (
	modelHandle  uintptr
	solverHandle uintptr
)

// library is Uno's C interface, Uno_C_API.h. The setters' results are left
// out: they fail only on a null handle or a constant that we never pass.
type library struct {
	file string

	createModel    func(kind string, n int32, lower, upper []float64, indexBase int32) modelHandle
	destroyModel   func(modelHandle)
	setObjective   func(h modelHandle, sense int32, f, gradient uintptr)
	setConstraints func(h modelHandle, m int32, g uintptr, lower, upper []float64, size int32, rows, cols []int32, jacobian uintptr)
	setHessian     func(h modelHandle, size int32, triangle byte, rows, cols []int32, hessian uintptr)
	setSign        func(h modelHandle, sign int32)
	setStart       func(h modelHandle, x []float64)
	setDualStart   func(h modelHandle, y []float64)

	createSolver  func() solverHandle
	destroySolver func(solverHandle)
	setPreset     func(h solverHandle, name string)
	optionType    func(h solverHandle, name string) int32
	setInteger    func(h solverHandle, name string, value int32)
	setNumber     func(h solverHandle, name string, value float64)
	setBool       func(h solverHandle, name string, value bool)
	setString     func(h solverHandle, name, value string)
	setCallbacks  func(h solverHandle, accepted, proceed, user uintptr)
	setLogger     func(write, user uintptr)
	optimize      func(solverHandle, modelHandle)

	runStatus, pointStatus, iterations func(solverHandle) int32
	x, y, zLower, zUpper               func(h solverHandle, dst []float64)
}

func loadLibrary() (*library, error) {
	so, err := dynlib.Open(libraryEnv, candidates())
	if err != nil {
		return nil, fmt.Errorf("the Uno library: %w; %s", err, remedy)
	}
	lib := &library{file: so.File("uno_optimize")}
	if err := cmp.Or(checkVersion(so, lib.file), lib.bind(so)); err != nil {
		return nil, fmt.Errorf("%w, and nlpx needs the library of Uno %s; %s", err, supportedVersion, remedy)
	}
	return lib, nil
}

func checkVersion(so *dynlib.Library, file string) error {
	var get func(major, minor, patch *int32)
	if err := so.Bind(&get, "uno_get_version"); err != nil {
		return err
	}
	var major, minor, patch int32
	get(&major, &minor, &patch)
	if version := fmt.Sprintf("%d.%d.%d", major, minor, patch); version != supportedVersion {
		return fmt.Errorf("%s is version %s", file, version)
	}
	return nil
}

func (l *library) bind(so *dynlib.Library) error {
	return cmp.Or(
		so.Bind(&l.createModel, "uno_create_model"),
		so.Bind(&l.destroyModel, "uno_destroy_model"),
		so.Bind(&l.setObjective, "uno_set_objective"),
		so.Bind(&l.setConstraints, "uno_set_constraints"),
		so.Bind(&l.setHessian, "uno_set_lagrangian_hessian"),
		so.Bind(&l.setSign, "uno_set_lagrangian_sign_convention"),
		so.Bind(&l.setStart, "uno_set_initial_primal_iterate"),
		so.Bind(&l.setDualStart, "uno_set_initial_dual_iterate"),
		so.Bind(&l.createSolver, "uno_create_solver"),
		so.Bind(&l.destroySolver, "uno_destroy_solver"),
		so.Bind(&l.setPreset, "uno_set_solver_preset"),
		so.Bind(&l.optionType, "uno_get_solver_option_type"),
		so.Bind(&l.setInteger, "uno_set_solver_integer_option"),
		so.Bind(&l.setNumber, "uno_set_solver_double_option"),
		so.Bind(&l.setBool, "uno_set_solver_bool_option"),
		so.Bind(&l.setString, "uno_set_solver_string_option"),
		so.Bind(&l.setCallbacks, "uno_set_solver_callbacks"),
		so.Bind(&l.setLogger, "uno_set_logger_stream_callback"),
		so.Bind(&l.optimize, "uno_optimize"),
		so.Bind(&l.runStatus, "uno_get_optimization_status"),
		so.Bind(&l.pointStatus, "uno_get_solution_status"),
		so.Bind(&l.iterations, "uno_get_number_iterations"),
		so.Bind(&l.x, "uno_get_primal_solution"),
		so.Bind(&l.y, "uno_get_constraint_dual_solution"),
		so.Bind(&l.zLower, "uno_get_lower_bound_dual_solution"),
		so.Bind(&l.zUpper, "uno_get_upper_bound_dual_solution"),
	)
}

// candidates begin with the library in the unopy wheel.
func candidates() []string {
	name, system := "libuno.so", []string{"libuno.so", "/usr/local/lib/libuno.so"}
	switch runtime.GOOS {
	case "darwin": // full paths, as macOS seeks a bare name in the working folder too
		name, system = "libuno.dylib", []string{"/opt/homebrew/lib/libuno.dylib", "/usr/local/lib/libuno.dylib"}
	case "windows":
		return []string{"libuno.dll"}
	}
	dir := installed.Dir()
	return append([]string{filepath.Join(dir, "lib64", name), filepath.Join(dir, "lib", name)}, system...)
}
