// The conditions on one scalar's boundary, and their terms in its equation.
#pragma once

#include "flow/scalar_data.h"

// What is given on a boundary: nothing, c, the diffusive flux inwards, or h and the ambient value
// in the flux h (ambient − c).
typedef enum { SCALAR_INSULATED, SCALAR_VALUE, SCALAR_FLUX, SCALAR_TRANSFER } ScalarGiven;

typedef struct {
  ScalarGiven given;
  const Field *field, *ambient;
  int choice;  // 0 for a default, which gives way where boundaries overlap
} ScalarCondition;

// A condition, and the facets that it holds on.
typedef struct {
  ScalarCondition condition;
  int facet_count, *facets;
  int node_count, *nodes;  // for a value, as are the positions
  Vec3 *positions;
  CellPlaces places;  // for a flux or a transfer: by facet, and then by point of the facets' rule
  Evaluator *evaluators[2];
  double *samples[2];  // of the field and the ambient value, at those nodes or places
} ScalarPiece;

// An object, which holds the fields, and borrows the flow and the space.
typedef struct {
  const Flow *flow;
  const ScalarSpace *space;
  Bounds bounds;
  ScalarPiece *pieces;  // by boundary
  // By node. `sharers` counts the pieces that give a node its value.
  bool *is_fixed;
  double *fixed_values, *sharers;
  int fixed_count, *fixed_nodes;  // the same nodes, as a list
  // By fixed node: the area of the facets that give it a value, and room for what diffuses out.
  double *areas, *diffused;
  Sparse *terms;  // on the cells at the boundary; see scalar_boundary_pose
  bool has_terms;
  double values_time, fluxes_time;  // for which the data were evaluated, or NaN
} ScalarBoundary;

// `conditions` is by boundary of the mesh, and `name` is the scalar's.
Status scalar_boundary_create(const Flow *flow, const ScalarSpace *space, const char *name,
                              const ScalarCondition *conditions, Bounds bounds,
                              ScalarBoundary **result);

// The first brings `fixed_values` up to date. The second does so for the other pieces' samples,
// with the scalars that the symbols show. The functions after them use what these found.
Status scalar_boundary_update_values(ScalarBoundary *boundary, double time);
Status scalar_boundary_update_fluxes(ScalarBoundary *boundary, const double *velocity, double time);

// The flux inwards at place i of a piece is gain − loss · c.
typedef struct {
  double gain, loss;
} Exchange;

Exchange scalar_piece_exchange(const ScalarPiece *piece, size_t i);

// Whether a value, or a transfer that is not zero, sets the scalar's level in a part of the mesh.
bool scalar_boundary_anchors(const ScalarBoundary *boundary, int part);

// Adds what the fluxes and the transfers bring to `right`, and gives the matrix of what they take
// away, or NULL if that is zero. It lasts until the next call.
//
// Where fluid enters and no value is given, only diffusion can hold ∂c/∂n = 0. If that is too weak,
// the form extrapolates upstream and blows up. So in the cells at such facets, the matrix raises
// the diffusivity along the normal to |U·n| h / 2, which is upwinding. `diffusivities` is by cell.
const Sparse *scalar_boundary_pose(ScalarBoundary *boundary, const double *velocity,
                                   const double *diffusivities, double *right);

// The symbols now show some scalar moved by `shift` since the last update. This adds the derivative
// of the outward fluxes by that scalar to `slopes`. `values` are the boundary's own scalar's.
Status scalar_boundary_add_slopes(const ScalarBoundary *boundary, const double *velocity,
                                  double time, const double *values, double shift, Sparse *slopes);
