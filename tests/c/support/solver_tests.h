// What every back end must do. Each test's state is its SolverOptions.
#pragma once

#include "matrices.h"

#define EACH_METHOD(method) \
  for (FactorMethod method = FACTOR_CHOLESKY; (method) <= FACTOR_LU; (method)++)

static SolverOptions options_of(void **state) {
  return *(const SolverOptions *)*state;
}

static void solves_in_2d_and_3d(void **state) {
  EACH_METHOD(method) {
    OWNED Sparse *square = grid_matrix(31, 17, 1, method == FACTOR_LU);
    OWNED Sparse *cube = grid_matrix(7, 8, 9, method == FACTOR_LU);
    assert_solves(square, NULL, method, options_of(state));
    assert_solves(cube, NULL, method, options_of(state));
  }
}

// The columns of points that are left out cut the grid into three parts.
static void leaves_unknowns_out(void **state) {
  enum { N = 20, SIZE = 2 * N * N };
  int nodes[SIZE];
  for (int i = 0; i < SIZE; i++)
    nodes[i] = i / 2 % N == 5 || i / 2 % N == 12 || i % 37 == 0 ? -1 : 3 * (i / 2);
  EACH_METHOD(method) {
    OWNED Sparse *matrix = grid_matrix(N, N, 1, method == FACTOR_LU);
    *entry(matrix, 37, 37) = NAN;
    OWNED Factor *factor = NULL;
    assert_ok(factor_matrix(matrix, nodes, method, options_of(state), &factor));
    *entry(matrix, 37, 37) = 1;
    assert_true(solve_error(factor, matrix, nodes) < 1e-11);
  }
}

static void solves_for_few_unknowns_or_none(void **state) {
  OWNED Sparse *matrix = grid_matrix(3, 2, 1, 0);
  int nodes[12] = {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1};
  for (int kept = 0; kept <= 2; kept++) {
    EACH_METHOD(method) assert_solves(matrix, nodes, method, options_of(state));
    nodes[4 * kept] = kept;  // the first two are not coupled
  }
}

static void pivots_off_the_diagonal(void **state) {
  OWNED Sparse *saddle = saddle_matrix(16);
  OWNED Sparse *shifted = shifted_matrix(16, 101);
  assert_solves(saddle, NULL, FACTOR_LU, options_of(state));
  assert_solves(shifted, NULL, FACTOR_LU, options_of(state));
}

static void one_plan_serves_factors_alive_together(void **state) {
  EACH_METHOD(method) {
    OWNED Sparse *first = grid_matrix(12, 12, 1, 0);
    OWNED Sparse *second = grid_matrix(12, 12, 1, 0);
    OWNED Sparse *other = grid_matrix(16, 9, 1, 0);
    FactorPlan *plan = NULL;
    Factor *factors[2] = {NULL, NULL};
    assert_ok(factor_plan(first->pattern, NULL, method, options_of(state), &plan));
    assert_int_equal(factor_create(plan, other, &factors[0]), STATUS_INVALID);
    assert_ok(factor_create(plan, first, &factors[0]));
    assert_ok(factor_create(plan, second, &factors[1]));
    object_release(plan);
    assert_true(solve_error(factors[0], first, NULL) < 1e-11);
    assert_true(solve_error(factors[1], second, NULL) < 1e-11);
    object_release(factors[0]);
    assert_true(solve_error(factors[1], second, NULL) < 1e-11);
    assert_int_equal(factor_facts(factors[1]).kind, options_of(state).kind);
    assert_true(factor_facts(factors[1]).entries > (double)sparse_entries(second) / 2);
    object_release(factors[1]);
  }
}

static void reports_breakdown(void **state) {
  OWNED Sparse *matrix = grid_matrix(12, 12, 1, 0);
  *entry(matrix, 150, 150) *= -1;
  assert_fails(matrix, FACTOR_CHOLESKY, options_of(state), STATUS_INDEFINITE, "positive definite");
  assert_solves(matrix, NULL, FACTOR_LU, options_of(state));
  scale_row(matrix, 150, 0);
  assert_fails(matrix, FACTOR_LU, options_of(state), STATUS_SINGULAR, "singular");
}

static void lets_no_nan_through(void **state) {
  OWNED Sparse *matrix = grid_matrix(12, 12, 1, 0);
  *entry(matrix, 7, 8) = *entry(matrix, 8, 7) = 1e300;  // overflows as it is squared
  assert_fails(matrix, FACTOR_CHOLESKY, options_of(state), STATUS_INDEFINITE, "positive definite");
  EACH_METHOD(method) {
    *entry(matrix, 7, 8) = NAN;
    assert_fails(matrix, method, options_of(state), STATUS_INVALID, "entry (8, 9) is NaN");
    *entry(matrix, 7, 8) = INFINITY;
    assert_fails(matrix, method, options_of(state), STATUS_INVALID, "entry (8, 9) is infinite");
  }
}

static void fails_each_allocation_cleanly(void **state) {
  OWNED Sparse *matrix = grid_matrix(9, 9, 1, 0);
  const size_t before = memory_in_use();
  EACH_METHOD(method) {
    for (long count = 0, left = -1; left < 0; count++) {
      Factor *factor = NULL;
      memory_fail_after(count);
      const Status status = factor_matrix(matrix, NULL, method, options_of(state), &factor);
      left = memory_fail_after(-1);
      if (status == STATUS_OK) {  // UMFPACK makes do with less
        assert_true(solve_error(factor, matrix, NULL) < 1e-11);
        memory_fail_after(0);
        double x[2 * 9 * 9] = {0};
        assert_ok(factor_solve(factor, x, x));
        assert_int_equal(memory_fail_after(-1), 0);
      } else {
        assert_int_equal(status, STATUS_NO_MEMORY);
        assert_non_null(strstr(status_message(), "out of memory"));
        assert_true(left < 0);
      }
      object_release(factor);
      assert_int_equal(memory_in_use(), before);
    }
  }
}

#define SOLVER_TESTS(options)                                                     \
  cmocka_unit_test_prestate(solves_in_2d_and_3d, options),                        \
      cmocka_unit_test_prestate(leaves_unknowns_out, options),                    \
      cmocka_unit_test_prestate(solves_for_few_unknowns_or_none, options),        \
      cmocka_unit_test_prestate(pivots_off_the_diagonal, options),                \
      cmocka_unit_test_prestate(one_plan_serves_factors_alive_together, options), \
      cmocka_unit_test_prestate(reports_breakdown, options),                      \
      cmocka_unit_test_prestate(lets_no_nan_through, options),                    \
      cmocka_unit_test_prestate(fails_each_allocation_cleanly, options)
