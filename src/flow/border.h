// On a part of the mesh with no open facet, R and B share a null vector k: c_T = 1 / |T|, u^C = 0.
// Under FPR only μ a(k, k) holds it, which at small μ drowns in the rounding of the other terms.
// So one c_T of the part, its pin, gives its equation up to the one tested with k, and that row,
// kᵀK, is formed from the terms that do not vanish.
#pragma once

#include "fem/forms.h"

// An object.
typedef struct {
  const Space *space;
  int count;     // of closed parts
  int *pins;     // unknowns
  Sparse *rows;  // kᵀK, with an entry for each unknown of the part
} Border;

// For K with these weights, with or without convection, which k does not feel.
Status border_create(const Space *space, FormWeights weights, Border **result);

// An entry of k, on its own part.
double border_null_entry(const Space *space, int unknown);

// k · x, and kᵀK k, for one closed part.
double border_null_dot(const Border *border, int part, const double *x);
double border_null_energy(const Border *border, int part);
