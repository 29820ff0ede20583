/* The stand-in's solver: an augmented Lagrangian method with projected Newton
   steps, for tiny problems. It knows a problem only as Knitro would, and first
   compares the derivatives with finite differences. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fake.h"

#define EACH(k, count) for (int k = 0; k < (count); k++)
#define TRY(call) do { int code = (call); if (code) return code; } while (0)

typedef double Matrix[MAX][MAX];
typedef struct { double x[MAX], f, c[MAX], gradient[MAX]; Matrix jacobian; } Point;

static double clamp(double v, double lower, double upper) { return fmin(fmax(v, lower), upper); }

/* An array for a callback to fill. It must write the first len entries, and no others. */
typedef struct { int len; double at[ENTRIES + 1]; } Output;

static double *blank(Output *out, int len) {
	out->len = len;
	EACH(k, ENTRIES + 1) out->at[k] = NAN;
	return len ? out->at : NULL;
}

static int filled(const Output *out) {
	EACH(k, ENTRIES + 1) if (!isnan(out->at[k]) != (k < out->len)) return CALLBACK_ERROR;
	return 0;
}

/* evaluate fills in p at p->x: its values, and its derivatives if asked. */
static int evaluate(KN_context *kc, Point *p, int derivatives) {
	CB_context *cb = &kc->cb;
	Output f, c, gradient, jacobian;
	KN_eval_result values = {.obj = blank(&f, 1), .c = blank(&c, cb->count)};
	KN_eval_result slopes = {.objGrad = blank(&gradient, kc->n), .jac = blank(&jacobian, cb->jacobianLen)};
	if (option(kc, "eval_fcga")) {
		values.objGrad = slopes.objGrad;
		values.jac = slopes.jac;
		TRY(cb->values(kc, cb, &(KN_eval_request){.type = 12, .x = p->x}, &values, NULL));
	} else {
		TRY(cb->values(kc, cb, &(KN_eval_request){.type = 1, .x = p->x}, &values, NULL));
		if (derivatives) TRY(cb->gradients(kc, cb, &(KN_eval_request){.type = 2, .x = p->x}, &slopes, NULL));
	}
	TRY(filled(&f) | filled(&c));
	p->f = f.at[0];
	memset(p->c, 0, sizeof p->c);
	EACH(i, kc->m) EACH(j, kc->n) p->c[i] += kc->linear[i][j] * p->x[j];
	EACH(k, cb->count) p->c[cb->rows[k]] += c.at[k];
	if (!derivatives) return 0;
	TRY(filled(&gradient) | filled(&jacobian));
	memcpy(p->gradient, gradient.at, sizeof p->gradient);
	memcpy(p->jacobian, kc->linear, sizeof p->jacobian);
	EACH(k, cb->jacobianLen) p->jacobian[cb->jacobianRows[k]][cb->jacobianCols[k]] += jacobian.at[k];
	return 0;
}

/* add_hessian adds to h the Hessian of sigma f + y'c. At sigma = 0 it sends the
   request that has no objective, and no sigma. */
static int add_hessian(KN_context *kc, Matrix h, const double *x, double sigma, const double *y) {
	CB_context *cb = &kc->cb;
	Output out;
	int rowsOnly = sigma == 0 && option(kc, "hessian_no_f");
	KN_eval_request request = {.type = rowsOnly ? 8 : 3, .x = x, .lambda = y, .sigma = rowsOnly ? NULL : &sigma};
	if (option(kc, "hessopt") == 5) {
		request.type = rowsOnly ? 9 : 7;
		EACH(j, kc->n) {
			double v[MAX] = {0};
			v[j] = 2;
			request.vec = v;
			TRY(cb->hessian(kc, cb, &request, &(KN_eval_result){.hessVec = blank(&out, kc->n)}, NULL));
			TRY(filled(&out));
			EACH(i, kc->n) h[i][j] += out.at[i] / 2;
		}
		return 0;
	}
	TRY(cb->hessian(kc, cb, &request, &(KN_eval_result){.hess = blank(&out, cb->hessianLen)}, NULL));
	TRY(filled(&out));
	EACH(k, cb->hessianLen) {
		int i = cb->hessianRows[k], j = cb->hessianCols[k];
		h[i][j] += out.at[k];
		if (i != j) h[j][i] += out.at[k];
	}
	return 0;
}

/* slope is entry j of the gradient of sigma f + y'c. */
static double slope(KN_context *kc, const Point *p, double sigma, const double *y, int j) {
	double sum = sigma * p->gradient[j];
	EACH(i, kc->m) sum += y[i] * p->jacobian[i][j];
	return sum;
}

static int check_derivatives(KN_context *kc, const Point *p, double sigma) {
	const double step = 1e-6;
	double y[2 * MAX];
	Matrix h = {0};
	EACH(k, 2 * MAX) y[k] = 0.7 - 1.3 * k;
	TRY(add_hessian(kc, h, p->x, sigma, y));
#define COMPARE(exact, change) if (fabs((exact) - (change) / (2 * step)) > 1e-4 * fmax(1, fabs(exact))) return WRONG_DERIVATIVE
	EACH(j, kc->n) {
		Point a = *p, b = *p;
		if ((a.x[j] -= step) < kc->lower[j] || (b.x[j] += step) > kc->upper[j]) continue;
		TRY(evaluate(kc, &a, 1));
		TRY(evaluate(kc, &b, 1));
		COMPARE(p->gradient[j], b.f - a.f);
		EACH(i, kc->m) COMPARE(p->jacobian[i][j], b.c[i] - a.c[i]);
		EACH(i, kc->n) COMPARE(h[i][j], slope(kc, &b, sigma, y, i) - slope(kc, &a, sigma, y, i));
	}
	return 0;
}

/* merit is the augmented Lagrangian. It leaves in y the next estimate of the rows' multipliers. */
static double merit(KN_context *kc, const Point *p, const double *estimate, double penalty, double *y) {
	double sum = p->f;
	EACH(i, kc->m) {
		double shifted = p->c[i] + estimate[i] / penalty;
		y[i] = penalty * (shifted - clamp(shifted, kc->rowLower[i], kc->rowUpper[i]));
		sum += y[i] * y[i] / (2 * penalty);
	}
	return sum;
}

/* descend solves (h + shift I) d = -g by elimination, and fails unless that matrix is positive definite. */
static int descend(int n, Matrix h, double shift, const double *g, double *d) {
	Matrix a;
	memcpy(a, h, sizeof a);
	EACH(j, n) a[j][j] += shift, d[j] = -g[j];
	EACH(k, n) {
		if (a[k][k] < 1e-14) return 0;
		EACH(i, n) if (i != k) {
			double factor = a[i][k] / a[k][k];
			EACH(j, n) a[i][j] -= factor * a[k][j];
			d[i] -= factor * d[k];
		}
	}
	EACH(j, n) d[j] /= a[j][j];
	return 1;
}

/* step moves p downhill, leaving alone the variables that have a multiplier. */
static int step(KN_context *kc, Point *p, const double *g, const double *estimate, double penalty) {
	const double *y = kc->lambda, *z = kc->lambda + kc->m;
	double d[MAX], scratch[MAX], before = merit(kc, p, estimate, penalty, scratch);
	Matrix h = {0};
	TRY(add_hessian(kc, h, p->x, 1, y));
	EACH(i, kc->n) EACH(j, kc->n) {
		EACH(r, kc->m) if (y[r]) h[i][j] += penalty * p->jacobian[r][i] * p->jacobian[r][j];
		if (z[i] || z[j]) h[i][j] = i == j;
	}
	for (double shift = 0; !descend(kc->n, h, shift, g, d);) shift = fmax(1e-8, 10 * shift);
	for (double length = 1; length > 1e-20; length /= 2) {
		Point trial = *p;
		EACH(j, kc->n) trial.x[j] = clamp(p->x[j] + length * d[j], kc->lower[j], kc->upper[j]);
		int code = evaluate(kc, &trial, 0);
		if (code && code != UNDEFINED) return code;
		if (code || merit(kc, &trial, estimate, penalty, scratch) > before + 1e-14 * fabs(before)) continue;
		TRY(evaluate(kc, &trial, 1));
		*p = trial;
		return 0;
	}
	return -102;
}

static int begin(KN_context *kc, Point *p) {
	EACH(j, kc->n) {
		double gap = option(kc, "strat_warm_start") ? 0 : 0.01 * fmin(1, kc->upper[j] - kc->lower[j]);
		p->x[j] = clamp(kc->x[j], kc->lower[j] + gap, kc->upper[j] - gap);
	}
	TRY(evaluate(kc, p, 1));
	TRY(check_derivatives(kc, p, 0));
	return check_derivatives(kc, p, 1.5);
}

int optimize(KN_context *kc) {
	Point p;
	double estimate[MAX], g[MAX], penalty = 10, *y = kc->lambda, *z = kc->lambda + kc->m;
	memcpy(estimate, y, sizeof estimate);
	int code = begin(kc, &p);
	EACH(j, kc->n) kc->x[j] = code ? NAN : p.x[j];
	if (code) return code;
	for (int updates = 0; updates < 40;) {
		double error = 0, violation = 0;
		merit(kc, &p, estimate, penalty, y);
		EACH(j, kc->n) {
			g[j] = slope(kc, &p, 1, y, j);
			z[j] = p.x[j] == (g[j] > 0 ? kc->lower : kc->upper)[j] ? -g[j] : 0;
			error = fmax(error, fabs(g[j] += z[j]));
		}
		if (error <= option(kc, "opttol")) {
			EACH(i, kc->m) violation = fmax(violation, fabs(y[i] - estimate[i]) / penalty);
			if (violation <= option(kc, "feastol_abs")) return 0;
			memcpy(estimate, y, sizeof estimate);
			penalty = fmin(10 * penalty, 1e3);
			updates++;
			continue;
		}
		if (p.f < -1e7) return -300;
		if (kc->iterations >= option(kc, "maxit")) return -400;
		TRY(step(kc, &p, g, estimate, penalty));
		memcpy(kc->x, p.x, sizeof p.x);
		say(kc, "iteration=%d\n", ++kc->iterations);
		TRY(kc->newPoint(kc, kc->x, kc->lambda, NULL));
	}
	return -200;
}
