/* A SUNDIALS linear solver on OpenBLAS's band routines, for meshes that are not periodic. */
#include "rivals.h"
#include <nvector/nvector_serial.h>
#include <stdlib.h>
#include <string.h>

void dgbtrf_(int *m, int *n, int *lower, int *upper, double *band, int *rows, int *pivots, int *status);
void dgbtrs_(char *transpose, int *n, int *lower, int *upper, int *count, double *band, int *rows, int *pivots, double *b, int *length, int *status, size_t letters);

typedef struct {
    const int *places;
    int order, width, rows, *unknown_at, *pivots;
    double *band, *ordered;
} Band;

static SUNLinearSolver_Type type(SUNLinearSolver solver) { return SUNLINEARSOLVER_DIRECT; }

static int factor(SUNLinearSolver solver, SUNMatrix matrix) {
    Band *b = solver->content;
    const sunindextype *starts = SM_INDEXPTRS_S(matrix), *rows = SM_INDEXVALS_S(matrix);
    int status;
    memset(b->band, 0, sizeof(double) * b->rows * b->order);
    for (int j = 0; j < b->order; j++)
        for (long k = starts[b->places[j]]; k < starts[b->places[j] + 1]; k++)
            b->band[j * b->rows + 2 * b->width + b->unknown_at[rows[k]] - j] = SM_DATA_S(matrix)[k];
    dgbtrf_(&b->order, &b->order, &b->width, &b->width, b->band, &b->rows, b->pivots, &status);
    return status == 0 ? SUNLS_SUCCESS : SUNLS_LUFACT_FAIL;
}

static int solve(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector right, double tolerance) {
    Band *b = solver->content;
    int one = 1, status;
    for (int i = 0; i < b->order; i++) b->ordered[i] = NV_DATA_S(right)[b->places[i]];
    dgbtrs_("N", &b->order, &b->width, &b->width, &one, b->band, &b->rows, b->pivots, b->ordered, &b->order, &status, 1);
    N_VScale(1, right, x);
    for (int i = 0; i < b->order; i++) NV_DATA_S(x)[b->places[i]] = b->ordered[i];
    return SUNLS_SUCCESS;
}

static int destroy(SUNLinearSolver solver) {
    Band *b = solver->content;
    free(b->unknown_at), free(b->pivots), free(b->band), free(b->ordered), free(b);
    SUNLinSolFreeEmpty(solver);
    return SUNLS_SUCCESS;
}

SUNLinearSolver new_band_solver(const Equations *s, SUNContext context) {
    int order = s->elements * s->nodes * s->variables, width = (s->nodes + 1) * s->variables - 1, rows = 3 * width + 1;
    Band *b = malloc(sizeof *b);
    *b = (Band){s->places, order, width, rows, malloc(s->length * sizeof(int)), malloc(order * sizeof(int)), malloc(sizeof(double) * rows * order), malloc(order * sizeof(double))};
    for (int i = 0; i < order; i++) b->unknown_at[s->places[i]] = i;
    SUNLinearSolver solver = SUNLinSolNewEmpty(context);
    solver->content = b;
    solver->ops->gettype = type, solver->ops->setup = factor, solver->ops->solve = solve, solver->ops->free = destroy;
    return solver;
}
