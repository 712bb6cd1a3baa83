#include "fem/space.h"

#include <string.h>

#include "base/object.h"

static bool is_symmetric(const Space *space, Stress stress) {
  return stress == STRESS_AUTO ? space->constraints.slips_on_curve : stress == STRESS_SYMMETRIC;
}

Status space_create(const Mesh *mesh, const Element *element, SpaceOptions options,
                    Space **result) {
  const double penalty = options.penalty;
  if (!(penalty >= 0) || !isfinite(penalty))
    return FAIL(STATUS_INVALID, "the penalty must be positive and finite, not %g", penalty);
  if (penalty != PENALTY_AUTO && !element->safer_penalty)
    return FAIL(STATUS_INVALID,
                "order %d has no penalty: its viscous form is stable on every mesh without one; "
                "leave the penalty out",
                element->order);
  if (!element->follows_curves) mesh = mesh_straight(mesh);
  OWNED Space *space = OBJECT(Space);
  if (!space) return STATUS_NO_MEMORY;
  *space = (Space){.mesh = object_hold(space, mesh),
                   .element = element,
                   .penalty = penalty,
                   .frictions = ARRAY(space, double, mesh->boundary_facet_count)};
  TRY(object_status(space));
  if (options.frictions)
    memcpy(space->frictions, options.frictions, mesh->boundary_facet_count * sizeof(double));
  const bool enriched = element->is_enriched[mesh->dim];
  TRY(numbering_make(space, mesh, element->order, enriched, &space->dofs));
  TRY(constraints_make(space, &space->dofs, options.kinds, enriched && !element->null_vector,
                       &space->constraints));
  space->symmetric = is_symmetric(space, options.stress);
  TRY(element->prepare(space));
  *result = object_retain(space);
  return STATUS_OK;
}

bool space_matches(const Space *space, SpaceOptions options) {
  for (int facet = 0; facet < space->mesh->boundary_facet_count; facet++)
    if (space->constraints.facet_kinds[facet] !=
            (options.kinds ? options.kinds[facet] : FACET_WALL) ||
        space->frictions[facet] != (options.frictions ? options.frictions[facet] : 0))
      return false;
  return space->penalty == options.penalty &&
         space->symmetric == is_symmetric(space, options.stress);
}

double continuous_flux(const Space *space, const double *velocity, int facet) {
  int nodes[FACET_NODES_MAX];
  Vec3 areas[FACET_NODES_MAX];
  numbering_facet_nodes(&space->dofs, facet, nodes);
  facet_node_areas(&space->dofs, facet, areas);
  double flux = 0;
  for (int k = 0; k < space->dofs.nodes_per_facet; k++)
    flux += vec3_dot(areas[k], nodal_value(&space->dofs, velocity, nodes[k]));
  return flux;
}

// The flux that the enrichment sends through a boundary facet of this kind.
static double enriched_flux(const Space *space, FacetKind kind, const double *velocity, int facet) {
  const int cell = space->mesh->facets[facet].cells[0];
  if (!is_open(kind) || !space->element->open_flux) return 0;
  return space->element->open_flux(space, cell) * velocity[numbering_cell_dof(&space->dofs, cell)];
}

double space_boundary_flux(const Space *space, const double *velocity, int facet) {
  return continuous_flux(space, velocity, facet) +
         velocity[numbering_facet_dof(&space->dofs, facet)] +
         enriched_flux(space, space_facet_kind(space, facet), velocity, facet);
}

bool space_seals(const Space *space, const double *velocity, int facet) {
  const Numbering *dofs = &space->dofs;
  if (is_open(space_facet_kind(space, facet)) || velocity[numbering_facet_dof(dofs, facet)] != 0)
    return false;
  int nodes[FACET_NODES_MAX];
  numbering_facet_nodes(dofs, facet, nodes);
  const int dim = space->mesh->dim;
  bool moves[3] = {false};  // along each axis
  for (int a = 0; a < dofs->nodes_per_facet; a++)
    for (int i = 0; i < dim; i++) moves[i] |= velocity[nodes[a] * dim + i] != 0;
  if (!moves[0] && !moves[1] && !moves[2]) return true;
  for (int i = 0; i < dim; i++) {
    bool is_level = !moves[i];
    for (int a = 1; a < dofs->nodes_per_facet && is_level; a++)
      is_level = dofs->positions[nodes[a]].at[i] == dofs->positions[nodes[0]].at[i];
    if (is_level) return true;
  }
  return false;
}

void space_carry_over(const Space *space, const FacetKind *old_kinds, double *velocity) {
  for (int facet = 0; facet < space->mesh->boundary_facet_count; facet++)
    velocity[numbering_facet_dof(&space->dofs, facet)] +=
        enriched_flux(space, old_kinds[facet], velocity, facet) -
        enriched_flux(space, space_facet_kind(space, facet), velocity, facet);
}
