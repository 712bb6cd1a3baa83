// The jumps of a velocity, and their derivative.
#include "fem/jumps/facets.h"

// Σ_k G_rk u_k over the nodes.
static inline Vec3 combine_nodes(const Jumps *jumps, int row, const double *velocity) {
  const Pattern *pattern = jumps->slopes->pattern;
  Vec3 sum = {{0}};
  for (int64_t at = pattern->starts[row]; at < pattern->starts[row + 1]; at++)
    sum = vec3_add_scaled(sum, jumps->slopes->values[at],
                          nodal_value(&jumps->space->dofs, velocity, pattern->indices[at]));
  return sum;
}

static void weigh_facet(const Jumps *jumps, JumpTerms terms, int interior, const double *velocity) {
  const Numbering *dofs = &jumps->space->dofs;
  const double omega = jumps->omegas[interior];
  double change = 0;
  if (omega > 0 && terms & JUMPS_CHANGE) {
    Vec3 gradient[FACET_NODES_MAX];
    jumps_omega_gradient(jumps, interior, gradient);
    for (int a = 0; a < dofs->nodes_per_facet; a++)
      change +=
          vec3_dot(gradient[a], nodal_value(dofs, velocity, jumps->crossings[interior].nodes[a]));
  }
  for (int q = 0, row = interior * jumps->rule->count; q < jumps->rule->count; q++, row++) {
    Vec3 sum = {{0}};
    if (omega > 0 && terms & JUMPS_FROZEN)
      sum = vec3_scale(omega, combine_nodes(jumps, row, velocity));
    if (change != 0) sum = vec3_add_scaled(sum, change, combine_nodes(jumps, row, jumps->wind));
    jumps->weighted[row] = sum;
  }
}

void jumps_add(Jumps *jumps, JumpTerms terms, const double *velocity, double *sum) {
  if (!jumps->active) return;
  const Pattern *pattern = jumps->transposed->pattern;
  const int dim = jumps->space->mesh->dim;
#pragma omp parallel if (jumps->count > PARALLEL_FACETS)
  {
#pragma omp for schedule(static, 256)
    for (int e = 0; e < jumps->count; e++) weigh_facet(jumps, terms, e, velocity);
#pragma omp for schedule(static, 256) nowait
    for (int node = 0; node < pattern->rows; node++) {
      if (!jumps->is_reached[node]) continue;
      Vec3 total = {{0}};
      for (int64_t at = pattern->starts[node]; at < pattern->starts[node + 1]; at++)
        total = vec3_add_scaled(total, jumps->transposed->values[at],
                                jumps->weighted[pattern->indices[at]]);
      for (int i = 0; i < dim; i++) sum[node * dim + i] += total.at[i];
    }
  }
}

typedef struct {
  const Jumps *jumps;
  JumpTerms terms;
} Assembly;

static void on_facet(const void *context, int interior, LocalMatrix *local) {
  const Assembly *assembly = context;
  const Jumps *jumps = assembly->jumps;
  const Space *space = jumps->space;
  const int dim = space->mesh->dim;
  int dofs[PATCH_MAX] = {0};
  local->size = 0;
  if (jumps->omegas[interior] == 0) return;
  local_matrix_start(local, dofs, jumps_facet_dofs(space, facet_of(jumps, interior), dofs));
  if (assembly->terms & JUMPS_FROZEN) jumps_add_on_facet(jumps, interior, dim, local);
  if (!(assembly->terms & JUMPS_CHANGE)) return;
  LocalRow test = {0}, change = {0};  // j(W, v) / ω, and the derivative of ω
  for (int q = 0, row = interior * jumps->rule->count; q < jumps->rule->count; q++, row++) {
    const double *slopes = jumps->slopes->values + jumps->slopes->pattern->starts[row];
    const Vec3 jump = combine_nodes(jumps, row, jumps->wind);
    for (int j = 0; j < local->size; j++) test[j] += slopes[j / dim] * jump.at[j % dim];
  }
  Vec3 gradient[FACET_NODES_MAX];
  jumps_omega_gradient(jumps, interior, gradient);
  for (int a = 0; a < space->dofs.nodes_per_facet; a++)
    for (int j = 0; j < local->size; j++)
      if (dofs[j] / dim == jumps->crossings[interior].nodes[a]) change[j] = gradient[a].at[j % dim];
  local_matrix_add_products(local, 1, &test, &change);
}

Status jumps_assemble(const Jumps *jumps, JumpTerms terms, Sparse *matrix) {
  if (!jumps->active) return STATUS_OK;
  return assembly_add(matrix, jumps->count, on_facet, &(Assembly){jumps, terms});
}

static void within_cell(const void *context, int cell, LocalMatrix *local) {
  const Jumps *jumps = context;
  int dofs[PATCH_MAX];
  jumps->space->element->cell_dofs(jumps->space, cell, dofs);
  jumps_within_cell(jumps, cell, dofs, jumps->space->mesh->dim, local);
}

Status jumps_assemble_within_cells(const Jumps *jumps, Sparse *matrix) {
  if (!jumps->active) return STATUS_OK;
  return assembly_add(matrix, jumps->space->mesh->cell_count, within_cell, jumps);
}
