// The direct solvers, through their one interface.
#include <string.h>

#include "base/memory.h"
#include "support/matrices.h"

static const struct {
  SolverKind kind;
  FactorMethod method;
} solvers[] = {{SOLVER_BANDED, FACTOR_CHOLESKY},
               {SOLVER_SPARSE, FACTOR_CHOLESKY},
               {SOLVER_BANDED, FACTOR_LU},
               {SOLVER_SPARSE, FACTOR_LU}};
enum { SOLVERS = 4, FIRST_LU = 2 };

static Status factor_with(int solver, const Sparse *matrix, const int *nodes, Factor **result) {
  const SolverOptions options = {.kind = solvers[solver].kind};
  return factor_matrix(matrix, nodes, solvers[solver].method, options, result);
}

static void assert_solves(int solver, const Sparse *matrix, const int *nodes) {
  OWNED Factor *factor = NULL;
  assert_ok(factor_with(solver, matrix, nodes, &factor));
  assert_true(solve_error(factor, matrix, nodes) < 1e-11);
}

static void solves_in_2d_and_3d(void **state) {
  for (int s = 0; s < SOLVERS; s++) {
    OWNED Sparse *square = grid_matrix(31, 17, 1, s >= FIRST_LU);
    OWNED Sparse *cube = grid_matrix(7, 8, 9, s >= FIRST_LU);
    assert_solves(s, square, NULL);
    assert_solves(s, cube, NULL);
  }
}

// The columns of points that are left out cut the grid into three parts.
static void leaves_unknowns_out(void **state) {
  enum { N = 20, SIZE = 2 * N * N };
  int nodes[SIZE];
  for (int i = 0; i < SIZE; i++)
    nodes[i] = i / 2 % N == 5 || i / 2 % N == 12 || i % 37 == 0 ? -1 : 3 * (i / 2);
  for (int s = 0; s < SOLVERS; s++) {
    OWNED Sparse *matrix = grid_matrix(N, N, 1, s >= FIRST_LU);
    assert_solves(s, matrix, nodes);
  }
}

static void solves_for_one_unknown_or_none(void **state) {
  OWNED Sparse *matrix = grid_matrix(2, 2, 1, 0);
  const int none[8] = {-1, -1, -1, -1, -1, -1, -1, -1}, one[8] = {-1, -1, 0, -1, -1, -1, -1, -1};
  for (int s = 0; s < SOLVERS; s++) {
    assert_solves(s, matrix, none);
    assert_solves(s, matrix, one);
  }
}

static void fails_each_allocation_cleanly(void **state) {
  OWNED Sparse *matrix = grid_matrix(9, 9, 1, 0);
  const size_t before = memory_in_use();
  for (int s = 0; s < SOLVERS; s++)
    for (long count = 0, left = -1; left < 0; count++) {
      Factor *factor = NULL;
      memory_fail_after(count);
      const Status status = factor_with(s, matrix, NULL, &factor);
      left = memory_fail_after(-1);
      if (status == STATUS_OK) {
        assert_true(solve_error(factor, matrix, NULL) < 1e-11);
      } else {
        assert_int_equal(status, STATUS_NO_MEMORY);
        assert_non_null(strstr(status_message(), "out of memory"));
        assert_true(left < 0);
      }
      object_release(factor);
      assert_int_equal(memory_in_use(), before);
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(solves_in_2d_and_3d),
      cmocka_unit_test(leaves_unknowns_out),
      cmocka_unit_test(solves_for_one_unknown_or_none),
      cmocka_unit_test(fails_each_allocation_cleanly),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
