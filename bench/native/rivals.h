/* What the parts of the SUNDIALS driver share. Races/Sundials.cs mirrors the first three structures. */
#pragma once
#include <sundials/sundials_linearsolver.h>
#include <sunmatrix/sunmatrix_sparse.h>

enum { CONVECTION = 1, DIFFUSION = 2 };
typedef enum { EXPLICIT, IMEX, DIRK, BDF, ADAMS, ADAMS_FIXED_POINT } Scheme;
typedef enum { DONE, GAVE_UP, FAILED } Status;

typedef struct {
    void (*rate)(int parts, double t, const double *u, double *rate);
    const int *places; /* where each unknown lives in a vector, by element, node and variable */
    int length, elements, nodes, variables, is_periodic;
} Equations;

typedef struct {
    double end, tolerance, steps, patience; /* either tolerance or steps is 0 */
    Scheme scheme;
    int is_linear, is_banded, predictor, max_order, renews_jacobian, has_shipped_vectors;
} Options;

typedef struct {
    double seconds, seconds_per_step;
    long steps, rates, jacobians, factorizations, solves;
    Status status;
} Result;

/* A sparse Jacobian, by columns, in groups that share no row. */
typedef struct {
    SUNMatrix matrix; /* I - gamma J */
    double *values;   /* J */
    int *diagonal, *group, groups;
} Jacobian;

N_Vector new_vector(int length, int is_shipped, SUNContext context);

Jacobian new_jacobian(const Equations *system, SUNContext context);
void differentiate(Jacobian *jacobian, const Equations *system, int parts, int is_linear, double t, const double *u, double *scratch[3]);
void shift(Jacobian *jacobian, double gamma);
void free_jacobian(Jacobian *jacobian);

SUNLinearSolver new_band_solver(const Equations *system, SUNContext context);
