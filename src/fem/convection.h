// The upwind convection form, on reconstructed fields, with the wind W:
//
//   c(W; U, V) = Σ_T ((W·∇)U, V)_T + Σ_interior ∫ (−(W·n) [U]·{V} + ½ |W·n| [U]·[V])
//              + Σ_wall ∫ max(−W·n, 0) (U − u^C)·V + Σ_open ∫ ½ max(−W·n, 0) U·V
//
// For a solenoidal wind it adds no energy, not even by flowing back in through an open boundary.
#pragma once

#include "fem/assembly.h"

typedef struct {
  const double *wind;  // a velocity
  double weight;
  bool newton;  // adds the derivative in W of c(W; U, V) at U = W, which makes the Jacobian
} Convection;

// The pattern that holds this form and those of fem/forms.h. It is kept with the mesh.
Status convection_pattern(const Space *space, Pattern **result);

Status convection_add(const Space *space, const Convection *convection, Sparse *matrix);
