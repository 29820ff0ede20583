/* The state of a stand-in for Knitro's library. With -DVENDOR it is compiled
   against the real knitro.h, so that the compiler compares the two. */
#include <float.h>

#ifdef VENDOR
#include "knitro.h"
#else
typedef struct KN_context KN_context;
typedef struct CB_context CB_context;
typedef struct { int type, threadID; const double *x, *lambda, *sigma, *vec; } KN_eval_request;
typedef struct { double *obj, *c, *objGrad, *jac, *hess, *hessVec, *rsd, *rsdJac; } KN_eval_result;
typedef int KN_eval_callback(KN_context *, CB_context *, KN_eval_request *, KN_eval_result *, void *);
typedef int KN_user_callback(KN_context *, const double *, const double *, void *);
typedef int KN_puts(const char *, void *);
#endif

enum { MAX = 16, ENTRIES = MAX * MAX, OPTIONS = 32 };
enum { CALLBACK_ERROR = -500, UNDEFINED = -502, BAD_JACOBIAN = -508, BAD_HESSIAN = -509, ILLEGAL = -515,
       NO_LICENCE = -520, BAD_OPTION = -521, WRONG_DERIVATIVE = -523, BAD_SIZE = -526 };

struct CB_context {
	int count, rows[MAX];
	int jacobianLen, jacobianRows[ENTRIES], jacobianCols[ENTRIES];
	int hessianLen, hessianRows[ENTRIES], hessianCols[ENTRIES];
	KN_eval_callback *values, *gradients, *hessian;
};

struct KN_context {
	int n, m, status, iterations;
	double lower[MAX], upper[MAX], rowLower[MAX], rowUpper[MAX], linear[MAX][MAX];
	double x[MAX], lambda[2 * MAX]; /* lambda has the rows, then the bounds */
	double options[OPTIONS];
	CB_context cb;
	KN_user_callback *newPoint;
	KN_puts *puts;
};

double option(KN_context *kc, const char *name);
void say(KN_context *kc, const char *format, ...);
int optimize(KN_context *kc);
