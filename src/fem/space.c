#include "fem/space.h"

#include <string.h>

#include "base/object.h"
#include "fem/penalty.h"

static void mark_fixed(Space *space) {
  const Mesh *mesh = space->mesh;
  for (int facet = 0; facet < mesh->boundary_facet_count; facet++) {
    space->is_fixed[space_facet_unknown(space, facet)] = true;
    if (space->open[facet]) continue;
    int vertices[3];
    mesh_facet_vertices(mesh, facet, vertices);
    for (int a = 0; a < mesh->dim; a++)
      for (int i = 0; i < mesh->dim; i++) space->is_fixed[vertices[a] * mesh->dim + i] = true;
  }
}

static Status list_fixed(Space *space) {
  int count = 0;
  for (int i = 0; i < space->extended_size; i++) count += space->is_fixed[i];
  if (!(space->fixed = ARRAY(space, int, count))) return STATUS_NO_MEMORY;
  for (int i = 0; i < space->extended_size; i++)
    if (space->is_fixed[i]) space->fixed[space->fixed_count++] = i;
  return STATUS_OK;
}

static void describe_parts(Space *space) {
  const Mesh *mesh = space->mesh;
  for (int part = 0; part < mesh->part_count; part++) space->part_closed[part] = true;
  for (int facet = 0; facet < mesh->boundary_facet_count; facet++)
    if (space->open[facet])
      space->part_closed[mesh->cell_parts[mesh->facets[facet].cells[0]]] = false;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    space->part_volumes[mesh->cell_parts[cell]] += mesh->volumes[cell];
}

Status space_create(const Mesh *mesh, const bool *open, double penalty, Space **result) {
  if (!(penalty >= 0) || !isfinite(penalty))
    return FAIL(STATUS_INVALID, "the penalty must be positive and finite, not %g", penalty);
  OWNED Space *space = OBJECT(Space);
  if (!space) return STATUS_NO_MEMORY;
  space->mesh = object_hold(space, mesh);
  space->size = mesh->vertex_count * mesh->dim + mesh->cell_count;
  space->extended_size = space->size + mesh->boundary_facet_count;
  space->penalty = penalty;
  space->open = ARRAY(space, bool, mesh->boundary_facet_count);
  space->penalties = ARRAY(space, double, mesh->facet_count);
  space->is_fixed = ARRAY(space, bool, space->extended_size);
  space->part_closed = ARRAY(space, bool, mesh->part_count);
  space->part_volumes = ARRAY(space, double, mesh->part_count);
  TRY(object_status(space));
  if (open) memcpy(space->open, open, mesh->boundary_facet_count * sizeof(bool));
  mark_fixed(space);
  TRY(list_fixed(space));
  describe_parts(space);
  TRY(penalty_compute(mesh, penalty, space->penalties));
  *result = object_retain(space);
  return STATUS_OK;
}

static void centre(const Space *space, bool integrated, double *values, double *means) {
  const Mesh *mesh = space->mesh;
  memset(means, 0, mesh->part_count * sizeof(double));
  for (int cell = 0; cell < mesh->cell_count;) {
    const int part = mesh->cell_parts[cell];
    double sum = 0;  // over a run of cells, so that it stays in a register
    for (; cell < mesh->cell_count && mesh->cell_parts[cell] == part; cell++)
      sum += integrated ? values[cell] : mesh->volumes[cell] * values[cell];
    means[part] += sum;
  }
  for (int part = 0; part < mesh->part_count; part++)
    means[part] = space->part_closed[part] ? means[part] / space->part_volumes[part] : 0;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    values[cell] -= means[mesh->cell_parts[cell]] * (integrated ? mesh->volumes[cell] : 1);
}

void space_centre_pressure(const Space *space, double *pressure, double *sums) {
  centre(space, false, pressure, sums);
}

void space_centre_integrals(const Space *space, double *integrals, double *sums) {
  centre(space, true, integrals, sums);
}
