#include "flow/scalar_outflows.h"

#include "fem/cell_map.h"
#include "fem/lagrange.h"
#include "mesh/geometry.h"

// Gives what leaves by one of a piece's facets. If c is fixed there, the diffusion is that of the
// gradient, and each node's part of it is also added to the boundary's `diffused`.
static double facet_outflow(const Scalar *scalar, const ScalarPiece *piece, int index,
                            const double *velocity, const double *values) {
  const Space *space = scalar->flow->space;
  const Quadrature *rule = space->dofs.facet_rule;
  const int facet = piece->facets[index], cell = space->mesh->facets[facet].cells[0];
  const bool is_sealed = space_seals(space, velocity, facet);
  if (is_sealed && piece->condition.given == SCALAR_INSULATED) return 0;
  QuadraturePoint points[FACET_POINTS_MAX];
  Vec3 winds[FACET_POINTS_MAX] = {{{0}}};
  int nodes[FACET_NODES_MAX];
  numbering_facet_nodes(&space->dofs, facet, nodes);
  for (int q = 0; q < rule->count; q++)
    points[q] = facet_point_in_cell(space->mesh, facet, 0, &rule->points[q]);
  if (!is_sealed)
    space->element->evaluate(space, RECONSTRUCTED, velocity, cell, points, rule->count, winds,
                             NULL);
  double sum = 0;
  for (int q = 0; q < rule->count; q++) {
    const Vec3 area =
        vec3_scale(points[q].weight, facet_area_at(space->mesh, facet, &rule->points[q]));
    Vec3 gradient = {{0}};
    const double c =
        scalar_at(&space->dofs, values, cell, points[q].at, piece->node_count ? &gradient : NULL);
    const double diffusion = -scalar->cell_diffusivities[cell] * vec3_dot(gradient, area);
    Exchange exchange = {0};
    if (piece->places.count)
      exchange = scalar_piece_exchange(piece, (size_t)index * rule->count + q);
    sum += c * vec3_dot(winds[q], area) + diffusion +
           (exchange.loss * c - exchange.gain) * vec3_norm(area);
    if (piece->node_count == 0) continue;
    double shapes[LAGRANGE_NODES_MAX] = {0};
    lagrange_values(rule->dim, space->dofs.order, rule->points[q].at, shapes);
    for (int a = 0; a < space->dofs.nodes_per_facet; a++)
      scalar->boundary->diffused[scalar->space->unknowns[nodes[a]]] += shapes[a] * diffusion;
  }
  return sum;
}

// What a node's reaction has beyond the gradient's flux is divided among its facets by their areas.
static double share_of_reactions(const Scalar *scalar, int facet, const double *reaction) {
  const Numbering *dofs = scalar->space->dofs;
  const ScalarBoundary *boundary = scalar->boundary;
  int nodes[FACET_NODES_MAX];
  numbering_facet_nodes(dofs, facet, nodes);
  double sum = 0;
  for (int a = 0; a < dofs->nodes_per_facet; a++) {
    const int node = scalar->space->unknowns[nodes[a]];
    sum += (reaction[node] + boundary->diffused[node]) / boundary->areas[node];
  }
  return sum * facet_geometry(dofs->mesh, facet).area;
}

void scalar_outflows(const Scalar *scalar, const double *velocity, const double *values,
                     const double *reaction, double *outflows) {
  const ScalarBoundary *boundary = scalar->boundary;
  const ScalarPiece *end = boundary->pieces + scalar->flow->mesh->boundary_count;
  for (int k = 0; k < boundary->fixed_count; k++) boundary->diffused[boundary->fixed_nodes[k]] = 0;
  for (const ScalarPiece *piece = boundary->pieces; piece < end; piece++)
    for (int i = 0; i < piece->facet_count; i++)
      outflows[piece->facets[i]] = facet_outflow(scalar, piece, i, velocity, values);
  for (const ScalarPiece *piece = boundary->pieces; piece < end && reaction; piece++)
    for (int i = 0; i < piece->facet_count && piece->node_count > 0; i++)
      outflows[piece->facets[i]] -= share_of_reactions(scalar, piece->facets[i], reaction);
}
