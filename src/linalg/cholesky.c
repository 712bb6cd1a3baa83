// Sparse Cholesky: CHOLMOD's supernodal factorisation, and the substitutions of supernodal.h.
#include <math.h>

#include "base/object.h"
#include "base/threads.h"
#include "linalg/backend.h"
#include "linalg/suitesparse.h"

static Status analyse(FactorPlan *plan, const Graph *graph) {
  Symbolic *symbolic;
  TRY(symbolic_create(graph, plan->order, &symbolic));
  plan->analysis = symbolic;
  plan->entries = (double)symbolic->factor->xsize;
  // The factor, the largest update, half the matrix with its indices, and a few vectors.
  plan->peak_bytes = 8 * (plan->entries + (double)symbolic->factor->maxcsize +
                          (double)plan->pattern->starts[plan->pattern->rows] + 8.0 * graph->size);
  return STATUS_OK;
}

// Gives the columns of the lower triangle their lengths, or once they have room, their entries.
// By symmetry a column is the matrix's row.
static void copy_lower(const Sparse *matrix, const Order *order, Columns *lower) {
  const Pattern *pattern = matrix->pattern;
#pragma omp parallel for schedule(static, 1024)
  for (int j = 0; j < order->size; j++) {
    const int row = order->unknowns[j];
    int64_t count = 0;
    for (int64_t k = pattern->starts[row]; k < pattern->starts[row + 1]; k++) {
      const int i = order->positions[pattern->indices[k]];
      if (i < j || matrix->values[k] == 0) continue;
      if (lower->rows) {
        lower->rows[lower->starts[j] + count] = i;
        lower->values[lower->starts[j] + count] = matrix->values[k];
      }
      count++;
    }
    if (!lower->rows) lower->starts[j + 1] = count;
  }
}

// Every entry of a row of L goes into its pivot, so finite pivots mean a finite factor.
static bool pivots_are_sound(const cholmod_factor *l) {
  const int64_t *columns = l->super, *rows = l->pi, *starts = l->px;
  const double *values = l->x;
  for (size_t s = 0; s < l->nsuper; s++)
    for (int64_t j = 0; j < columns[s + 1] - columns[s]; j++) {
      const double pivot = values[starts[s] + j * (rows[s + 1] - rows[s] + 1)];
      if (!(pivot > 0 && isfinite(pivot))) return false;
    }
  return true;
}

// The matrix goes to CHOLMOD's numeric stage already ordered, which spares two copies of it, and
// the factor borrows the plan's structure.
static Status factorise(Factor *factor, const Sparse *matrix) {
  const FactorPlan *plan = factor->plan;
  const Symbolic *symbolic = plan->analysis;
  OWNED cholmod_common *common = suitesparse_common();
  OWNED Columns *lower = columns_create(plan->order->size);
  cholmod_factor *l = factor->numbers = OBJECT(cholmod_factor);
  if (!common || !lower || !l) return STATUS_NO_MEMORY;
  copy_lower(matrix, plan->order, lower);
  TRY(columns_allocate(lower, true));
  copy_lower(matrix, plan->order, lower);
  *l = *symbolic->factor;
  l->xtype = CHOLMOD_REAL;
  if (!(l->x = ARRAY(l, double, l->xsize))) return STATUS_NO_MEMORY;
  cholmod_sparse view = columns_as_lower(lower);
  double shift[2] = {0};
  threads_lend_to_blas();
  cholmod_l_super_numeric(&view, NULL, shift, l, common);
  threads_take_back();
  if (common->status < CHOLMOD_OK) return suitesparse_failure(common);
  return l->minor == l->n && pivots_are_sound(l) ? STATUS_OK : factor_breakdown(plan);
}

static Status solve(Factor *factor, double *x) {
  const cholmod_factor *l = factor->numbers;
  const int64_t *columns = l->super, *pi = l->pi, *px = l->px;
  for (size_t s = 0; s < l->nsuper; s++)
    for (int64_t j = 0; j < columns[s + 1] - columns[s]; j++) {
      const int64_t height = pi[s + 1] - pi[s], *rows = (int64_t *)l->s + pi[s];
      const double *column = (double *)l->x + px[s] + j * height;
      const double value = x[rows[j]] /= column[j];
      for (int64_t i = j + 1; i < height; i++) x[rows[i]] -= column[i] * value;
    }
  for (size_t s = l->nsuper; s-- > 0;)
    for (int64_t j = columns[s + 1] - columns[s]; j-- > 0;) {
      const int64_t height = pi[s + 1] - pi[s], *rows = (int64_t *)l->s + pi[s];
      const double *column = (double *)l->x + px[s] + j * height;
      double value = x[rows[j]];
      for (int64_t i = j + 1; i < height; i++) value -= column[i] * x[rows[i]];
      x[rows[j]] = value / column[j];
    }
  return STATUS_OK;
}

const Backend cholmod_backend = {SOLVER_SPARSE, SUITESPARSE_REMEDY, analyse, factorise, solve};
