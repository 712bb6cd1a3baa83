// Boundary conditions, and the data that they give at each time.
#pragma once

#include "fem/sampler.h"
#include "fem/space.h"

// The condition on one of the mesh's boundaries.
typedef struct {
  const Field *field;  // p0 or g; NULL is an outflow, or no-slip
  bool open;           // μ ∂u/∂n − p n = −p0 n; otherwise a wall, with u = g
  // Where boundaries overlap, a condition with a choice of 0 (the default) gives way to others,
  // and two others must have the same choice.
  int choice;
} Condition;

// A boundary's condition, with the facets and vertices that it governs.
typedef struct {
  const char *name;
  Condition condition;
  int facet_count, vertex_count;
  int *facets, *vertices;
} BoundaryPiece;

// An object.
typedef struct {
  const Space *space;
  BoundaryPiece *pieces;  // by boundary of the mesh
  double *values;         // a velocity whose fixed entries boundary_evaluate sets
  double time;            // of the values, or NaN
  bool steady;            // no wall's velocity depends on time
  double *fluxes;         // ∫_e g·n, by boundary facet
  double *vertex_shares;  // 1 / the number of moving walls at a vertex, or 0 where no-slip wins
  Vec3 *points;           // room for a piece's vertices or facets,
  double *samples;        // and for a field's values there
  double (*tractions)[3];
  Sampler *sampler;
  struct PartBalance *balances;
  bool warned;
} Boundary;

// `conditions` is by boundary of the mesh. Makes the space too, which depends on what is open;
// `reusable`, if given, serves where that and the penalty are the same.
Status boundary_create(const Mesh *mesh, const Condition *conditions, double penalty, int degree,
                       const Space *reusable, Boundary **result);

// Sets `values`: u^C = g at the walls' vertices, where no-slip wins and other walls are averaged;
// and δ_e = ∫_e (g − u^C)·n, so that U has exactly the flux of g through each facet.
Status boundary_evaluate(Boundary *boundary, double time);

// Adds `weight` times −∫ p0 v·n, over the open facets, to a load.
Status boundary_add_traction(Boundary *boundary, double time, double weight, double *load);
