/* Measures the AMPL solver library's oracles on a .nl file, or Ipopt on those oracles.
 *
 * Usage: asl oracles|solver FILE.nl BUDGET LIMIT
 *        asl text FILE.nl COPY.nl
 * It repeats a call for BUDGET seconds, and ends a solve after LIMIT. See ../timing.go.
 */
#include <math.h>
#include <time.h>

#include "IpStdCInterface.h"

#define NO_STDIO1
#include "asl_pfgh.h"

typedef struct {
	double wall, cpu;
} Times;

static ASL *asl;
static real sense, *weights, *lower, *upper, *row_lower, *row_upper, *start, *x;
static int hessian_entries;

static double seconds(clockid_t id) {
	struct timespec t;
	clock_gettime(id, &t);
	return t.tv_sec + 1e-9 * t.tv_nsec;
}

static double wall_clock(void) { return seconds(CLOCK_MONOTONIC); }
static double cpu_clock(void) { return seconds(CLOCK_PROCESS_CPUTIME_ID); }
static real *vector(size_t n) { return calloc(n + 1, sizeof(real)); }

static void load(char *path) {
	asl = ASL_alloc(ASL_read_pfgh);
	FILE *file = jac0dim(path, (ftnlen)strlen(path));
	X0 = start = vector(n_var), x = vector(n_var), weights = vector(n_obj);
	LUv = lower = vector(n_var), Uvx = upper = vector(n_var);
	LUrhs = row_lower = vector(n_con), Urhsx = row_upper = vector(n_con);
	pfgh_read(file, ASL_findgroups);
	sense = n_obj > 0 && objtype[0] ? -1 : 1;
	hessian_entries = sphsetup(-1, n_obj > 0, n_con > 0, 1);
}

/* The oracles have the form of Ipopt's callbacks. in_oracles adds up their time during a solve. */
static double in_oracles, entered;
static bool solving, has_objective, has_rows;
static fint failed;

static void enter(real *at, bool moved) {
	if (solving)
		entered = wall_clock();
	failed = 0;
	if (moved) {
		has_objective = has_rows = false;
		xknowne(at, &failed);
	}
}

static bool leave(void) {
	if (solving)
		in_oracles += wall_clock() - entered;
	return !failed;
}

static bool objective(int n, real *at, bool moved, real *f, void *unused) {
	enter(at, moved);
	*f = n_obj > 0 && !failed ? sense * objval(0, at, &failed) : 0;
	has_objective = true;
	return leave();
}

static bool gradient(int n, real *at, bool moved, real *dst, void *unused) {
	enter(at, moved);
	if (n_obj == 0)
		memset(dst, 0, n * sizeof(real));
	else if (!failed)
		objgrd(0, at, dst, &failed);
	for (int j = 0; sense < 0 && j < n; j++)
		dst[j] = -dst[j];
	return leave();
}

static bool constraints(int n, real *at, bool moved, int m, real *dst, void *unused) {
	enter(at, moved);
	if (m > 0 && !failed)
		conval(at, dst, &failed);
	has_rows = true;
	return leave();
}

static bool jacobian(int n, real *at, bool moved, int m, int size, int *rows, int *cols, real *dst, void *unused) {
	enter(at, moved && dst);
	if (dst && m > 0 && !failed)
		jacval(at, dst, &failed);
	for (int i = 0; !dst && i < m; i++)
		for (cgrad *entry = Cgrad[i]; entry; entry = entry->next)
			rows[entry->goff] = i, cols[entry->goff] = entry->varno;
	return leave();
}

static real *row_values;

static bool hessian(int n, real *at, bool moved, real sigma, int m, real *y, bool new_y, int size, int *rows, int *cols,
	real *dst, void *unused) {
	enter(at, moved && dst);
	if (!dst) {
		for (int j = 0; j < n; j++)
			for (int k = sputinfo->hcolstarts[j]; k < sputinfo->hcolstarts[j + 1]; k++)
				rows[k] = j, cols[k] = sputinfo->hrownos[k];
		return leave();
	}
	/* sphes works at the point of the last values. */
	if (!has_objective && n_obj > 0 && !failed)
		objval(0, at, &failed);
	if (!has_rows && m > 0 && !failed)
		conval(at, row_values, &failed);
	weights[0] = sense * sigma;
	if (!failed)
		sphes(dst, -1, n_obj > 0 ? weights : NULL, m > 0 ? y : NULL);
	return leave();
}

static int ascending(const void *a, const void *b) { return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b); }

/* timed returns the median times of a call. */
static Times timed(void (*call)(void), double budget) {
	enum { most = 4096 };
	static double walls[most], cpus[most];
	int rounds = 0;
	double end = cpu_clock() + budget;
	for (long batch = 1;;) {
		Times began = {wall_clock(), cpu_clock()};
		for (long k = 0; k < batch; k++)
			call();
		double wall = wall_clock() - began.wall, cpu = cpu_clock() - began.cpu;
		walls[rounds] = wall / batch, cpus[rounds++] = cpu / batch;
		if (cpu_clock() >= end || rounds == most)
			break;
		if (cpu < 1e-3)
			batch *= 2, rounds = 0;
	}
	qsort(walls, rounds, sizeof(double), ascending);
	qsort(cpus, rounds, sizeof(double), ascending);
	return (Times){(walls[rounds / 2] + walls[(rounds - 1) / 2]) / 2, (cpus[rounds / 2] + cpus[(rounds - 1) / 2]) / 2};
}

static void ready(void) {
	puts("{\"step\": \"ready\"}");
	fflush(stdout);
}

static real *points[2], *multipliers, *gradient_values, *jacobian_values, *hessian_values;
static bool defined = true;

static void evaluate(void) {
	static int calls;
	real f, *at = points[calls++ % 2];
	defined = defined && objective(n_var, at, true, &f, NULL) && gradient(n_var, at, false, gradient_values, NULL) &&
		constraints(n_var, at, false, n_con, row_values, NULL) &&
		jacobian(n_var, at, false, n_con, nzc, NULL, NULL, jacobian_values, NULL) &&
		hessian(n_var, at, false, 1, n_con, multipliers, true, hessian_entries, NULL, NULL, hessian_values, NULL);
}

/* The points are those of NewEvaluation in bench/internal/families. */
static void measure_oracles(double budget) {
	multipliers = vector(n_con), gradient_values = vector(n_var), jacobian_values = vector(nzc), hessian_values = vector(hessian_entries);
	for (int i = 0; i < n_con; i++)
		multipliers[i] = 1 + sin(i) / 2;
	for (int k = 0; k < 2; k++) {
		points[k] = vector(n_var);
		for (int j = 0; j < n_var; j++) {
			real step = 1e-3 * (k + 1), margin = step * fmin(1, upper[j] - lower[j]);
			real moved = start[j] + step * (1 + fabs(start[j])) * (1 + sin(j) / 2);
			points[k][j] = fmin(fmax(moved, lower[j] + margin), upper[j] - margin);
		}
	}
	evaluate();
	ready();
	Times t = timed(evaluate, budget);
	printf("{\"step\": \"evaluate\", \"wall\": %g, \"cpu\": %g, \"status\": \"%s\"}\n", t.wall, t.cpu, defined ? "" : "failed");
}

static double limit, deadline, in_solves;
static int status, iterations;
static real optimum;

static bool iterated(int mode, int iteration, real f, real primal, real dual, real mu, real step, real regularization,
	real alpha_dual, real alpha_primal, int trials, void *unused) {
	iterations = iteration;
	return cpu_clock() < deadline;
}

/* Setting Ipopt up, which registers all its options, counts with the oracles and so not as the solver's time. */
static void solve(void) {
	double began = wall_clock();
	IpoptProblem ipopt = CreateIpoptProblem(n_var, lower, upper, n_con, row_lower, row_upper, nzc, hessian_entries, 0,
		objective, constraints, gradient, jacobian, hessian);
	if (!ipopt)
		exit(1);
	AddIpoptNumOption(ipopt, "tol", 1e-8);
	AddIpoptIntOption(ipopt, "print_level", 0);
	AddIpoptStrOption(ipopt, "sb", "yes");
	AddIpoptStrOption(ipopt, "linear_solver", "mumps");
	SetIntermediateCallback(ipopt, iterated);
	memcpy(x, start, n_var * sizeof(real));
	deadline = cpu_clock() + limit;
	double set_up = wall_clock();
	status = IpoptSolve(ipopt, x, NULL, &optimum, NULL, NULL, NULL, NULL);
	double solved = wall_clock();
	FreeIpoptProblem(ipopt);
	in_oracles += set_up - began + wall_clock() - solved;
	in_solves += wall_clock() - began;
}

static void measure_solver(double budget) {
	solving = true;
	ready();
	Times t = timed(solve, budget);
	double share = 1 - in_oracles / in_solves;
	printf("{\"step\": \"solver\", \"wall\": %g, \"cpu\": %g, \"iterations\": %d, ", share * t.wall, share * t.cpu, iterations);
	if (status == Solve_Succeeded || status == Solved_To_Acceptable_Level || status == Feasible_Point_Found)
		printf("\"objective\": %.17g}\n", sense * optimum);
	else
		printf("\"status\": \"%s\", \"note\": \"Ipopt's status is %d\"}\n", status == User_Requested_Stop ? "limit" : "failed", status);
}

/* as_text copies a file in the text form, the only one that POUNCE reads. */
static int as_text(char *path, char *copy) {
	asl = ASL_alloc(ASL_read_fg);
	FILE *file = jac0dim(path, (ftnlen)strlen(path));
	want_xpi0 = 7; /* keep the starts */
	return fg_wread(file, 0) || fg_write(copy, NULL, ASL_write_ASCII);
}

int main(int argc, char **argv) {
	if (argc == 4 && strcmp(argv[1], "text") == 0)
		return as_text(argv[2], argv[3]);
	if (argc != 5)
		return 2;
	load(argv[2]);
	row_values = vector(n_con);
	limit = atof(argv[4]);
	(strcmp(argv[1], "oracles") == 0 ? measure_oracles : measure_solver)(atof(argv[3]));
	return 0;
}
