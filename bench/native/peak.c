/* Fused multiply-adds and nothing else, on the widest vectors that the build allows. */
#ifdef __AVX512F__
enum { LANES = 8 };
#else
enum { LANES = 4 };
#endif
enum { CHAINS = 12 };
typedef double Vector __attribute__((vector_size(8 * LANES)));

/* Returns the floating-point operations done. */
double multiply_add(long passes, double factor, double *sink) {
    Vector chain[CHAINS], total = {0};
    for (int c = 0; c < CHAINS; c++) chain[c] = total + (double)c;
    for (long pass = 0; pass < passes; pass++)
#pragma GCC unroll 12
        for (int c = 0; c < CHAINS; c++) chain[c] = chain[c] * factor + 1;
    for (int c = 0; c < CHAINS; c++) total += chain[c];
    for (int lane = 0; lane < LANES; lane++) *sink += total[lane];
    return 2.0 * LANES * CHAINS * passes;
}

/* The same on arrays that no cache holds. It reads two numbers and writes one for each of the count. */
void stream(long count, double factor, const double *restrict from, double *restrict to) {
    for (long i = 0; i < count; i++) to[i] += factor * from[i];
}
