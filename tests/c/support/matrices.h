// Matrices on a grid, for the tests of the direct solvers.
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
// cmocka needs the headers above.
#include <cmocka.h>

#include "base/object.h"
#include "linalg/factor.h"

#define assert_ok(call)                                        \
  do {                                                         \
    if ((call) != STATUS_OK) fail_msg("%s", status_message()); \
  } while (0)

// A repeatable number in [-1, 1).
static inline double noise(void) {
  static uint64_t state = 1;
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (double)(state >> 11) / 0x1p52 - 1;
}

// Two unknowns at each point of an nx × ny × nz grid, coupled across each square or cube. The
// symmetric part is positive definite, and `skew` scales the other part.
static inline Sparse *grid_matrix(int nx, int ny, int nz, double skew) {
  const int width = nz > 1 ? 16 : 8, count = (nx - 1) * (ny - 1) * (nz > 1 ? nz - 1 : 1);
  SCRATCH(scratch);
  int *patches = ARRAY(scratch, int, count *width);
  for (int p = 0; p < count; p++)
    for (int k = 0; k < width; k++) {
      const int x = p % (nx - 1) + (k >> 1 & 1), y = p / (nx - 1) % (ny - 1) + (k >> 2 & 1);
      const int z = p / (nx - 1) / (ny - 1) + (k >> 3);
      patches[p * width + k] = 2 * ((z * ny + y) * nx + x) + (k & 1);
    }
  OWNED Pattern *pattern = NULL;
  Sparse *matrix = NULL;
  assert_ok(pattern_from_patches(2 * nx * ny * nz, patches, count, width, &pattern));
  assert_ok(sparse_create(pattern, &matrix));
  for (int p = 0; p < count; p++) {
    double local[16 * 16];
    for (int i = 0; i < width; i++)
      for (int j = 0; j <= i; j++) {
        const double even = i == j ? width : -fabs(noise()), odd = skew * noise();
        local[i * width + j] = even + odd;
        local[j * width + i] = i == j ? even : even - odd;
      }
    sparse_add_patch(matrix, patches + p * width, width, local, 0, pattern->rows);
  }
  return matrix;
}

// The largest error in recovering a known x from A x. Unknowns with a negative node are zero.
static inline double solve_error(Factor *factor, const Sparse *matrix, const int *nodes) {
  const int size = matrix->pattern->rows;
  SCRATCH(scratch);
  double *exact = ARRAY(scratch, double, size), *x = ARRAY(scratch, double, size), error = 0;
  for (int i = 0; i < size; i++) exact[i] = nodes && nodes[i] < 0 ? 0 : noise();
  sparse_multiply(matrix, exact, x);
  assert_ok(factor_solve(factor, x, x));
  for (int i = 0; i < size; i++)
    error = isfinite(x[i]) ? fmax(error, fabs(x[i] - exact[i])) : INFINITY;
  return error;
}

static inline Status factor_matrix(const Sparse *matrix, const int *nodes, FactorMethod method,
                                   SolverOptions options, Factor **result) {
  OWNED FactorPlan *plan = NULL;
  TRY(factor_plan(matrix->pattern, nodes, method, options, &plan));
  return factor_create(plan, matrix, result);
}
