// The gradient jumps, which damp the stripes that appear where cells are too coarse for the wind:
//
//   j(W; u, v) = Σ_interior e  ω_e ∫_e [∂u^C/∂n]·[∂v^C/∂n],
//   ω_e = κ h² max(rms_e(W^C·n) − 10 · order · μ / h, 0).
//
// h is the harmonic mean of the two cells' heights over e, and κ is 0.1 at order 1 and 0.02 at
// order 2. So a flow that the mesh resolves is untouched.
#pragma once

#include "fem/space.h"

// An object, which borrows the space.
typedef struct Jumps Jumps;

// The first is for a velocity, and the second for a scalar.
Status jumps_create(const Space *space, Jumps **result);
Status jumps_create_scalar(const Space *space, Jumps **result);

// Sets the ω_e for the wind convection->weight · convection->wind, with κ multiplied by
// convection->stabilise. The wind is borrowed until it is set again.
Status jumps_set_wind(Jumps *jumps, const Convection *convection, double viscosity);

// Whether any ω_e is above zero.
bool jumps_are_active(const Jumps *jumps);

// The derivative of j(u; u, ·) at u = W has two terms: one with ω as it stands, and one from the
// change of ω.
typedef enum { JUMPS_FROZEN = 1, JUMPS_CHANGE = 2, JUMPS_JACOBIAN = 3 } JumpTerms;

// sum += those terms, applied to a velocity.
void jumps_add(Jumps *jumps, JumpTerms terms, const double *velocity, double *sum);

// The degrees of freedom that an interior facet's terms couple: u^C on its two cells.
int jumps_facet_dofs(const Space *space, int facet, int *dofs);

// They begin with the first cell's nodes. This gives the place among them of each of the second's.
void jumps_second_places(const Space *space, int facet, int places[CELL_NODES_MAX]);

// Adds the terms to a matrix whose pattern couples those.
Status jumps_assemble(const Jumps *jumps, JumpTerms terms, Sparse *matrix);

// Adds the form with each cell's own ∂u/∂n in place of the jumps, which is at least half of j and
// needs only the cells' pattern. A factor with it is several times smaller, and still preconditions
// j well unless j outweighs the other terms.
Status jumps_assemble_within_cells(const Jumps *jumps, Sparse *matrix);

// A scalar, which has one number for each node, takes the place of u^C, and its diffusivity that of
// μ. This is sum += j(W; values, ·): on the facets that `is_chosen` marks, or for NULL on all.
void jumps_add_scalar(const Jumps *jumps, const bool *is_chosen, const double *values, double *sum);

// The pattern of a scalar's matrix with the jumps. `unknowns` gives each node's row.
Status jumps_scalar_pattern(const Jumps *jumps, const int *unknowns, Pattern **result);

// Adds the terms `exactly`, to a matrix with that pattern; or else their stand-in within the cells.
Status jumps_assemble_scalar(const Jumps *jumps, const int *unknowns, bool exactly, Sparse *matrix);
