// Sparse LU, by UMFPACK.
#include <math.h>
#include <string.h>
#include <umfpack.h>

#include "base/object.h"
#include "base/threads.h"
#include "linalg/direct/backend.h"
#include "linalg/direct/suitesparse.h"

typedef struct {
  void *symbolic;
  double control[UMFPACK_CONTROL];
} Analysis;

typedef struct {
  void *numeric;
  double *right_side, *work;
  int64_t *integer_work;
} Numbers;

static Status translate(const FactorPlan *plan, int64_t code) {
  if (code == UMFPACK_OK) return STATUS_OK;
  if (code == UMFPACK_WARNING_singular_matrix) return factor_breakdown(plan);
  if (code == UMFPACK_ERROR_out_of_memory || code == UMFPACK_ERROR_ordering_failed)
    return FAIL(STATUS_NO_MEMORY, "out of memory for the factor; " SUITESPARSE_REMEDY);
  return FAIL(STATUS_INVALID, "UMFPACK failed with code %d", (int)code);
}

// The ordered matrix, with sorted columns; `values` may be NULL.
static Status copy_columns(const FactorPlan *plan, const double *values, Columns **result) {
  const Pattern *pattern = plan->pattern;
  const Order *order = plan->order;
  OWNED Columns *columns = columns_create(order->size);
  SCRATCH(scratch);
  int *filled = ARRAY(scratch, int, order->size);
  if (!columns || !filled) return STATUS_NO_MEMORY;
  for (int row = 0; row < pattern->rows; row++)
    for (int64_t k = pattern->starts[row]; k < pattern->starts[row + 1]; k++) {
      const int j = order->positions[pattern->indices[k]];
      if (order->positions[row] >= 0 && j >= 0) columns->starts[j + 1]++;
    }
  TRY(columns_allocate(columns, values != NULL));
  for (int i = 0; i < order->size; i++) {
    const int row = order->unknowns[i];
    for (int64_t k = pattern->starts[row]; k < pattern->starts[row + 1]; k++) {
      const int j = order->positions[pattern->indices[k]];
      if (j < 0) continue;
      const int64_t place = columns->starts[j] + filled[j]++;
      columns->rows[place] = i;
      if (values) columns->values[place] = values[k];
    }
  }
  *result = object_retain(columns);
  return STATUS_OK;
}

static bool has_full_diagonal(const Columns *columns) {
  int count = 0;
  for (int j = 0; j < columns->size; j++)
    for (int64_t k = columns->starts[j]; k < columns->starts[j + 1]; k++)
      count += columns->rows[k] == j;
  return count == columns->size;
}

// With pivots on the diagonal, L and U each have the structure of a Cholesky factor. UMFPACK's own
// bound allows for any pivots, and is often ten times too high.
static Status estimate_size(FactorPlan *plan, const Graph *graph) {
  OWNED Symbolic *cholesky = NULL;
  TRY(symbolic_create(graph, plan->order, &cholesky));
  plan->entries = 2 * cholesky->entries - plan->order->size;
  plan->peak_bytes = 12 * plan->entries + 32 * (double)plan->pattern->starts[plan->pattern->rows];
  return STATUS_OK;
}

static void finalise_analysis(void *object) {
  Analysis *analysis = object;
  umfpack_dl_free_symbolic(&analysis->symbolic);
}

// Pivots are sought on the diagonal, in the plan's order, if there is a full one. Otherwise, as in
// a saddle matrix, UMFPACK orders the columns for pivots anywhere.
static Status analyse(FactorPlan *plan, const Graph *graph) {
  suitesparse_start();
  TRY(estimate_size(plan, graph));
  OWNED Columns *columns = NULL;
  TRY(copy_columns(plan, NULL, &columns));
  Analysis *analysis = plan->analysis = object_create(sizeof *analysis, finalise_analysis);
  int64_t *identity = ARRAY(columns, int64_t, columns->size);
  if (!analysis || !identity) return STATUS_NO_MEMORY;
  for (int j = 0; j < columns->size; j++) identity[j] = j;
  const bool diagonal = has_full_diagonal(columns);
  double *control = analysis->control;
  umfpack_dl_defaults(control);
  control[UMFPACK_IRSTEP] = 0;
  control[UMFPACK_STRATEGY] = diagonal ? UMFPACK_STRATEGY_SYMMETRIC : UMFPACK_STRATEGY_UNSYMMETRIC;
  control[UMFPACK_ALLOC_INIT] = -plan->peak_bytes / 16;  // negative: in its units, of 16 bytes
  return translate(
      plan, umfpack_dl_qsymbolic(columns->size, columns->size, columns->starts, columns->rows, NULL,
                                 diagonal ? identity : NULL, &analysis->symbolic, control, NULL));
}

static void finalise_numbers(void *object) {
  Numbers *numbers = object;
  umfpack_dl_free_numeric(&numbers->numeric);
}

static Status solve(Factor *factor, double *x) {
  const Analysis *analysis = factor->plan->analysis;
  Numbers *numbers = factor->numbers;
  memcpy(numbers->right_side, x, factor->plan->order->size * sizeof *x);
  return translate(
      factor->plan,
      umfpack_dl_wsolve(UMFPACK_A, NULL, NULL, NULL, x, numbers->right_side, numbers->numeric,
                        analysis->control, NULL, numbers->integer_work, numbers->work));
}

static Status factorise(Factor *factor, const Sparse *matrix) {
  const FactorPlan *plan = factor->plan;
  const Analysis *analysis = plan->analysis;
  OWNED Columns *columns = NULL;
  TRY(copy_columns(plan, matrix->values, &columns));
  Numbers *numbers = factor->numbers = object_create(sizeof *numbers, finalise_numbers);
  if (!numbers) return STATUS_NO_MEMORY;
  numbers->right_side = ARRAY(numbers, double, columns->size);
  numbers->work = ARRAY(numbers, double, columns->size);
  numbers->integer_work = ARRAY(numbers, int64_t, columns->size);
  TRY(object_status(numbers));
  double info[UMFPACK_INFO];
  threads_lend_to_blas();
  const int64_t code =
      umfpack_dl_numeric(columns->starts, columns->rows, columns->values, analysis->symbolic,
                         &numbers->numeric, analysis->control, info);
  threads_take_back();
  TRY(translate(plan, code));
  if (!isfinite(info[UMFPACK_UMAX]) || isnan(info[UMFPACK_RCOND])) return factor_breakdown(plan);
  factor->facts.entries = info[UMFPACK_LU_ENTRIES];
  factor->facts.bytes = info[UMFPACK_NUMERIC_SIZE] * info[UMFPACK_SIZE_OF_UNIT];
  return STATUS_OK;
}

const Backend umfpack_backend = {SOLVER_SPARSE, SUITESPARSE_REMEDY, analyse, factorise, solve,
                                 NULL};
