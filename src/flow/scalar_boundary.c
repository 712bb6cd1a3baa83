#include "flow/scalar_boundary.h"

#include <string.h>

#include "base/object.h"
#include "fem/cell_map.h"
#include "fem/lagrange.h"
#include "mesh/geometry.h"

// Gives each boundary facet the boundary whose condition holds on it.
static Status choose_owners(const Mesh *mesh, const char *name, const ScalarCondition *conditions,
                            int *owners) {
  for (int facet = 0; facet < mesh->boundary_facet_count; facet++) owners[facet] = -1;
  for (int b = 0; b < mesh->boundary_count; b++)
    for (int i = 0; i < mesh->boundaries[b].count; i++) {
      int *owner = &owners[mesh->boundaries[b].facets[i]];
      if (*owner < 0 || !conditions[*owner].choice)
        *owner = b;
      else if (conditions[b].choice && conditions[b].choice != conditions[*owner].choice)
        return FAIL(STATUS_INVALID,
                    "boundaries '%s' and '%s' overlap, and the scalar '%s' has a different "
                    "condition on each; give only one",
                    mesh->boundaries[*owner].name, mesh->boundaries[b].name, name);
    }
  return STATUS_OK;
}

static Status list_fixed_nodes(ScalarBoundary *boundary, ScalarPiece *piece) {
  const Numbering *dofs = boundary->space->dofs;
  const size_t most = (size_t)piece->facet_count * dofs->nodes_per_facet;
  SCRATCH(scratch);
  bool *is_listed = ARRAY(scratch, bool, dofs->node_count);
  piece->nodes = ARRAY(boundary, int, most);
  piece->positions = ARRAY(boundary, Vec3, most);
  piece->samples[0] = ARRAY(boundary, double, most);
  if (!is_listed || !object_hold(boundary, piece->condition.field)) return STATUS_NO_MEMORY;
  TRY(object_status(boundary));
  for (int i = 0; i < piece->facet_count; i++) {
    int nodes[FACET_NODES_MAX];
    numbering_facet_nodes(dofs, piece->facets[i], nodes);
    const double area = facet_geometry(dofs->mesh, piece->facets[i]).area;
    for (int a = 0; a < dofs->nodes_per_facet; a++) {
      const int unknown = boundary->space->unknowns[nodes[a]];
      boundary->areas[unknown] += area;
      if (is_listed[unknown]) continue;
      is_listed[unknown] = true;
      boundary->sharers[unknown]++;
      piece->positions[piece->node_count] = dofs->positions[nodes[a]];
      piece->nodes[piece->node_count++] = unknown;
    }
  }
  return STATUS_OK;
}

static Status list_facet_places(ScalarBoundary *boundary, ScalarPiece *piece) {
  const Mesh *mesh = boundary->flow->mesh;
  const Quadrature *rule = boundary->space->dofs->facet_rule;
  const size_t count = (size_t)piece->facet_count * rule->count;
  int *cells = ARRAY(boundary, int, count), *facets = ARRAY(boundary, int, count);
  QuadraturePoint *points = ARRAY(boundary, QuadraturePoint, count);
  Vec3 *normals = ARRAY(boundary, Vec3, count);
  for (int k = 0; k < 2; k++) piece->samples[k] = ARRAY(boundary, double, count);
  TRY(object_status(boundary));
  for (size_t i = 0; i < count; i++) {
    facets[i] = piece->facets[i / rule->count];
    cells[i] = mesh->facets[facets[i]].cells[0];
    const Vec3 area = facet_area_at(mesh, facets[i], &rule->points[i % rule->count]);
    points[i] = facet_point_in_cell(mesh, facets[i], 0, &rule->points[i % rule->count]);
    points[i].weight *= vec3_norm(area);
    normals[i] = vec3_scale(1 / vec3_norm(area), area);
  }
  piece->places = (CellPlaces){count, cells, points, facets, normals};
  TRY(datum_adopt(boundary, boundary->flow, piece->condition.field, true, &piece->evaluators[0]));
  return datum_adopt(boundary, boundary->flow, piece->condition.ambient, true,
                     &piece->evaluators[1]);
}

static Status make_pieces(ScalarBoundary *boundary, const char *name,
                          const ScalarCondition *conditions) {
  const Mesh *mesh = boundary->flow->mesh;
  SCRATCH(scratch);
  int *owners = ARRAY(scratch, int, mesh->boundary_facet_count);
  TRY(object_status(scratch));
  TRY(choose_owners(mesh, name, conditions, owners));
  for (int b = 0; b < mesh->boundary_count; b++) {
    const FacetGroup *group = &mesh->boundaries[b];
    const ScalarGiven given = conditions[b].given;
    ScalarPiece *piece = &boundary->pieces[b];
    *piece =
        (ScalarPiece){.condition = conditions[b], .facets = ARRAY(boundary, int, group->count)};
    if (!piece->facets) return STATUS_NO_MEMORY;
    for (int i = 0; i < group->count; i++)
      if (owners[group->facets[i]] == b) piece->facets[piece->facet_count++] = group->facets[i];
    if (given == SCALAR_VALUE) TRY(list_fixed_nodes(boundary, piece));
    if (given >= SCALAR_FLUX) TRY(list_facet_places(boundary, piece));
  }
  for (int node = 0; node < boundary->space->size; node++) {
    boundary->is_fixed[node] = boundary->sharers[boundary->space->unknowns[node]] > 0;
    if (boundary->is_fixed[node]) boundary->fixed_nodes[boundary->fixed_count++] = node;
  }
  return STATUS_OK;
}

static Status make_terms(ScalarBoundary *boundary) {
  const Mesh *mesh = boundary->flow->mesh;
  const int count = mesh->boundary_facet_count, width = boundary->space->dofs->nodes_per_cell;
  SCRATCH(scratch);
  int *patches = ARRAY(scratch, int, (size_t)count *width);
  if (!patches) return STATUS_NO_MEMORY;
  for (int facet = 0; facet < count; facet++)
    numbering_cell_unknowns(boundary->space->dofs, boundary->space->unknowns,
                            mesh->facets[facet].cells[0], patches + (long)facet * width);
  OWNED Pattern *pattern = NULL;
  OWNED Sparse *terms = NULL;
  TRY(pattern_from_patches(boundary->space->size, patches, count, width, &pattern));
  TRY(sparse_create(pattern, &terms));
  return (boundary->terms = object_hold(boundary, terms)) ? STATUS_OK : STATUS_NO_MEMORY;
}

Status scalar_boundary_create(const Flow *flow, const ScalarSpace *space, const char *name,
                              const ScalarCondition *conditions, Bounds bounds,
                              ScalarBoundary **result) {
  OWNED ScalarBoundary *boundary = OBJECT(ScalarBoundary);
  if (!boundary) return STATUS_NO_MEMORY;
  *boundary = (ScalarBoundary){.flow = flow,
                               .space = space,
                               .bounds = bounds,
                               .pieces = ARRAY(boundary, ScalarPiece, flow->mesh->boundary_count),
                               .is_fixed = ARRAY(boundary, bool, space->size),
                               .fixed_values = ARRAY(boundary, double, space->size),
                               .sharers = ARRAY(boundary, double, space->size),
                               .fixed_nodes = ARRAY(boundary, int, space->size),
                               .areas = ARRAY(boundary, double, space->size),
                               .diffused = ARRAY(boundary, double, space->size),
                               .values_time = NAN,
                               .fluxes_time = NAN};
  TRY(object_status(boundary));
  TRY(make_pieces(boundary, name, conditions));
  TRY(make_terms(boundary));
  *result = object_retain(boundary);
  return STATUS_OK;
}

// Whether the data of the pieces that give a value, or else of the others, are still right.
static bool pieces_are_current(const ScalarBoundary *boundary, bool of_values, double then,
                               double now) {
  for (int b = 0; b < boundary->flow->mesh->boundary_count; b++) {
    const ScalarCondition *condition = &boundary->pieces[b].condition;
    if ((condition->given == SCALAR_VALUE) == of_values &&
        !(datum_is_current(condition->field, then, now) &&
          datum_is_current(condition->ambient, then, now)))
      return false;
  }
  return true;
}

// Where boundaries with different values meet, a node has their mean.
Status scalar_boundary_update_values(ScalarBoundary *boundary, double time) {
  if (pieces_are_current(boundary, true, boundary->values_time, time)) return STATUS_OK;
  boundary->values_time = NAN;
  memset(boundary->fixed_values, 0, boundary->space->size * sizeof(double));
  for (int b = 0; b < boundary->flow->mesh->boundary_count; b++) {
    const ScalarPiece *piece = &boundary->pieces[b];
    const Field *field = piece->condition.field;
    if (piece->node_count == 0) continue;
    TRY(field_evaluate(field, piece->positions, piece->node_count, time, piece->samples[0]));
    for (int i = 0; i < piece->node_count; i++) {
      TRY(datum_refuse_outside(field, boundary->bounds, piece->samples[0][i], piece->positions[i],
                               boundary->flow->mesh->dim, time));
      boundary->fixed_values[piece->nodes[i]] +=
          piece->samples[0][i] / boundary->sharers[piece->nodes[i]];
    }
  }
  scalar_spread(boundary->space, boundary->fixed_values);
  scalar_bound_fixed(boundary->space, boundary->bounds, boundary->is_fixed, boundary->fixed_values);
  boundary->values_time = time;
  return STATUS_OK;
}

static Status sample_piece(const ScalarPiece *piece, const double *velocity, double time) {
  for (int k = 0; k < 2 && piece->evaluators[k]; k++)
    TRY(evaluator_run(piece->evaluators[k], velocity, time, &piece->places, piece->samples[k]));
  return STATUS_OK;
}

Status scalar_boundary_update_fluxes(ScalarBoundary *boundary, const double *velocity,
                                     double time) {
  if (pieces_are_current(boundary, false, boundary->fluxes_time, time)) return STATUS_OK;
  boundary->fluxes_time = NAN;
  for (int b = 0; b < boundary->flow->mesh->boundary_count; b++) {
    const ScalarPiece *piece = &boundary->pieces[b];
    TRY(sample_piece(piece, velocity, time));
    if (piece->condition.given == SCALAR_TRANSFER)
      TRY(datum_refuse_negative(piece->condition.field, boundary->flow->mesh, &piece->places,
                                piece->samples[0], time));
  }
  boundary->fluxes_time = time;
  return STATUS_OK;
}

Exchange scalar_piece_exchange(const ScalarPiece *piece, size_t i) {
  const double given = piece->samples[0][i];
  return piece->condition.given == SCALAR_TRANSFER ? (Exchange){given * piece->samples[1][i], given}
                                                   : (Exchange){given, 0};
}

bool scalar_boundary_anchors(const ScalarBoundary *boundary, int part) {
  const Mesh *mesh = boundary->flow->mesh;
  for (int b = 0; b < mesh->boundary_count; b++) {
    const ScalarPiece *piece = &boundary->pieces[b];
    for (int i = 0; i < piece->facet_count && piece->condition.given == SCALAR_VALUE; i++)
      if (mesh->cell_parts[mesh->facets[piece->facets[i]].cells[0]] == part) return true;
    for (size_t i = 0; i < piece->places.count; i++)
      if (mesh->cell_parts[piece->places.cells[i]] == part &&
          scalar_piece_exchange(piece, i).loss > 0)
        return true;
  }
  return false;
}

// Adds the terms of one place of a piece. `right` may be NULL.
static void add_at_place(const ScalarSpace *space, const ScalarPiece *piece, size_t i,
                         Exchange exchange, Sparse *matrix, double *right) {
  const Quadrature *rule = space->dofs->facet_rule;
  const int count = space->dofs->nodes_per_facet;
  int nodes[FACET_NODES_MAX];
  double shapes[LAGRANGE_NODES_MAX] = {0}, local[FACET_NODES_MAX * FACET_NODES_MAX];
  numbering_facet_nodes(space->dofs, piece->places.facets[i], nodes);
  lagrange_values(rule->dim, space->dofs->order, rule->points[i % rule->count].at, shapes);
  for (int a = 0; a < count; a++) {
    const double test = piece->places.points[i].weight * shapes[a];
    nodes[a] = space->unknowns[nodes[a]];
    if (right) right[nodes[a]] += test * exchange.gain;
    for (int b = 0; b < count; b++) local[a * count + b] = test * exchange.loss * shapes[b];
  }
  if (exchange.loss != 0) sparse_add_patch(matrix, nodes, count, local, 0, space->size);
}

static void add_upwinding(ScalarBoundary *boundary, int facet, const double *velocity,
                          const double *diffusivities) {
  if (space_seals(boundary->flow->space, velocity, facet)) return;
  const double inflow = -space_boundary_flux(boundary->flow->space, velocity, facet);
  if (inflow <= 0) return;
  const Mesh *mesh = boundary->flow->mesh;
  const int cell = mesh->facets[facet].cells[0];
  const FacetGeometry geometry = facet_geometry(mesh, facet);
  const double height = mesh->dim * mesh->volumes[cell] / geometry.area;
  const double lack = inflow / geometry.area * height / 2 - diffusivities[cell];
  if (lack <= 0) return;
  scalar_add_diffusion_along(boundary->space, cell, geometry.normal, lack, boundary->terms);
  boundary->has_terms = true;
}

const Sparse *scalar_boundary_pose(ScalarBoundary *boundary, const double *velocity,
                                   const double *diffusivities, double *right) {
  if (boundary->has_terms)
    memset(boundary->terms->values, 0, sparse_entries(boundary->terms) * sizeof(double));
  boundary->has_terms = false;
  for (int b = 0; b < boundary->flow->mesh->boundary_count; b++) {
    const ScalarPiece *piece = &boundary->pieces[b];
    const ScalarGiven given = piece->condition.given;
    for (size_t i = 0; i < piece->places.count; i++)
      add_at_place(boundary->space, piece, i, scalar_piece_exchange(piece, i), boundary->terms,
                   right);
    boundary->has_terms |= given == SCALAR_TRANSFER;
    if (given == SCALAR_VALUE || given == SCALAR_TRANSFER) continue;
    for (int i = 0; i < piece->facet_count; i++)
      add_upwinding(boundary, piece->facets[i], velocity, diffusivities);
  }
  return boundary->has_terms ? boundary->terms : NULL;
}

Status scalar_boundary_add_slopes(const ScalarBoundary *boundary, const double *velocity,
                                  double time, const double *values, double shift, Sparse *slopes) {
  for (int b = 0; b < boundary->flow->mesh->boundary_count; b++) {
    const ScalarPiece *piece = &boundary->pieces[b];
    const CellPlaces *places = &piece->places;
    if (places->count == 0) continue;
    SCRATCH(scratch);
    ScalarPiece moved = *piece;
    for (int k = 0; k < 2; k++) moved.samples[k] = ARRAY(scratch, double, places->count);
    TRY(object_status(scratch));
    TRY(sample_piece(&moved, velocity, time));
    for (size_t i = 0; i < places->count; i++) {
      const Exchange old = scalar_piece_exchange(piece, i), new = scalar_piece_exchange(&moved, i);
      const double c =
          scalar_at(boundary->space->dofs, values, places->cells[i], places->points[i].at, NULL);
      const double slope = ((new.loss - old.loss) * c - (new.gain - old.gain)) / shift;
      add_at_place(boundary->space, piece, i, (Exchange){.loss = slope}, slopes, NULL);
    }
  }
  return STATUS_OK;
}
