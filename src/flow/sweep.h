// The augmented Lagrangian sweep for  K v − Bᵀp = r,  B v = s.  With W = diag |T|, it takes the
// residuals ρ_v and ρ_p to the corrections
//
//   δv = (K + γ Bᵀ W⁻¹ B)⁻¹ (ρ_v + γ Bᵀ W⁻¹ ρ_p),   δp = γ W⁻¹ (ρ_p − B δv).
//
// A pair is a velocity followed by a pressure. In a pair of residuals the fixed rows are zero, and
// each pin's row is the one tested with k (see flow/border.h).
#pragma once

#include "flow/border.h"
#include "linalg/factor.h"

// B and Bᵀ (an object).
typedef struct {
  const Space *space;
  Sparse *divergence, *gradient;
} Constraint;

Status constraint_create(const Space *space, Constraint **result);

// An object.
typedef struct {
  const Constraint *constraint;
  const Border *border;
  double gamma;
  Factor *factor;          // of K + γ Bᵀ W⁻¹ B, with the pins held at zero
  double *null_direction;  // k, less what makes it solve all equations but the pins'
  double *null_responses;  // kᵀK times that, by closed part
  double *pin_residuals, *cell_work;
} Sweep;

// `border` is that of `matrix`, which is K. Neither need last.
Status sweep_create(const Constraint *constraint, const Sparse *matrix, const Border *border,
                    double gamma, FactorPlan *plan, Sweep **result);

// From a pair of residuals to a pair of corrections, with one solve by the factor.
Status sweep_apply(Sweep *sweep, const double *residual, double *correction);
