// The scalar's basis and unknowns. The place of each entry in a matrix is looked up only once.
#include <limits.h>

#include "base/object.h"
#include "element/scalar/forms.h"
#include "fem/cell_map.h"
#include "fem/lagrange.h"

// Differences from node 0 keep the digits of a small gradient beside a large mean.
double scalar_at(const Numbering *dofs, const double *values, int cell, const double at[4],
                 Vec3 *gradient) {
  const int *nodes = numbering_cell_nodes(dofs, cell);
  const double first = values[nodes[0]];
  double shapes[LAGRANGE_NODES_MAX] = {0}, sum = 0;
  lagrange_values(dofs->mesh->dim, dofs->order, at, shapes);
  for (int k = 1; k < dofs->nodes_per_cell; k++) sum += shapes[k] * (values[nodes[k]] - first);
  if (!gradient) return first + sum;
  const CellMap map = cell_map(dofs->mesh, cell, at);
  Vec3 slopes[LAGRANGE_NODES_MAX] = {{{0}}};
  lagrange_gradients(dofs->mesh->dim, dofs->order, at, map.slopes, slopes);
  *gradient = (Vec3){{0}};
  for (int k = 1; k < dofs->nodes_per_cell; k++)
    *gradient = vec3_add_scaled(*gradient, values[nodes[k]] - first, slopes[k]);
  return first + sum;
}

void scalar_spread(const ScalarSpace *space, double *values) {
  if (!space->space->constraints.images) return;
  for (int node = 0; node < space->size; node++) values[node] = values[space->unknowns[node]];
}

void scalar_fold(const ScalarSpace *space, double *load) {
  if (!space->space->constraints.images) return;
  for (int node = 0; node < space->size; node++) {
    if (space->unknowns[node] == node) continue;
    load[space->unknowns[node]] += load[node];
    load[node] = 0;
  }
}

static void tabulate(ScalarSpace *space) {
  const int dim = space->dofs->mesh->dim, order = space->dofs->order;
  for (int q = 0; q < space->rule->count; q++)
    lagrange_values(dim, order, space->rule->points[q].at, space->shapes[q]);
}

static Status make_pattern(ScalarSpace *space) {
  const int cells = space->dofs->mesh->cell_count, count = space->dofs->nodes_per_cell;
  SCRATCH(scratch);
  int *patches = ARRAY(scratch, int, (size_t)cells *count);
  if (!patches) return STATUS_NO_MEMORY;
  for (int cell = 0; cell < cells; cell++)
    numbering_cell_unknowns(space->dofs, space->unknowns, cell, patches + (long)cell * count);
  OWNED Pattern *pattern = NULL;
  TRY(pattern_from_patches(space->size, patches, cells, count, &pattern));
  if (pattern->starts[space->size] > INT_MAX)
    return FAIL(STATUS_INVALID, "the mesh is too large for a scalar; use a coarser one");
  for (long k = 0; k < (long)cells * count; k++)
    for (int j = 0; j < count; j++) {
      int place = (int)pattern->starts[patches[k]];
      while (pattern->indices[place] != patches[k - k % count + j]) place++;
      space->places[k * count + j] = place;
    }
  return (space->pattern = object_hold(space, pattern)) ? STATUS_OK : STATUS_NO_MEMORY;
}

static Status make_batches(ScalarSpace *space) {
  OWNED Batches *batches = NULL;
  TRY(batches_create_nodal(space->space, space->unknowns, &batches));
  const size_t triangles = 1 + batches->count - batches->straight_count;
  space->batches = object_hold(space, batches);
  space->masses = ARRAY(space, Lanes, triangles * scalar_triangle_size(space));
  space->mass_scales = ARRAY(space, Lanes, batches->count);
  return object_status(space);
}

// The Bernstein polynomials are the λ_a at order 1, and the λ_a² and 2 λ_a λ_b at order 2.
static void find_volumes(ScalarSpace *space) {
  const Numbering *dofs = space->dofs;
  const int dim = dofs->mesh->dim;
  for (int cell = 0; cell < dofs->mesh->cell_count; cell++)
    for (int q = 0; q < space->rule->count; q++) {
      const double *at = space->rule->points[q].at;
      const double weight = space->rule->points[q].weight * cell_volume_at(dofs->mesh, cell, at);
      for (int k = 0; k < dofs->nodes_per_cell; k++) {
        const int node = numbering_cell_nodes(dofs, cell)[k];
        space->integrals[node] += weight * space->shapes[q][k];
        space->volumes[node] +=
            weight * (k > dim ? space->shapes[q][k] / 2 : at[k] * (dofs->order > 1 ? at[k] : 1));
      }
    }
  scalar_fold(space, space->integrals);
  scalar_fold(space, space->volumes);
}

Status scalar_space_create(const Space *velocities, ScalarSpace **result) {
  const Numbering *dofs = &velocities->dofs;
  OWNED Quadrature *rule = NULL;
  TRY(quadrature_create(dofs->mesh->dim, 3 * dofs->order - 1, &rule));
  OWNED ScalarSpace *space = OBJECT(ScalarSpace);
  if (!space) return STATUS_NO_MEMORY;
  const size_t entries = (size_t)dofs->nodes_per_cell * dofs->nodes_per_cell;
  *space = (ScalarSpace){.space = object_hold(space, velocities),
                         .dofs = dofs,
                         .size = dofs->node_count,
                         .unknowns = ARRAY(space, int, dofs->node_count),
                         .parts = ARRAY(space, int, dofs->node_count),
                         .rule = object_hold(space, rule),
                         .integrals = ARRAY(space, double, dofs->node_count),
                         .volumes = ARRAY(space, double, dofs->node_count),
                         .shapes = object_array(space, rule->count, sizeof *space->shapes),
                         .places = ARRAY(space, int, entries * dofs->mesh->cell_count),
                         .locals = ARRAY(space, CellMatrix, SCALAR_BLOCK)};
  TRY(object_status(space));
  for (int node = 0; node < space->size; node++)
    space->unknowns[node] = constraints_least_image(&velocities->constraints, node);
  for (int cell = 0; cell < dofs->mesh->cell_count; cell++)
    for (int k = 0; k < dofs->nodes_per_cell; k++)
      space->parts[numbering_cell_nodes(dofs, cell)[k]] = dofs->mesh->cell_parts[cell];
  tabulate(space);
  TRY(make_pattern(space));
  TRY(make_batches(space));
  scalar_store_masses(space);
  find_volumes(space);
  *result = object_retain(space);
  return STATUS_OK;
}
