/* The Jacobian of the DG operator by grouped differences, on its exact pattern. */
#include "rivals.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

static int ascending(const void *a, const void *b) { return *(const sunindextype *)a - *(const sunindextype *)b; }

/* An unknown reaches its own element and the nodes that face it. On a face, it reaches the whole neighbour. */
static int rows_of(const Equations *s, int unknown, sunindextype *rows) {
    int size = s->nodes * s->variables, element = unknown / size, node = unknown % size / s->variables, count = 0;
    for (int side = -1; side <= 1; side++) {
        int other = s->is_periodic ? (element + side + s->elements) % s->elements : element + side;
        int own_face = side < 0 ? 0 : s->nodes - 1, its_face = s->nodes - 1 - own_face;
        for (int i = 0; i < size && other >= 0 && other < s->elements; i++)
            if (side == 0 || node == own_face || i / s->variables == its_face) rows[count++] = s->places[other * size + i];
    }
    qsort(rows, count, sizeof *rows, ascending);
    return count;
}

/* Each column joins the first group in which all of its rows are free. */
static void form_groups(Jacobian *j, const Equations *s, int most) {
    const sunindextype *starts = SM_INDEXPTRS_S(j->matrix), *rows = SM_INDEXVALS_S(j->matrix);
    char *taken = calloc((size_t)most * s->length, 1);
    for (int unknown = 0; unknown < s->elements * s->nodes * s->variables; unknown++) {
        int column = s->places[unknown], group = 0;
        for (long k = starts[column]; k < starts[column + 1];)
            if (taken[group * s->length + rows[k++]]) group++, k = starts[column];
        for (long k = starts[column]; k < starts[column + 1]; k++) taken[group * s->length + rows[k]] = 1;
        j->group[column] = group;
        if (group >= j->groups) j->groups = group + 1;
    }
    free(taken);
}

Jacobian new_jacobian(const Equations *s, SUNContext context) {
    int size = s->nodes * s->variables, n = s->length, *unknown_at = malloc(n * sizeof(int));
    Jacobian j = {SUNSparseMatrix(n, n, 3L * size * n, CSC_MAT, context), calloc(3L * size * n, sizeof(double)), malloc(n * sizeof(int)), malloc(n * sizeof(int)), 0};
    sunindextype *starts = SM_INDEXPTRS_S(j.matrix), *rows = SM_INDEXVALS_S(j.matrix);
    for (int place = 0; place < n; place++) unknown_at[place] = j.group[place] = -1;
    for (int unknown = 0; unknown < s->elements * size; unknown++) unknown_at[s->places[unknown]] = unknown;
    for (int column = 0; column < n; column++) {
        /* Padding has only its diagonal. */
        rows[starts[column]] = column;
        starts[column + 1] = starts[column] + (unknown_at[column] < 0 ? 1 : rows_of(s, unknown_at[column], rows + starts[column]));
        for (j.diagonal[column] = starts[column]; rows[j.diagonal[column]] != column;) j.diagonal[column]++;
    }
    free(unknown_at);
    form_groups(&j, s, 5 * size);
    return j;
}

void differentiate(Jacobian *j, const Equations *s, int parts, int is_linear, double t, const double *u, double *scratch[3]) {
    const sunindextype *starts = SM_INDEXPTRS_S(j->matrix), *rows = SM_INDEXVALS_S(j->matrix);
    double *base = scratch[0], *moved = scratch[1], *rate = scratch[2];

    /* The unknowns of all the problems are of order 1. A long difference is exact for what is linear. */
    double step = is_linear ? 1 : 3e-8;
    s->rate(parts, t, u, base);
    for (int group = 0; group < j->groups; group++) {
        for (int i = 0; i < s->length; i++) moved[i] = u[i] + (j->group[i] == group ? step : 0);
        s->rate(parts, t, moved, rate);
        for (int column = 0; column < s->length; column++)
            if (j->group[column] == group)
                for (long k = starts[column]; k < starts[column + 1]; k++) j->values[k] = (rate[rows[k]] - base[rows[k]]) / step;
    }
}

void shift(Jacobian *j, double gamma) {
    double *entries = SM_DATA_S(j->matrix);
    long n = SM_COLUMNS_S(j->matrix), count = SM_INDEXPTRS_S(j->matrix)[n];
    for (long k = 0; k < count; k++) entries[k] = -gamma * j->values[k];
    for (long column = 0; column < n; column++) entries[j->diagonal[column]] += 1;
}

void free_jacobian(Jacobian *j) {
    SUNMatDestroy(j->matrix);
    free(j->values), free(j->diagonal), free(j->group);
}
