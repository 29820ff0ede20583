package binding

import "math"

// This file mirrors knitro.h. The tests compare it with the vendor's copy.

type (
	handle   uintptr // a KN_context_ptr or a CB_context_ptr
	function uintptr // a pointer to a C function
)

// An evalRequest is a KN_eval_request.
type evalRequest struct {
	kind                  int32
	_                     int32 // the thread
	x, lambda, sigma, vec *float64
}

// An evalResult is a KN_eval_result.
type evalResult struct {
	obj, c, objGrad, jac, hess, hessVec *float64
	_                                   [2]uintptr // for least squares
}

const (
	infinity = math.MaxFloat64
	dense    = -1
)

// Kinds of request.
const (
	evalValues             = 1
	evalGradients          = 2
	evalHessian            = 3
	evalProduct            = 7
	evalHessianOfRows      = 8
	evalProductOfRows      = 9
	evalValuesAndGradients = 12
)

// Return codes.
const (
	rcOptimal               = 0
	rcNearOptimal           = -100
	rcInfeasible            = -200
	rcInfeasibleRowBounds   = -204
	rcInfeasibleBounds      = -205
	rcUnbounded             = -300
	rcUnboundedOrInfeasible = -301
	rcIterationsFeasible    = -400
	rcTimeFeasible          = -401
	rcIterationsInfeasible  = -410
	rcTimeInfeasible        = -411
	rcCallback              = -500
	rcEvaluation            = -502
	rcMemory                = -503
	rcStopped               = -504
	rcLicence               = -520
	rcBadOption             = -521
)

// Options go by number, which outlasts a change of name.
const (
	paramHonorBounds     = 1002
	paramAlgorithm       = 1003
	paramHessian         = 1008
	paramMaxIterations   = 1014
	paramOutputLevel     = 1015
	paramFeasTolAbs      = 1023
	paramInitialBarrier  = 1025
	paramOptTol          = 1027
	paramMaxTimeReal     = 1040
	paramHessianOfRows   = 1062
	paramWarmStart       = 1118
	paramThreads         = 1133
	paramConcurrentEvals = 1134
	paramMaxTime         = 1163
)

// Types and values of options.
const (
	typeInteger = 0
	typeFloat   = 1

	algorithmBarrier    = 1
	algorithmSQP        = 4
	algorithmLagrangian = 6

	honorAlways  = 1
	hessianExact = 1
	outputNone   = 0
)

// api has Knitro's functions. Each returns 0 or a negative code.
type api struct {
	release func(size int32, dst []byte) int32
	create  func(kc *handle) int32
	free    func(kc *handle) int32
	solve   func(kc handle) int32

	addVariables, addRows func(kc handle, count int32, indices []int32) int32
	addLinear             func(kc handle, size int64, rows, cols []int32, coefficients []float64) int32

	setLower, setUpper, setRowLower, setRowUpper func(kc handle, values []float64) int32
	setStart, setBoundDuals, setRowDuals         func(kc handle, values []float64) int32

	addCallback          func(kc handle, objective, count int32, rows []int32, f function, cb *handle) int32
	setGradient          func(kc, cb handle, count int32, vars []int32, size int64, rows, cols []int32, f function) int32
	setHessian           func(kc, cb handle, size int64, rows, cols []int32, f function) int32
	setNewPoint, setPuts func(kc handle, f function, user uintptr) int32

	paramID   func(kc handle, name string, id *int32) int32
	paramType func(kc handle, id int32, kind *int32) int32
	setInt    func(kc handle, id, value int32) int32
	setFloat  func(kc handle, id int32, value float64) int32
	setText   func(kc handle, id int32, value string) int32

	solution   func(kc handle, status *int32, objective *float64, x, lambda []float64) int32
	iterations func(kc handle, count *int32) int32
}

// symbols pairs the name of each C function with the field that calls it.
func (a *api) symbols() map[string]any {
	return map[string]any{
		"KN_get_release":                    &a.release,
		"KN_new":                            &a.create,
		"KN_free":                           &a.free,
		"KN_solve":                          &a.solve,
		"KN_add_vars":                       &a.addVariables,
		"KN_add_cons":                       &a.addRows,
		"KN_add_con_linear_struct":          &a.addLinear,
		"KN_set_var_lobnds_all":             &a.setLower,
		"KN_set_var_upbnds_all":             &a.setUpper,
		"KN_set_con_lobnds_all":             &a.setRowLower,
		"KN_set_con_upbnds_all":             &a.setRowUpper,
		"KN_set_var_primal_init_values_all": &a.setStart,
		"KN_set_var_dual_init_values_all":   &a.setBoundDuals,
		"KN_set_con_dual_init_values_all":   &a.setRowDuals,
		"KN_add_eval_callback":              &a.addCallback,
		"KN_set_cb_grad":                    &a.setGradient,
		"KN_set_cb_hess":                    &a.setHessian,
		"KN_set_newpt_callback":             &a.setNewPoint,
		"KN_set_puts_callback":              &a.setPuts,
		"KN_get_param_id":                   &a.paramID,
		"KN_get_param_type":                 &a.paramType,
		"KN_set_int_param":                  &a.setInt,
		"KN_set_double_param":               &a.setFloat,
		"KN_set_char_param":                 &a.setText,
		"KN_get_solution":                   &a.solution,
		"KN_get_number_iters":               &a.iterations,
	}
}
