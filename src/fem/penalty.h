// The penalty σ_e on the jumps of the enrichment.
#pragma once

#include "fem/space.h"

// Fills in σ_e for each facet: ρ / h_e with h_e = |e|^(1/(d−1)); or, for PENALTY_AUTO,
// 1.25 Σ_{T at e} λ_T |e| / (k_e² |T|), with k_e the number of cells at e and λ_T the largest
// eigenvalue of Σ n nᵀ over T. By Young's inequality that is coercive on every mesh.
Status penalty_compute(const Mesh *mesh, double penalty, double *penalties);

// Whether a cell-by-cell bound shows the viscous form to be coercive. It may be so without that.
bool penalty_is_surely_coercive(const Space *space);

// A ρ that passes that bound on this mesh.
double penalty_sufficient(const Space *space);
