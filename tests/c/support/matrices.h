// Matrices on a grid, for the tests of the direct solvers.
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
// cmocka needs the headers above.
#include <cmocka.h>

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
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

// [A Bᵀ; B 0], with a row of B for each point of the grid. The zeros are not in the pattern.
static inline Sparse *saddle_matrix(int n) {
  OWNED Sparse *a = grid_matrix(n, n, 1, 0);
  const int size = 2 * n * n, extra = n * n;
  OWNED Pattern *pattern = NULL;
  assert_ok(pattern_create(size + extra, size + extra, sparse_entries(a) + 2 * size, &pattern));
  pattern->starts[size + extra] = sparse_entries(a) + 2 * size;
  Sparse *matrix = NULL;
  assert_ok(sparse_create(pattern, &matrix));
  int64_t count = 0;
  for (int i = 0; i < size + extra; i++) {
    for (int64_t k = i < size ? a->pattern->starts[i] : 0;
         i < size && k < a->pattern->starts[i + 1]; k++) {
      pattern->indices[count] = a->pattern->indices[k];
      matrix->values[count++] = a->values[k];
    }
    for (int k = 0; k < (i < size ? 1 : 2); k++) {
      pattern->indices[count] = i < size ? size + i / 2 : 2 * (i - size) + k;
      matrix->values[count++] = 5;
    }
    pattern->starts[i + 1] = count;
  }
  return matrix;
}

// A grid's matrix with its rows moved round by `shift`: the pattern is not symmetric, and the
// diagonal is mostly missing.
static inline Sparse *shifted_matrix(int n, int shift) {
  OWNED Sparse *a = grid_matrix(n, n, 1, 1);
  const int size = a->pattern->rows;
  int *rows = ARRAY(a, int, size);
  for (int i = 0; i < size; i++) rows[i] = (i + shift) % size;
  Sparse *matrix = NULL;
  assert_ok(sparse_select(a, rows, size, NULL, size, &matrix));
  return matrix;
}

static inline double *entry(const Sparse *matrix, int row, int column) {
  for (int64_t k = matrix->pattern->starts[row]; k < matrix->pattern->starts[row + 1]; k++)
    if (matrix->pattern->indices[k] == column) return &matrix->values[k];
  return NULL;
}

static inline void scale_row(const Sparse *matrix, int row, double factor) {
  for (int64_t k = matrix->pattern->starts[row]; k < matrix->pattern->starts[row + 1]; k++)
    matrix->values[k] *= factor;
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

static inline void assert_solves(const Sparse *matrix, const int *nodes, FactorMethod method,
                                 SolverOptions options) {
  OWNED Factor *factor = NULL;
  assert_ok(factor_matrix(matrix, nodes, method, options, &factor));
  assert_true(solve_error(factor, matrix, nodes) < 1e-11);
}

static inline void assert_fails(const Sparse *matrix, FactorMethod method, SolverOptions options,
                                Status status, const char *words) {
  OWNED Factor *factor = NULL;
  assert_int_equal(factor_matrix(matrix, NULL, method, options, &factor), status);
  if (!strstr(status_message(), words)) fail_msg("the message is: %s", status_message());
}

// A random graph, with a full diagonal. No order helps it: its factor is a good part of a dense
// one.
static inline Pattern *tangled_pattern(int size) {
  SCRATCH(scratch);
  int *patches = ARRAY(scratch, int, 3 * size);
  for (int k = 0; k < 3 * size; k++) patches[k] = k % 3 ? (int)((noise() + 1) / 2 * size) : k / 3;
  Pattern *pattern = NULL;
  assert_ok(pattern_from_patches(size, patches, size, 3, &pattern));
  return pattern;
}

// Plans with only 100 MB of address space to spare.
static inline Status plan_in_little_room(const Pattern *pattern, FactorMethod method,
                                         SolverOptions options) {
  OWNED FileContents *sizes = NULL;
  assert_ok(file_read("/proc/self/statm", &sizes));
  struct rlimit before;
  getrlimit(RLIMIT_AS, &before);
  const rlim_t bytes = strtoul(sizes->bytes, NULL, 10) * sysconf(_SC_PAGESIZE) + 100000000;
  setrlimit(RLIMIT_AS, &(struct rlimit){bytes, before.rlim_max});
  OWNED FactorPlan *plan = NULL;
  const Status status = factor_plan(pattern, NULL, method, options, &plan);
  setrlimit(RLIMIT_AS, &before);
  return status;
}

static inline void assert_will_not_fit(FactorMethod method, SolverOptions options,
                                       const char *words) {
  OWNED Pattern *pattern = tangled_pattern(30000);
  assert_int_equal(plan_in_little_room(pattern, method, options), STATUS_NO_MEMORY);
  if (!strstr(status_message(), "factor needs about") || !strstr(status_message(), words))
    fail_msg("the message is: %s", status_message());
}
