/* The functions of the stand-in. They refuse what knitro.h forbids, and log
   what they are told. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fake.h"

/* -DOLD imitates release 14, without maxtime and the augmented Lagrangian. */
#ifdef OLD
enum { LAST_ALGORITHM = 5 };
#else
enum { LAST_ALGORITHM = 6 };
#endif

enum { INTEGER, FLOAT, TEXT };
static const struct { const char *name; int id, type; double initial, least, most; } table[] = {
	{"honorbnds", 1002, INTEGER, -1, -1, 2},
	{"nlp_algorithm", 1003, INTEGER, 0, 0, LAST_ALGORITHM},
	{"hessopt", 1008, INTEGER, 0, 0, 7},
	{"maxit", 1014, INTEGER, 1000, 0, 3e9},
	{"outlev", 1015, INTEGER, 2, 0, 6},
	{"feastol_abs", 1023, FLOAT, 1e-3, 0, DBL_MAX},
	{"bar_initmu", 1025, FLOAT, -1, -1, DBL_MAX},
	{"opttol", 1027, FLOAT, 1e-6, 0, DBL_MAX},
	{"opttol_abs", 1028, FLOAT, 1e-3, 0, DBL_MAX},
	{"maxtime_real", 1040, FLOAT, 1e8, 0, DBL_MAX},
	{"outdir", 1047, TEXT, 0, 0, 0},
	{"hessian_no_f", 1062, INTEGER, 0, 0, 1},
	{"eval_fcga", 1116, INTEGER, 0, 0, 1},
	{"strat_warm_start", 1118, INTEGER, 0, 0, 1},
	{"numthreads", 1133, INTEGER, -1, -1, 64},
	{"concurrent_evals", 1134, INTEGER, 1, 0, 1},
#ifndef OLD
	{"maxtime", 1163, FLOAT, 1e8, 0, DBL_MAX},
#endif
	/* KN_solve returns this in place of its own code, unless it is 1. */
	{"fake_status", 9001, INTEGER, 1, -999, 1},
	/* KN_get_solution multiplies the multipliers by this. */
};
enum { KNOWN = sizeof table / sizeof *table };

static int by_name(const char *name) {
	for (int k = 0; k < KNOWN; k++)
		if (!strcmp(table[k].name, name)) return k;
	return -1;
}

static int by_id(int id) {
	for (int k = 0; k < KNOWN; k++)
		if (table[k].id == id) return k;
	return -1;
}

double option(KN_context *kc, const char *name) { return kc->options[by_name(name)]; }

void say(KN_context *kc, const char *format, ...) {
	char line[256];
	va_list args;
	va_start(args, format);
	int length = vsnprintf(line, sizeof line, format, args);
	va_end(args);
	if (option(kc, "outlev") == 0) return;
	if (!kc->puts || kc->puts(line, NULL) != length) abort();
}

int KN_get_release(int size, char *release) {
	snprintf(release, size, "Knitro 0.1.2");
	return 0;
}

/* There is one seat, so a context that is not freed fails the next solve. */
static int seats = 1;

int KN_new(KN_context **kc) {
	*kc = NULL;
	if (seats == 0) return NO_LICENCE;
	seats--;
	*kc = calloc(1, sizeof **kc);
	for (int k = 0; k < KNOWN; k++) (*kc)->options[k] = table[k].initial;
	return 0;
}

int KN_free(KN_context **kc) {
	seats++;
	free(*kc);
	*kc = NULL;
	return 0;
}

int KN_get_param_id(KN_context *kc, const char *name, int *id) {
	int k = by_name(name);
	if (k < 0) return BAD_OPTION;
	*id = table[k].id;
	return 0;
}

int KN_get_param_type(KN_context *kc, int id, int *type) {
	int k = by_id(id);
	if (k < 0) return BAD_OPTION;
	*type = table[k].type;
	return 0;
}

static int set(KN_context *kc, int id, int type, double value) {
	int k = by_id(id);
	if (k < 0 || table[k].type != type || value < table[k].least || value > table[k].most) return BAD_OPTION;
	kc->options[k] = value;
	return 0;
}

int KN_set_int_param(KN_context *kc, int id, int value) { return set(kc, id, INTEGER, value); }
int KN_set_double_param(KN_context *kc, int id, double value) { return set(kc, id, FLOAT, value); }

int KN_set_char_param(KN_context *kc, int id, const char *value) {
	if (id == 1003 && !strcmp(value, "cg")) return set(kc, id, INTEGER, 2);
	if (set(kc, id, TEXT, 0)) return BAD_OPTION;
	say(kc, "%s=%s\n", table[by_id(id)].name, value);
	return 0;
}

static int resize(int *size, int count, int *indices) {
	if (count < 1 || count > MAX || *size || indices) return BAD_SIZE;
	*size = count;
	return 0;
}

int KN_add_vars(KN_context *kc, int n, int *indices) { return resize(&kc->n, n, indices); }
int KN_add_cons(KN_context *kc, int m, int *indices) { return resize(&kc->m, m, indices); }

/* Infinity is DBL_MAX, and an empty array is not to be set. */
static int take(double *dst, const double *src, int count) {
	for (int k = 0; k < count; k++)
		if (!isfinite(dst[k] = src[k])) return ILLEGAL;
	return count ? 0 : ILLEGAL;
}

int KN_set_var_lobnds_all(KN_context *kc, const double *v) { return take(kc->lower, v, kc->n); }
int KN_set_var_upbnds_all(KN_context *kc, const double *v) { return take(kc->upper, v, kc->n); }
int KN_set_con_lobnds_all(KN_context *kc, const double *v) { return take(kc->rowLower, v, kc->m); }
int KN_set_con_upbnds_all(KN_context *kc, const double *v) { return take(kc->rowUpper, v, kc->m); }
int KN_set_var_primal_init_values_all(KN_context *kc, const double *v) { return take(kc->x, v, kc->n); }
int KN_set_var_dual_init_values_all(KN_context *kc, const double *v) { return take(kc->lambda + kc->m, v, kc->n); }
int KN_set_con_dual_init_values_all(KN_context *kc, const double *v) { return take(kc->lambda, v, kc->m); }

static int within(int index, int count) { return 0 <= index && index < count; }

int KN_add_con_linear_struct(KN_context *kc, long long size, const int *rows, const int *cols, const double *a) {
	for (int k = 0; k < size; k++) {
		if (!within(rows[k], kc->m) || !within(cols[k], kc->n)) return BAD_JACOBIAN;
		kc->linear[rows[k]][cols[k]] += a[k];
		say(kc, "linear[%d][%d]=%g\n", rows[k], cols[k], a[k]);
	}
	return 0;
}

int KN_add_eval_callback(KN_context *kc, int objective, int count, const int *rows, KN_eval_callback *f, CB_context **cb) {
	if (objective != 1 || (count == 0) != (rows == NULL)) return ILLEGAL;
	*cb = &kc->cb;
	kc->cb.count = count;
	kc->cb.values = f;
	for (int k = 0; k < count; k++) {
		if (!within(kc->cb.rows[k] = rows[k], kc->m)) return ILLEGAL;
		say(kc, "callback[%d]=%d\n", k, rows[k]);
	}
	return 0;
}

int KN_set_cb_grad(KN_context *kc, CB_context *cb, int count, const int *vars, long long size,
                   const int *rows, const int *cols, KN_eval_callback *f) {
	if (cb != &kc->cb || count != -1 || vars || (size == 0) != (rows == NULL)) return ILLEGAL;
	for (int k = 0; k < size; k++) {
		int own = 0;
		for (int i = 0; i < cb->count; i++) own |= cb->rows[i] == rows[k];
		if (!own || !within(cols[k], kc->n)) return BAD_JACOBIAN;
		cb->jacobianRows[k] = rows[k];
		cb->jacobianCols[k] = cols[k];
	}
	cb->jacobianLen = size;
	cb->gradients = f;
	return 0;
}

int KN_set_cb_hess(KN_context *kc, CB_context *cb, long long size, const int *rows, const int *cols, KN_eval_callback *f) {
	if (cb != &kc->cb || size < 1) return ILLEGAL;
	for (int k = 0; k < size; k++) {
		if (!within(rows[k], cols[k] + 1) || !within(cols[k], kc->n)) return BAD_HESSIAN; /* the upper triangle */
		cb->hessianRows[k] = rows[k];
		cb->hessianCols[k] = cols[k];
	}
	cb->hessianLen = size;
	cb->hessian = f;
	return 0;
}

int KN_set_newpt_callback(KN_context *kc, KN_user_callback *f, void *user) {
	kc->newPoint = f;
	return 0;
}

int KN_set_puts_callback(KN_context *kc, KN_puts *f, void *user) {
	kc->puts = f;
	return 0;
}

int KN_solve(KN_context *kc) {
	for (int k = 0; k < KNOWN; k++)
		if (table[k].type != TEXT) say(kc, "%s=%.10g\n", table[k].name, kc->options[k]);
	for (int i = 0; i < kc->m; i++) say(kc, "row[%d]=%.10g..%.10g\n", i, kc->rowLower[i], kc->rowUpper[i]);
	for (int k = 0; k < kc->m + kc->n; k++) say(kc, "lambda[%d]=%g\n", k, kc->lambda[k]);
	kc->status = optimize(kc);
	if (option(kc, "fake_status") != 1) kc->status = option(kc, "fake_status");
	return kc->status;
}

int KN_get_solution(KN_context *kc, int *status, double *objective, double *x, double *lambda) {
	*status = kc->status;
	*objective = NAN;
	memcpy(x, kc->x, kc->n * sizeof *x);
	for (int k = 0; k < kc->m + kc->n; k++) lambda[k] = kc->lambda[k];
	return 0;
}

int KN_get_number_iters(KN_context *kc, int *count) {
	*count = kc->iterations;
	return 0;
}
