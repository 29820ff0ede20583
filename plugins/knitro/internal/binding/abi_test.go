//go:build unix

package binding

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// vendorHeader returns the knitro.h that comes with the real library.
func vendorHeader(t *testing.T) string {
	t.Helper()
	header := filepath.Join(filepath.Dir(realFile(t)), "..", "include", "binding.h")
	if _, err := os.Stat(header); err != nil {
		t.Skipf("this test needs Knitro's header: %v", err)
	}
	return header
}

var constants = map[string]any{
	"INFINITY": infinity, "DENSE": dense,

	"RC_EVALFC": evalValues, "RC_EVALGA": evalGradients, "RC_EVALFCGA": evalValuesAndGradients,
	"RC_EVALH": evalHessian, "RC_EVALH_NO_F": evalHessianOfRows,
	"RC_EVALHV": evalProduct, "RC_EVALHV_NO_F": evalProductOfRows,

	"RC_OPTIMAL": rcOptimal, "RC_NEAR_OPT": rcNearOptimal, "RC_INFEASIBLE": rcInfeasible,
	"RC_INFEAS_CON_BOUNDS": rcInfeasibleRowBounds, "RC_INFEAS_VAR_BOUNDS": rcInfeasibleBounds,
	"RC_UNBOUNDED": rcUnbounded, "RC_UNBOUNDED_OR_INFEAS": rcUnboundedOrInfeasible,
	"RC_ITER_LIMIT_FEAS": rcIterationsFeasible, "RC_ITER_LIMIT_INFEAS": rcIterationsInfeasible,
	"RC_TIME_LIMIT_FEAS": rcTimeFeasible, "RC_TIME_LIMIT_INFEAS": rcTimeInfeasible,
	"RC_CALLBACK_ERR": rcCallback, "RC_EVAL_ERR": rcEvaluation, "RC_OUT_OF_MEMORY": rcMemory,
	"RC_USER_TERMINATION": rcStopped, "RC_LICENSE_ERROR": rcLicence, "RC_BAD_PARAMINPUT": rcBadOption,

	"PARAM_HONORBNDS": paramHonorBounds, "PARAM_ALGORITHM": paramAlgorithm, "PARAM_HESSOPT": paramHessian,
	"PARAM_MAXIT": paramMaxIterations, "PARAM_OUTLEV": paramOutputLevel, "PARAM_FEASTOLABS": paramFeasTolAbs,
	"PARAM_BAR_INITMU": paramInitialBarrier, "PARAM_OPTTOL": paramOptTol,
	"PARAM_MAXTIME": paramMaxTime, "PARAM_MAXTIMEREAL": paramMaxTimeReal, "PARAM_HESSIAN_NO_F": paramHessianOfRows,
	"PARAM_STRAT_WARM_START": paramWarmStart, "PARAM_NUMTHREADS": paramThreads,
	"PARAM_CONCURRENT_EVALS": paramConcurrentEvals,

	"PARAMTYPE_INTEGER": typeInteger, "PARAMTYPE_FLOAT": typeFloat,
	"ALG_BAR_DIRECT": algorithmBarrier, "ALG_ACT_SQP": algorithmSQP, "ALG_AL": algorithmLagrangian,
	"HONORBNDS_ALWAYS": honorAlways, "HESSOPT_EXACT": hessianExact, "OUTLEV_NONE": outputNone,
	"HESSIAN_NO_F_ALLOW": 1, "STRAT_WARM_START_YES": 1, "CONCURRENT_EVALS_NO": 0,
}

// The C compiler judges each claim about the header.
func TestConstantsAndLayoutMatchTheHeader(t *testing.T) {
	var source strings.Builder
	claim := func(expression string, want any) {
		fmt.Fprintf(&source, "_Static_assert(%s == %v, %[1]q);\n", expression, want)
	}
	for name, value := range constants {
		claim("KN_"+name, value)
	}
	renamed := strings.NewReplacer("kind", "type")
	for name, goType := range map[string]reflect.Type{
		"KN_eval_request": reflect.TypeFor[evalRequest](), "KN_eval_result": reflect.TypeFor[evalResult](),
	} {
		claim("sizeof("+name+")", goType.Size())
		for k := range goType.NumField() {
			if field := goType.Field(k); field.Name != "_" {
				claim(fmt.Sprintf("offsetof(%s, %s)", name, renamed.Replace(field.Name)), field.Offset)
			}
		}
	}
	file := filepath.Join(t.TempDir(), "claims.c")
	require.NoError(t, os.WriteFile(file, []byte(source.String()), 0o600))
	compile(t, "-fsyntax-only", "-include", vendorHeader(t), file)
}

func TestTheStandInMatchesTheHeader(t *testing.T) {
	compile(t, "-fsyntax-only", "-DVENDOR", "-I", filepath.Dir(vendorHeader(t)), "testdata/api.c", "testdata/optimize.c")
}

// goTypes has the Go types that may stand for each C type.
var goTypes = map[string][]string{
	"int": {"int32"}, "KNINT": {"int32"}, "KNBOOL": {"int32"}, "KNLONG": {"int64"}, "double": {"float64"},
	"int*": {"*int32"}, "KNINT*": {"[]int32"}, "double*": {"*float64", "[]float64"},
	"char*": {"string", "[]uint8"}, "void*": {"uintptr"},
	"KN_context_ptr": {"binding.handle"}, "KN_context_ptr*": {"*binding.handle"},
	"CB_context_ptr": {"binding.handle"}, "CB_context_ptr*": {"*binding.handle"},
	"KN_eval_callback*": {"binding.function"}, "KN_user_callback*": {"binding.function"}, "KN_puts*": {"binding.function"},
}

func TestSignaturesMatchTheHeader(t *testing.T) {
	header, err := os.ReadFile(vendorHeader(t))
	require.NoError(t, err)
	text := regexp.MustCompile(`(?s)/\*.*?\*/|\bconst\b`).ReplaceAllString(string(header), " ")
	allButType := regexp.MustCompile(`\w+\s*$|\s`)
	symbols := new(api).symbols()
	require.Len(t, symbols, reflect.TypeFor[api]().NumField())
	for name, field := range symbols {
		prototype := regexp.MustCompile(`int\s+KNITRO_API\s+` + name + `\s*\(([^)]*)\)`).FindStringSubmatch(text)
		require.NotNil(t, prototype, name)
		goFunc, parameters := reflect.TypeOf(field).Elem(), strings.Split(prototype[1], ",")
		require.Len(t, parameters, goFunc.NumIn(), name)
		for k, parameter := range parameters {
			assert.Contains(t, goTypes[allButType.ReplaceAllString(parameter, "")], goFunc.In(k).String(), "%s: %s", name, parameter)
		}
	}
}
