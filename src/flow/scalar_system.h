// Solves the linear system of some scalars by GMRES, with a factor that is made again only when
// that pays.
#pragma once

#include "flow/scalar_operator.h"
#include "linalg/factor.h"

// An object, which borrows the operator's parts. The caller brings those up to date before each
// solve.
typedef struct ScalarSystem ScalarSystem;

Status scalar_system_create(const ScalarOperator *op, SolverOptions solver, ScalarSystem **result);

typedef struct {
  const double *right;
  const double *sizes;  // of the scalars, which weigh their equations; one scalar needs none
  double leeway;        // the residual may be this fraction of the guess's; 0 asks for rounding
  bool is_step;         // the equation is linear, and has the mass of a step in time
  // For one scalar. Its solves will mostly have leeway, so a rougher and smaller factor may pay.
  // After each of those, a constant is added to the free values that makes their residuals sum to
  // zero. So nothing is lost.
  bool takes_shortcuts;
} ScalarProblem;

// `values` comes with a guess, whose fixed entries stay. `reaction` gets (A + S) c − b, which at a
// fixed node is what flows in there.
Status scalar_system_solve(ScalarSystem *system, const ScalarProblem *problem, double *values,
                           double *reaction);
