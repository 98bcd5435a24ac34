/* Debian compiles SUNDIALS without optimization, which would make its vector operations most of a run.
 * These replace them: aligned, vectorized, and fused where SUNDIALS can use that. */
#include "rivals.h"
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdlib.h>
#include <string.h>

#pragma GCC target("prefer-vector-width=512")
#define DATA NV_DATA_S
#define EACH(v) _Pragma("GCC ivdep") for (long i = 0, length = NV_LENGTH_S(v); i < length; i++)

static void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z) { EACH(z) DATA(z)[i] = a * DATA(x)[i] + b * DATA(y)[i]; }
static void constant(double c, N_Vector z) { EACH(z) DATA(z)[i] = c; }
static void absolute(N_Vector x, N_Vector z) { EACH(z) DATA(z)[i] = fabs(DATA(x)[i]); }
static void invert(N_Vector x, N_Vector z) { EACH(z) DATA(z)[i] = 1 / DATA(x)[i]; }
static void add_constant(N_Vector x, double b, N_Vector z) { EACH(z) DATA(z)[i] = DATA(x)[i] + b; }

static void scale(double c, N_Vector x, N_Vector z) {
    if (c != 1 || x != z) {
        EACH(z) DATA(z)[i] = c * DATA(x)[i];
    }
}

static double weighted_norm(N_Vector x, N_Vector w) {
    double sum = 0;
    EACH(x) sum += (DATA(x)[i] * DATA(w)[i]) * (DATA(x)[i] * DATA(w)[i]);
    return sqrt(sum / NV_LENGTH_S(x));
}

/* One pass over the result, whose partial sums stay in registers. */
static int combine(int count, double *c, N_Vector *x, N_Vector z) {
    enum { CHUNK = 32 };
    typedef double Chunk[CHUNK];
    long start = 0;
    for (; start + CHUNK <= NV_LENGTH_S(z); start += CHUNK) {
        Chunk sum = {0};
        for (int k = 0; k < count; k++) {
            const double *term = DATA(x[k]) + start;
            if (c[k] != 0)
                for (int i = 0; i < CHUNK; i++) sum[i] += c[k] * term[i];
        }
        double *result = DATA(z) + start;
        for (int i = 0; i < CHUNK; i++) result[i] = sum[i];
    }
    for (; start < NV_LENGTH_S(z); start++) {
        double sum = 0;
        for (int k = 0; k < count; k++) sum += c[k] * DATA(x[k])[start];
        DATA(z)[start] = sum;
    }
    return 0;
}

static N_Vector with_data(N_Vector v) {
    size_t bytes = (NV_LENGTH_S(v) * sizeof(double) + 63) / 64 * 64;
    DATA(v) = memset(aligned_alloc(64, bytes), 0, bytes);
    NV_OWN_DATA_S(v) = SUNTRUE;
    return v;
}

static N_Vector clone(N_Vector v) { return with_data(N_VCloneEmpty_Serial(v)); }

N_Vector new_vector(int length, int is_shipped, SUNContext context) {
    N_Vector v = with_data(N_VNewEmpty_Serial(length, context));
    N_Vector_Ops ops = v->ops;
    ops->nvclone = clone;
    if (!is_shipped) {
        ops->nvlinearsum = linear_sum, ops->nvconst = constant, ops->nvscale = scale, ops->nvabs = absolute, ops->nvinv = invert;
        ops->nvaddconst = add_constant, ops->nvwrmsnorm = weighted_norm, ops->nvlinearcombination = combine;
    }
    return v;
}
