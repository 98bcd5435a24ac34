/* Sets up CVODE or ARKODE for a right-hand side that is called back, and times the stepping. */
#include "rivals.h"
#include <arkode/arkode_arkstep.h>
#include <arkode/arkode_erkstep.h>
#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdlib.h>
#include <string.h>
#include <sunlinsol/sunlinsol_klu.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>
#include <time.h>

/* A set-up that SUNDIALS refuses is a mistake here, and must not pass for a slow method. */
#define REQUIRE(call) ((call) == 0 ? (void)0 : (fprintf(stderr, "%s failed\n", #call), abort()))

typedef struct {
    const Equations *system;
    const Options *options;
    Result *result;
    Jacobian jacobian;
    SUNLinearSolver solver;
    SUNNonlinearSolver iteration;
    void *memory;
} Run;

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

static int rate(Run *run, int parts, double t, N_Vector u, N_Vector f) {
    run->system->rate(parts, t, NV_DATA_S(u), NV_DATA_S(f));
    run->result->rates++;
    return 0;
}

static int whole(double t, N_Vector u, N_Vector f, void *run) { return rate(run, CONVECTION | DIFFUSION, t, u, f); }
static int convection(double t, N_Vector u, N_Vector f, void *run) { return rate(run, CONVECTION, t, u, f); }
static int diffusion(double t, N_Vector u, N_Vector f, void *run) { return rate(run, DIFFUSION, t, u, f); }

/* A constant Jacobian is taken once; any other when SUNDIALS asks for it. */
static int cvode_matrix(double t, N_Vector u, N_Vector f, SUNMatrix matrix, booleantype may_reuse, booleantype *is_new, double gamma, void *data, N_Vector a, N_Vector b, N_Vector c) {
    Run *run = data;
    const Options *o = run->options;
    *is_new = !may_reuse || o->renews_jacobian || o->is_linear;
    if (o->is_linear ? run->result->jacobians == 0 : *is_new) {
        double *scratch[] = {NV_DATA_S(a), NV_DATA_S(b), NV_DATA_S(c)};
        differentiate(&run->jacobian, run->system, o->scheme == IMEX ? DIFFUSION : CONVECTION | DIFFUSION, o->is_linear, t, NV_DATA_S(u), scratch);
        run->result->jacobians++;
    }
    shift(&run->jacobian, gamma);
    run->result->factorizations++;
    return 0;
}

static int arkode_matrix(double t, N_Vector u, N_Vector f, SUNMatrix matrix, SUNMatrix mass, booleantype may_reuse, booleantype *is_new, double gamma, void *data, N_Vector a, N_Vector b, N_Vector c) {
    return cvode_matrix(t, u, f, matrix, may_reuse, is_new, gamma, data, a, b, c);
}

static void add_solver(Run *run, N_Vector u, SUNContext context) {
    run->jacobian = new_jacobian(run->system, context);
    if (run->options->is_banded) {
        run->solver = new_band_solver(run->system, context);
        return;
    }

    /* AMD suits a symmetric pattern. The default, COLAMD, fills in more. */
    run->solver = SUNLinSol_KLU(u, run->jacobian.matrix, context);
    REQUIRE(SUNLinSol_KLUSetOrdering(run->solver, 0));
}

static void start_cvode(Run *run, N_Vector u, SUNContext context) {
    const Options *o = run->options;
    void *m = run->memory = CVodeCreate(o->scheme == BDF ? CV_BDF : CV_ADAMS, context);
    REQUIRE(CVodeInit(m, whole, 0, u));
    REQUIRE(CVodeSetUserData(m, run));
    REQUIRE(CVodeSStolerances(m, o->tolerance, o->tolerance));
    REQUIRE(CVodeSetStopTime(m, o->end));
    if (o->max_order) REQUIRE(CVodeSetMaxOrd(m, o->max_order));
    if (o->scheme == ADAMS_FIXED_POINT) {
        REQUIRE(CVodeSetNonlinearSolver(m, run->iteration = SUNNonlinSol_FixedPoint(u, 0, context)));
    } else {
        add_solver(run, u, context);
        REQUIRE(CVodeSetLinearSolver(m, run->solver, run->jacobian.matrix));
        REQUIRE(CVodeSetLinSysFn(m, cvode_matrix));
        /* With a constant Jacobian, only a new step length calls for a new factorization. */
        if (o->is_linear) REQUIRE(CVodeSetLSetupFrequency(m, 1000));
    }
    REQUIRE(CVodeSetErrFile(m, NULL));
}

/* With equal steps ERKStep would make its unused error weights tiny, and then take their norm in slow denormal arithmetic. */
static int unit_weights(N_Vector u, N_Vector weights, void *run) { return N_VConst(1, weights), 0; }

static void start_explicit(Run *run, N_Vector u, const char *table, SUNContext context) {
    const Options *o = run->options;
    void *m = run->memory = ERKStepCreate(whole, 0, u, context);
    REQUIRE(ERKStepSetUserData(m, run));
    REQUIRE(ERKStepSetTableName(m, table));
    REQUIRE(o->steps ? ERKStepSetFixedStep(m, o->end / o->steps) : ERKStepSStolerances(m, o->tolerance, o->tolerance));
    if (o->steps) REQUIRE(ERKStepWFtolerances(m, unit_weights));
    REQUIRE(ERKStepSetStopTime(m, o->end));
    REQUIRE(ERKStepSetErrFile(m, NULL));
}

static void start_implicit(Run *run, N_Vector u, const char *implicit_table, const char *explicit_table, SUNContext context) {
    const Options *o = run->options;
    void *m = run->memory = o->scheme == IMEX ? ARKStepCreate(convection, diffusion, 0, u, context) : ARKStepCreate(NULL, whole, 0, u, context);
    REQUIRE(ARKStepSetUserData(m, run));
    REQUIRE(ARKStepSetTableName(m, implicit_table, o->scheme == IMEX ? explicit_table : "ARKODE_ERK_NONE"));
    REQUIRE(o->steps ? ARKStepSetFixedStep(m, o->end / o->steps) : ARKStepSStolerances(m, o->tolerance, o->tolerance));
    REQUIRE(ARKStepSetStopTime(m, o->end));
    add_solver(run, u, context);
    REQUIRE(ARKStepSetLinearSolver(m, run->solver, run->jacobian.matrix));
    REQUIRE(ARKStepSetLinSysFn(m, arkode_matrix));
    REQUIRE(ARKStepSetPredictorMethod(m, o->predictor));
    REQUIRE(ARKStepSetDeduceImplicitRhs(m, SUNTRUE));
    if (o->is_linear) {
        REQUIRE(ARKStepSetLinear(m, 0));
        REQUIRE(ARKStepSetLSetupFrequency(m, 1000000000));
    } else {
        REQUIRE(ARKStepSetMaxNonlinIters(m, 6));
    }
    REQUIRE(ARKStepSetErrFile(m, NULL));
}

static Status advance(Run *run, N_Vector u) {
    const Options *o = run->options;
    Result *result = run->result;
    double t = 0, start = now(), after_first = start;
    Status status = DONE;
    while (t < o->end * (1 - 1e-14) && status == DONE) {
        int flag = o->scheme >= BDF       ? CVode(run->memory, o->end, u, &t, CV_ONE_STEP)
                   : o->scheme == EXPLICIT ? ERKStepEvolve(run->memory, o->end, u, &t, ARK_ONE_STEP)
                                           : ARKStepEvolve(run->memory, o->end, u, &t, ARK_ONE_STEP);
        if (++result->steps == 1) after_first = now();
        if (flag < 0 || !isfinite(NV_DATA_S(u)[0])) status = FAILED;
        else if (result->steps % 8 == 0 && now() - after_first > o->patience) status = GAVE_UP;
    }
    double end = now();
    result->seconds = end - start;
    result->seconds_per_step = status == FAILED ? NAN : (end - after_first) / (result->steps - 1);
    return status;
}

/* Replaces the state by that at the end. */
void integrate(const Equations *system, const Options *options, const char *implicit_table, const char *explicit_table, double *state, Result *result) {
    SUNContext context;
    REQUIRE(SUNContext_Create(NULL, &context));
    *result = (Result){0};
    Run run = {system, options, result};
    N_Vector u = new_vector(system->length, options->has_shipped_vectors, context);
    memcpy(NV_DATA_S(u), state, system->length * sizeof(double));
    if (options->scheme >= BDF) start_cvode(&run, u, context);
    else if (options->scheme == EXPLICIT) start_explicit(&run, u, explicit_table, context);
    else start_implicit(&run, u, implicit_table, explicit_table, context);

    result->status = advance(&run, u);
    memcpy(state, NV_DATA_S(u), system->length * sizeof(double));
    if (run.solver) (options->scheme >= BDF ? CVodeGetNumNonlinSolvIters : ARKStepGetNumNonlinSolvIters)(run.memory, &result->solves);

    (options->scheme >= BDF ? CVodeFree : options->scheme == EXPLICIT ? ERKStepFree : ARKStepFree)(&run.memory);
    if (run.solver) SUNLinSolFree(run.solver), free_jacobian(&run.jacobian);
    if (run.iteration) SUNNonlinSolFree(run.iteration);
    N_VDestroy(u);
    SUNContext_Free(&context);
}

const char *sundials_version(void) { return SUNDIALS_VERSION; }
