// The enriched Galerkin space: u_h = u^C + u^D, with u^C continuous and linear on each cell, and
// u^D = c_T (x − x_T). The pressure is one number for each cell.
//
// A velocity is a vector of `extended_size` numbers: u^C by vertex and component, then c_T by cell,
// then δ_e, the flux correction, by boundary facet. The δ_e are data and never unknown, but with
// them in the vector the velocity U is a linear map of it, and the constraint is B x = 0.
#pragma once

#include <stdbool.h>

#include "mesh/mesh.h"

#define PENALTY_AUTO 0.0

// An object.
typedef struct {
  const Mesh *mesh;
  int size;  // without the δ_e
  int extended_size;
  bool *open;         // by boundary facet; the others are walls
  double penalty;     // ρ, or PENALTY_AUTO
  double *penalties;  // σ_e, by facet
  bool *is_fixed;     // by unknown: u^C at the walls' vertices, and every δ_e
  int fixed_count;
  int *fixed;         // the same, as a list
  bool *part_closed;  // by part of the mesh: it has no open facet
  double *part_volumes;
} Space;

// `open` is by boundary facet; NULL makes them all walls.
Status space_create(const Mesh *mesh, const bool *open, double penalty, Space **result);

static inline int space_cell_unknown(const Space *space, int cell) {
  return space->mesh->vertex_count * space->mesh->dim + cell;
}

static inline int space_facet_unknown(const Space *space, int boundary_facet) {
  return space->size + boundary_facet;
}

static inline bool space_facet_is_open(const Space *space, int facet) {
  return facet < space->mesh->boundary_facet_count && space->open[facet];
}

// u^C at a vertex.
static inline Vec3 space_vertex_value(const Space *space, const double *velocity, int vertex) {
  const int dim = space->mesh->dim;
  const double *at = velocity + vertex * dim;
  return (Vec3){{at[0], at[1], dim == 3 ? at[2] : 0}};
}

// Shifts a pressure to zero mean on each closed part. `sums` is room for a number per part.
void space_centre_pressure(const Space *space, double *pressure, double *sums);

// The same for a function that is held by its integrals over the cells.
void space_centre_integrals(const Space *space, double *integrals, double *sums);
