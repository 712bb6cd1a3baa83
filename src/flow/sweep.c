#include "flow/sweep.h"

#include <string.h>

#include "base/object.h"
#include "linalg/array.h"

Status constraint_create(const Space *space, Constraint **result) {
  OWNED Sparse *divergence = NULL;
  OWNED Sparse *gradient = NULL;
  TRY(forms_divergence(space, &divergence));
  TRY(sparse_transpose(divergence, &gradient));
  OWNED Constraint *constraint = OBJECT(Constraint);
  if (!constraint) return STATUS_NO_MEMORY;
  *constraint = (Constraint){object_hold(constraint, space), object_hold(constraint, divergence),
                             object_hold(constraint, gradient)};
  TRY(object_status(constraint));
  *result = object_retain(constraint);
  return STATUS_OK;
}

// Clears an unknown's row and column, but for the diagonal. The pattern is symmetric.
static void isolate(Sparse *matrix, int unknown) {
  const Pattern *pattern = matrix->pattern;
  for (int64_t at = pattern->starts[unknown]; at < pattern->starts[unknown + 1]; at++) {
    const int other = pattern->indices[at];
    if (other == unknown) continue;
    matrix->values[at] = 0;
    for (int64_t back = pattern->starts[other]; back < pattern->starts[other + 1]; back++)
      if (pattern->indices[back] == unknown) matrix->values[back] = 0;
  }
}

static Status factor_augmented(Sweep *sweep, const Sparse *matrix, FactorPlan *plan) {
  OWNED Sparse *augmented = NULL;
  OWNED Factor *factor = NULL;
  TRY(sparse_create(matrix->pattern, &augmented));
  memcpy(augmented->values, matrix->values, sparse_entries(matrix) * sizeof(double));
  TRY(forms_add(sweep->constraint->space, (FormWeights){.grad_div = sweep->gamma}, augmented));
  for (int part = 0; part < sweep->border->count; part++)
    isolate(augmented, sweep->border->pins[part]);
  TRY(factor_create(plan, augmented, &factor));
  sweep->factor = object_hold(sweep, factor);
  return object_status(sweep);
}

// Solves for the unknowns other than the pins, in place.
static Status solve_unpinned(Sweep *sweep, double *vector) {
  for (int part = 0; part < sweep->border->count; part++) vector[sweep->border->pins[part]] = 0;
  return factor_solve(sweep->factor, vector, vector);
}

// Closed parts share no free unknown, so one solve serves them all.
static Status find_null_direction(Sweep *sweep) {
  const Space *space = sweep->constraint->space;
  const Sparse *rows = sweep->border->rows;
  double *direction = sweep->null_direction;
  for (int64_t at = 0; at < sparse_entries(rows); at++)
    direction[rows->pattern->indices[at]] = -rows->values[at];
  TRY(solve_unpinned(sweep, direction));
  for (int64_t at = 0; at < sparse_entries(rows); at++)
    direction[rows->pattern->indices[at]] += border_null_entry(space, rows->pattern->indices[at]);
  sparse_multiply(rows, direction, sweep->null_responses);
  return STATUS_OK;
}

Status sweep_create(const Constraint *constraint, const Sparse *matrix, const Border *border,
                    double gamma, FactorPlan *plan, Sweep **result) {
  const Space *space = constraint->space;
  OWNED Sweep *sweep = OBJECT(Sweep);
  if (!sweep) return STATUS_NO_MEMORY;
  *sweep = (Sweep){.constraint = object_hold(sweep, constraint),
                   .border = object_hold(sweep, border),
                   .gamma = gamma,
                   .null_direction = ARRAY(sweep, double, border->count ? space->extended_size : 0),
                   .null_responses = ARRAY(sweep, double, border->count),
                   .pin_residuals = ARRAY(sweep, double, border->count),
                   .cell_work = ARRAY(sweep, double, space->mesh->cell_count)};
  TRY(object_status(sweep));
  TRY(factor_augmented(sweep, matrix, plan));
  if (border->count) TRY(find_null_direction(sweep));
  *result = object_retain(sweep);
  return STATUS_OK;
}

// Adds the multiple of each part's null direction that meets its pin's equation.
static void meet_pins(Sweep *sweep, const double *residual, double *velocity) {
  const Pattern *pattern = sweep->border->rows->pattern;
  sparse_multiply(sweep->border->rows, velocity, sweep->pin_residuals);
  for (int part = 0; part < sweep->border->count; part++) {
    const double amount = (residual[sweep->border->pins[part]] - sweep->pin_residuals[part]) /
                          sweep->null_responses[part];
    for (int64_t at = pattern->starts[part]; at < pattern->starts[part + 1]; at++)
      velocity[pattern->indices[at]] += amount * sweep->null_direction[pattern->indices[at]];
  }
}

// y = γ W⁻¹ (x − less), where `less` may be NULL.
static void weigh(const Sweep *sweep, const double *x, const double *less, double *y) {
  const Mesh *mesh = sweep->constraint->space->mesh;
#pragma omp parallel for if (mesh->cell_count > ARRAY_PARALLEL_SIZE)
  for (int cell = 0; cell < mesh->cell_count; cell++)
    y[cell] = sweep->gamma * (x[cell] - (less ? less[cell] : 0)) / mesh->volumes[cell];
}

Status sweep_apply(Sweep *sweep, const double *residual, double *correction) {
  const Constraint *constraint = sweep->constraint;
  const int size = constraint->space->extended_size;
  weigh(sweep, residual + size, NULL, sweep->cell_work);
  sparse_multiply(constraint->gradient, sweep->cell_work, correction);
  array_add_scaled(size, 1, residual, correction);
  TRY(solve_unpinned(sweep, correction));
  meet_pins(sweep, residual, correction);
  sparse_multiply(constraint->divergence, correction, sweep->cell_work);
  weigh(sweep, residual + size, sweep->cell_work, correction + size);
  return STATUS_OK;
}
