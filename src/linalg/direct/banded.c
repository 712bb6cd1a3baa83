// LAPACK's banded Cholesky and LU factorisations.
#include <lapack.h>
#include <math.h>

#include "base/object.h"
#include "base/threads.h"
#include "linalg/direct/backend.h"

// Entry (i, j) is values[diagonal + i − j + j * height]. Cholesky keeps the lower half of the band;
// LU keeps all of it, below as many rows again for the fill that pivoting makes.
typedef struct {
  lapack_int size, width, height, diagonal;
} Shape;

typedef struct {
  double *values;
  lapack_int *pivots;
} Band;

static Status analyse(FactorPlan *plan, const Graph *graph) {
  Shape *shape = plan->analysis = OBJECT(Shape);
  if (!shape) return STATUS_NO_MEMORY;
  shape->size = plan->order->size;
  shape->width = order_bandwidth(plan->order, graph);
  const double height = (plan->method == FACTOR_LU ? 3.0 : 1.0) * shape->width + 1;
  shape->height = (lapack_int)fmin(height, INT32_MAX);  // a band so high fits in no memory
  shape->diagonal = shape->height - 1 - shape->width;
  plan->entries = height * shape->size;
  plan->peak_bytes = plan->entries * sizeof(double);
  return STATUS_OK;
}

static void fill_band(const FactorPlan *plan, const Sparse *matrix, double *values) {
  const Shape *shape = plan->analysis;
  const Pattern *pattern = matrix->pattern;
  for (int i = 0; i < shape->size; i++) {
    const int row = plan->order->unknowns[i];
    for (int64_t k = pattern->starts[row]; k < pattern->starts[row + 1]; k++) {
      const int64_t j = plan->order->positions[pattern->indices[k]];
      if (j >= 0 && (j <= i || plan->method == FACTOR_LU))
        values[shape->diagonal + i - j + j * shape->height] = matrix->values[k];
    }
  }
}

static Status factorise(Factor *factor, const Sparse *matrix) {
  const FactorPlan *plan = factor->plan;
  const Shape *shape = plan->analysis;
  const size_t entries = (size_t)shape->size * shape->height;
  Band *band = factor->numbers = OBJECT(Band);
  if (!band) return STATUS_NO_MEMORY;
  band->values = ARRAY(band, double, entries);
  band->pivots = ARRAY(band, lapack_int, plan->method == FACTOR_LU ? shape->size : 0);
  TRY(object_status(band));
  fill_band(plan, matrix, band->values);
  lapack_int info;
  threads_lend_to_blas();
  if (plan->method == FACTOR_LU)
    LAPACK_dgbtrf(&shape->size, &shape->size, &shape->width, &shape->width, band->values,
                  &shape->height, band->pivots, &info);
  else
    LAPACK_dpbtrf("L", &shape->size, &shape->width, band->values, &shape->height, &info);
  threads_take_back();
  for (size_t k = 0; k < entries && info == 0; k++) info = !isfinite(band->values[k]);
  return info == 0 ? STATUS_OK : factor_breakdown(plan);
}

static Status solve(Factor *factor, double *x) {
  const Shape *shape = factor->plan->analysis;
  const Band *band = factor->numbers;
  const lapack_int one = 1;
  lapack_int info;
  if (factor->plan->method == FACTOR_LU)
    LAPACK_dgbtrs("N", &shape->size, &shape->width, &shape->width, &one, band->values,
                  &shape->height, band->pivots, x, &shape->size, &info);
  else
    LAPACK_dpbtrs("L", &shape->size, &shape->width, &one, band->values, &shape->height, x,
                  &shape->size, &info);
  return STATUS_OK;
}

const Backend banded_backend = {SOLVER_BANDED, "use solver = \"sparse\"", analyse, factorise, solve,
                                NULL};
