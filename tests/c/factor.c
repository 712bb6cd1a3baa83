// The direct solvers, through their one interface.
#include <signal.h>
#include <time.h>

#include "base/threads.h"
#include "linalg/direct/graph.h"
#include "linalg/gmres.h"
#include "support/solver_tests.h"

static SolverOptions unpivoted = {.kind = SOLVER_SPARSE, .diagonal_pivots = true};
static SolverOptions automatic = {SOLVER_AUTO}, banded = {SOLVER_BANDED}, sparse = {SOLVER_SPARSE};

static FactorFacts facts_of_grid(int nx, int ny, SolverOptions options) {
  OWNED Sparse *matrix = grid_matrix(nx, ny, 1, 0);
  OWNED Factor *factor = NULL;
  assert_ok(factor_matrix(matrix, NULL, FACTOR_CHOLESKY, options, &factor));
  return factor_facts(factor);
}

static void auto_takes_the_band_only_if_small_or_thin(void **state) {
  (void)state;
  assert_int_equal(facts_of_grid(8, 8, automatic).kind, SOLVER_BANDED);
  assert_int_equal(facts_of_grid(500, 6, automatic).kind, SOLVER_BANDED);
  assert_int_equal(facts_of_grid(60, 60, automatic).kind, SOLVER_SPARSE);
}

// Numbered along its length, the strip has a band of 1003. Its levels hold at most 11 points.
static void orders_keep_the_factor_small(void **state) {
  (void)state;
  assert_true(facts_of_grid(500, 6, banded).entries <= 2 * 500 * 6 * 2 * (11 + 3));
  assert_true(facts_of_grid(90, 90, sparse).entries < facts_of_grid(90, 90, banded).entries / 2);
}

// Large enough for subtrees, and for panels of the top that are split among the threads.
static void any_number_of_threads_gives_the_same_bits(void **state) {
  (void)state;
  enum { SIZE = 2 * 13 * 14 * 15 };
  static double b[SIZE], first[SIZE], x[SIZE];
  OWNED Sparse *matrix = grid_matrix(13, 14, 15, 0);
  OWNED Factor *factor = NULL;
  assert_ok(factor_matrix(matrix, NULL, FACTOR_CHOLESKY, sparse, &factor));
  assert_true(solve_error(factor, matrix, NULL) < 1e-11);
  for (int i = 0; i < SIZE; i++) b[i] = noise();
  assert_ok(factor_solve(factor, b, first));
  for (int threads = 5; threads >= 1; threads--) {
    threads_set(threads);
    OWNED Factor *again = NULL;
    assert_ok(factor_matrix(matrix, NULL, FACTOR_CHOLESKY, sparse, &again));
    assert_ok(factor_solve(again, b, x));
    assert_memory_equal(x, first, sizeof x);
  }
}

// A matrix whose scale a float cannot hold keeps its doubles.
static void rounding_leaves_single_precision_at_any_scale(void **state) {
  (void)state;
  EACH_METHOD(method)
  for (int exponent = -60; exponent <= 60; exponent += 15) {
    OWNED Sparse *matrix = grid_matrix(10, 11, 12, method == FACTOR_LU);
    for (int64_t k = 0; k < sparse_entries(matrix); k++) matrix->values[k] *= pow(10, exponent);
    OWNED Factor *factor = NULL;
    assert_ok(factor_matrix(matrix, NULL, method, unpivoted, &factor));
    factor_round(factor);
    factor_round(factor);
    const double error = solve_error(factor, matrix, NULL);
    assert_true(error < (abs(exponent) == 60 ? 1e-11 : 1e-5));
    assert_true(error > 1e-9 || exponent != 0);
  }
}

typedef struct {
  const Sparse *matrix;
  Factor *factor;
} Preconditioned;

static void multiply(void *context, const double *x, double *y) {
  sparse_multiply(((Preconditioned *)context)->matrix, x, y);
}

static Status precondition(void *context, const double *r, double *z) {
  return factor_solve(((Preconditioned *)context)->factor, r, z);
}

static void gmres_recalls_the_residual_even_where_it_has_no_weight(void **state) {
  (void)state;
  enum { SIZE = 2 * 12 * 12 };
  OWNED Sparse *matrix = grid_matrix(12, 12, 1, 1);
  OWNED Sparse *other = grid_matrix(12, 12, 1, 0);
  int nodes[SIZE];
  double b[SIZE], weights[SIZE], recalled[SIZE];
  for (int i = 0; i < SIZE; i++) {
    nodes[i] = i % 7 ? i : -1;
    weights[i] = nodes[i] < 0 ? 0 : 2 + noise();
    b[i] = noise();
  }
  OWNED Factor *factor = NULL;
  OWNED Gmres *gmres = NULL;
  assert_ok(factor_matrix(other, nodes, FACTOR_LU, unpivoted, &factor));
  assert_ok(gmres_create(SIZE, &gmres));
  const LinearProblem problem = {
      &(Preconditioned){matrix, factor}, multiply, precondition, weights, false, NULL};
  for (int steps = 1; steps <= 4; steps++) {
    double x[SIZE] = {0};
    assert_ok(gmres_improve(gmres, &problem, b, 0, steps, x));
    assert_false(gmres_recall_residual(gmres, 1e-12, recalled));
    assert_true(gmres_recall_residual(gmres, INFINITY, recalled));
    for (int i = 0; i < SIZE; i++)
      assert_true(fabs(b[i] - sparse_row_dot(matrix, i, x) - recalled[i]) < 1e-13);
  }
}

static void refuses_what_will_not_fit(void **state) {
  (void)state;
  assert_will_not_fit(FACTOR_CHOLESKY, banded, "use solver = \"sparse\"");
  assert_will_not_fit(FACTOR_CHOLESKY, sparse, "egflow-mpi");
  assert_will_not_fit(FACTOR_LU, sparse, "egflow-mpi");
}

static void refuses_bad_requests(void **state) {
  (void)state;
  OWNED Sparse *matrix = grid_matrix(3, 3, 1, 0);
  OWNED Sparse *wide = NULL;
  assert_ok(sparse_select(matrix, NULL, 4, NULL, 5, &wide));
  assert_fails(wide, FACTOR_LU, automatic, STATUS_INVALID, "4 by 5");
  const struct {
    SolverOptions options;
    const char *words;
  } cases[] = {{{.kind = SOLVER_MUMPS}, "mpirun -np 4 egflow-mpi"},
               {{.out_of_core = true}, "out_of_core needs MUMPS"},
               {{.kind = SOLVER_SPARSE, .low_rank = 1e-8}, "low_rank is an option of"},
               {{.low_rank = -1}, "low_rank is -1"}};
  for (int k = 0; k < 4; k++)
    assert_fails(matrix, FACTOR_LU, cases[k].options, STATUS_INVALID, cases[k].words);
}

static volatile sig_atomic_t terminations;

static void count_termination(int number, siginfo_t *info, void *context) {
  (void)context;
  terminations += info->si_signo == number;
}

// A timer sends SIGTERM every millisecond, while there are other threads that could take it.
static void sigterm_waits_for_metis(void **state) {
  (void)state;
  threads_set(2);
  OWNED Sparse *matrix = grid_matrix(120, 120, 1, 0);
  OWNED Graph *graph = NULL;
  OWNED Order *order = NULL;
  assert_ok(graph_create(matrix->pattern, NULL, &graph));
  struct sigaction action = {.sa_sigaction = count_termination, .sa_flags = SA_SIGINFO};
  sigaction(SIGTERM, &action, NULL);
  timer_t timer;
  timer_create(CLOCK_MONOTONIC, &(struct sigevent){.sigev_signo = SIGTERM}, &timer);
  timer_settime(timer, 0, &(struct itimerspec){{0, 1000000}, {0, 1000000}}, NULL);
  const Status status = order_by_dissection(graph, 0, &order);
  timer_delete(timer);
  threads_set(1);
  assert_ok(status);
  assert_true(terminations > 0);
  sigaction(SIGTERM, NULL, &action);
  assert_true(action.sa_sigaction == count_termination && action.sa_flags & SA_SIGINFO);
  assert_false(action.sa_flags & SA_RESETHAND);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      SOLVER_TESTS(&banded),
      SOLVER_TESTS(&sparse),
      cmocka_unit_test_prestate(solves_in_2d_and_3d, &unpivoted),
      cmocka_unit_test_prestate(leaves_unknowns_out, &unpivoted),
      cmocka_unit_test_prestate(solves_for_few_unknowns_or_none, &unpivoted),
      cmocka_unit_test_prestate(one_plan_serves_factors_alive_together, &unpivoted),
      cmocka_unit_test_prestate(reports_breakdown, &unpivoted),
      cmocka_unit_test_prestate(fails_each_allocation_cleanly, &unpivoted),
      cmocka_unit_test(auto_takes_the_band_only_if_small_or_thin),
      cmocka_unit_test(orders_keep_the_factor_small),
      cmocka_unit_test(refuses_what_will_not_fit),
      cmocka_unit_test(refuses_bad_requests),
      cmocka_unit_test(any_number_of_threads_gives_the_same_bits),
      cmocka_unit_test(rounding_leaves_single_precision_at_any_scale),
      cmocka_unit_test(gmres_recalls_the_residual_even_where_it_has_no_weight),
      cmocka_unit_test(sigterm_waits_for_metis),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
