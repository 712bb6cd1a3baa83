// What the jumps of a velocity and of a scalar share: each facet's ω, and its normal slopes.
#pragma once

#include "fem/jumps.h"

enum { PAIR_NODES_MAX = 14, PARALLEL_FACETS = 1024 };

typedef struct {
  int nodes[FACET_NODES_MAX];
  Vec3 normal;
  double h;
} Crossing;

// Interior facets are numbered from 0 here.
struct Jumps {
  const Space *space;
  int count;
  const Quadrature *rule;
  double mass[FACET_NODES_MAX][FACET_NODES_MAX];  // the mean of N_a N_b over a facet
  Crossing *crossings;
  double *omegas;
  const double *wind;
  double gain;                 // ω = gain · h² · rms_e(W^C·n) − constant, where it is active
  int active, *active_facets;  // the number of facets whose ω is above zero, and those
  // These are made when a facet first becomes active. `slopes` has a row for each facet and point,
  // with √(weight · |e|) [∂N/∂n] for each node of the two cells, in the order of
  // jumps_pair_nodes.
  const Sparse *slopes;
  // For a velocity:
  const Sparse *transposed;
  Vec3 *weighted;    // by row
  bool *is_reached;  // by node: whether an active facet has it
  // For a scalar:
  int scalar_parts;     // see jumps_add_scalar; 0 for a velocity
  double *scalar_sums;  // by part, after the first, and by node
};

static inline int facet_of(const Jumps *jumps, int interior) {
  return jumps->space->mesh->boundary_facet_count + interior;
}

// Lists the nodes of a facet's first cell and then the rest of its second's, and gives their
// number. places[k] gets the place in the list of the second cell's node k.
int jumps_pair_nodes(const Space *space, int facet, int *nodes, int *places);

// The derivative of an active facet's ω by the wind at each of its nodes.
void jumps_omega_gradient(const Jumps *jumps, int interior, Vec3 gradient[FACET_NODES_MAX]);

// These are for a function with that many components at each node. The first adds an active facet's
// term to a matrix on its pair's nodes. The second makes a cell's stand-in for its facets' terms,
// or gives `local` the size 0 if none is active.
void jumps_add_on_facet(const Jumps *jumps, int interior, int components, LocalMatrix *local);
void jumps_within_cell(const Jumps *jumps, int cell, const int *dofs, int components,
                       LocalMatrix *local);
