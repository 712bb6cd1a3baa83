#include "fem/norms.h"

#include <string.h>

#include "base/object.h"
#include "base/threads.h"
#include "fem/forms.h"
#include "fem/interpolate.h"
#include "linalg/array.h"

enum { CELLS_A_SHARE = 1024 };

typedef struct {
  const Space *space;
  Representation representation;
  const double *velocity;
} DiscreteField;

static double sum_squared_velocity(const void *context, size_t begin, size_t end) {
  const DiscreteField *u = context;
  const Mesh *mesh = u->space->mesh;
  double sum = 0;
  for (size_t cell = begin; cell < end; cell++) {
    const LinearField field = velocity_on_cell(u->space, u->representation, u->velocity, (int)cell);
    const LinearField moments = linear_field_moments(&field, mesh->dim, mesh->volumes[cell]);
    sum += linear_field_pair(&moments, &field);
  }
  return sum;
}

double norm_of_velocity(const Space *space, Representation representation, const double *velocity) {
  const DiscreteField u = {space, representation, velocity};
  return sqrt(threads_sum(space->mesh->cell_count, CELLS_A_SHARE, sum_squared_velocity, &u));
}

double divergence_on_cell(const Space *space, Representation representation, const double *velocity,
                          int cell) {
  const CellPatch patch = cell_patch(space, representation, cell);
  double divergences[CELL_PATCH_MAX], sum = 0;
  patch_divergences(&patch, divergences);
  for (int j = 0; j < patch.size; j++) sum += divergences[j] * velocity[patch.unknowns[j]];
  return sum / patch.geometry.volume;
}

static double sum_squared_divergence(const void *context, size_t begin, size_t end) {
  const DiscreteField *u = context;
  double sum = 0;
  for (size_t cell = begin; cell < end; cell++) {
    const double divergence =
        divergence_on_cell(u->space, u->representation, u->velocity, (int)cell);
    sum += u->space->mesh->volumes[cell] * divergence * divergence;
  }
  return sum;
}

double norm_of_divergence(const Space *space, Representation representation,
                          const double *velocity) {
  const DiscreteField u = {space, representation, velocity};
  return sqrt(threads_sum(space->mesh->cell_count, CELLS_A_SHARE, sum_squared_divergence, &u));
}

typedef struct {
  const Space *space;
  const double *velocity;
  VelocityErrors *squares;  // by cell
} Comparison;

static double squared_distance(const Mesh *mesh, const Quadrature *rule, int cell,
                               const double *values, const LinearField *field) {
  double sum = 0;
  for (int q = 0; q < rule->count; q++) {
    const Vec3 error =
        vec3_sub(sample_vector(values, mesh->dim, q), linear_field_at(field, rule->points[q].at));
    sum += rule->points[q].weight * vec3_dot(error, error);
  }
  return mesh->volumes[cell] * sum;
}

static void compare_values(void *context, const Quadrature *rule, int cell, const double *values) {
  const Comparison *comparison = context;
  const Space *space = comparison->space;
  const LinearField U = velocity_on_cell(space, RECONSTRUCTED, comparison->velocity, cell);
  const LinearField u_h = velocity_on_cell(space, STANDARD, comparison->velocity, cell);
  comparison->squares[cell].reconstructed = squared_distance(space->mesh, rule, cell, values, &U);
  comparison->squares[cell].raw = squared_distance(space->mesh, rule, cell, values, &u_h);
}

static void compare_gradients(void *context, const Quadrature *rule, int cell,
                              const double *values) {
  const Comparison *comparison = context;
  const CellPatch patch = cell_patch(comparison->space, STANDARD, cell);
  const LinearField u_h = patch_field(&patch, comparison->velocity);
  Vec3 rows[3];
  linear_field_gradient(&u_h, &patch.geometry, rows);
  double sum = 0;
  for (int q = 0; q < rule->count; q++)
    for (int i = 0; i < patch.dim; i++) {
      const Vec3 error = vec3_sub(sample_vector(values, patch.dim, q * patch.dim + i), rows[i]);
      sum += rule->points[q].weight * vec3_dot(error, error);
    }
  comparison->squares[cell].energy = patch.geometry.volume * sum;
}

static double squared_jumps(const Space *space, const double *velocity) {
  double sum = 0;
  for (int facet = 0; facet < space->mesh->facet_count; facet++) {
    if (space_facet_is_open(space, facet)) continue;
    const Vec3 jump = enrichment_jump(space, velocity, facet);
    sum += space->penalties[facet] * facet_geometry(space->mesh, facet).area * vec3_dot(jump, jump);
  }
  return sum;
}

static Status discrete_error(const Space *space, const double *velocity, const Field *exact,
                             double time, int degree, double *error) {
  SCRATCH(scratch);
  double *difference = ARRAY(scratch, double, space->extended_size);
  if (!difference) return STATUS_NO_MEMORY;
  TRY(interpolate_velocity(space, exact, time, degree, difference));
  array_add_scaled(space->size, -1, velocity, difference);
  memset(difference + space->size, 0, (space->extended_size - space->size) * sizeof(double));
  *error = norm_of_velocity(space, RECONSTRUCTED, difference);
  return STATUS_OK;
}

typedef struct {
  const Field *field;
  int dim;
  double step;
} Differences;

// A FieldCallback: the gradient by central differences.
static Status take_differences(void *context, const Vec3 *points, size_t count, double time,
                               double *values) {
  const Differences *differences = context;
  const size_t dim = differences->dim;
  SCRATCH(scratch);
  Vec3 *shifted = ARRAY(scratch, Vec3, 2 * count);
  double *samples = ARRAY(scratch, double, 2 * count * dim);
  TRY(object_status(scratch));
  for (size_t j = 0; j < dim; j++) {
    for (size_t p = 0; p < 2 * count; p++) {
      shifted[p] = points[p / 2];
      shifted[p].at[j] += p % 2 ? differences->step : -differences->step;
    }
    TRY(field_evaluate(differences->field, shifted, 2 * count, time, samples));
    for (size_t p = 0; p < count; p++)
      for (size_t i = 0; i < dim; i++)
        values[(p * dim + i) * dim + j] =
            (samples[(2 * p + 1) * dim + i] - samples[2 * p * dim + i]) /
            (shifted[2 * p + 1].at[j] - shifted[2 * p].at[j]);
  }
  return STATUS_OK;
}

Status errors_of_velocity(const Space *space, const double *velocity, const Field *exact,
                          const Field *gradient, double time, int degree, VelocityErrors *errors) {
  const Mesh *mesh = space->mesh;
  const int dim = mesh->dim, cells = mesh->cell_count;
  TRY(discrete_error(space, velocity, exact, time, degree, &errors->discrete));
  Differences differences = {exact, dim, gradient ? 0 : 1e-4 * mesh_least_height(mesh)};
  OWNED Field *stand_in = NULL;
  if (!gradient) {
    TRY(field_from_callback("the exact gradient", dim, dim * dim, take_differences, &differences,
                            &stand_in));
    gradient = stand_in;
  }
  if (field_width(gradient) != dim * dim)
    return FAIL(STATUS_INVALID, "a gradient has %d components", dim * dim);
  OWNED Sampler *sampler = NULL;
  TRY(sampler_create(mesh, dim, degree, dim * dim, &sampler));
  Comparison comparison = {space, velocity, ARRAY(sampler, VelocityErrors, cells)};
  if (!comparison.squares) return STATUS_NO_MEMORY;
  TRY(sampler_visit(sampler, exact, time, NULL, cells, compare_values, &comparison));
  TRY(sampler_visit(sampler, gradient, time, NULL, cells, compare_gradients, &comparison));
  VelocityErrors sums = {.energy = squared_jumps(space, velocity)};
  for (int cell = 0; cell < cells; cell++) {
    sums.reconstructed += comparison.squares[cell].reconstructed;
    sums.raw += comparison.squares[cell].raw;
    sums.energy += comparison.squares[cell].energy;
  }
  errors->reconstructed = sqrt(sums.reconstructed);
  errors->raw = sqrt(sums.raw);
  errors->energy = sqrt(sums.energy);
  return STATUS_OK;
}

typedef struct {
  const Field *field;
  double other_time;
} TwoLevels;

// A FieldCallback: the mean of a scalar field at two times.
static Status average_levels(void *context, const Vec3 *points, size_t count, double time,
                             double *values) {
  const TwoLevels *levels = context;
  TRY(field_evaluate(levels->field, points, count, time, values));
  if (levels->other_time == time) return STATUS_OK;
  SCRATCH(scratch);
  double *others = ARRAY(scratch, double, count);
  if (!others) return STATUS_NO_MEMORY;
  TRY(field_evaluate(levels->field, points, count, levels->other_time, others));
  array_combine(count, 0.5, values, 0.5, others, values);
  return STATUS_OK;
}

Status pressure_gaps(const Space *space, const double *pressure, const Field *exact,
                     const double times[2], int degree, double *gaps, double *variances) {
  const Mesh *mesh = space->mesh;
  if (field_width(exact) != 1) return FAIL(STATUS_INVALID, "a pressure has one component");
  TwoLevels levels = {exact, times[0]};
  OWNED Field *mean = NULL;
  TRY(field_from_callback("the exact pressure", mesh->dim, 1, average_levels, &levels, &mean));
  double *sums = ARRAY(mean, double, mesh->part_count);
  if (!sums) return STATUS_NO_MEMORY;
  TRY(interpolate_pressure(mesh, mean, times[1], degree, gaps, variances));
  array_add_scaled(mesh->cell_count, -1, pressure, gaps);
  space_centre_pressure(space, gaps, sums);
  return STATUS_OK;
}

Status errors_of_pressure(const Space *space, const double *pressure, const Field *exact,
                          const double times[2], int pinned_cell, int degree,
                          PressureErrors *errors) {
  const Mesh *mesh = space->mesh;
  SCRATCH(scratch);
  double *gaps = ARRAY(scratch, double, mesh->cell_count);
  double *variances = ARRAY(scratch, double, mesh->cell_count);
  TRY(object_status(scratch));
  TRY(pressure_gaps(space, pressure, exact, times, degree, gaps, variances));
  const bool pinned = pinned_cell >= 0 && space->part_closed[mesh->cell_parts[pinned_cell]];
  double discrete = 0, within_cells = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    const bool shifted = pinned && mesh->cell_parts[cell] == mesh->cell_parts[pinned_cell];
    const double gap = gaps[cell] - (shifted ? gaps[pinned_cell] : 0);
    discrete += mesh->volumes[cell] * gap * gap;
    within_cells += variances[cell];
  }
  *errors = (PressureErrors){sqrt(discrete + within_cells), sqrt(discrete)};
  return STATUS_OK;
}
