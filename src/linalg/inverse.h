// Solving with a matrix of which nothing is known beforehand.
#pragma once

#include "linalg/factor.h"

// An object.
typedef struct {
  const Sparse *matrix;
  Factor *factor;
  FactorMethod method;
  double *residual;
} Inverse;

// Factors by Cholesky if the matrix is symmetric and positive definite, and otherwise by LU. One
// that is singular, if only to working precision, gives STATUS_SINGULAR.
Status inverse_create(const Sparse *matrix, SolverOptions options, Inverse **result);

// x = A⁻¹ b, where x is not b. A b or an x that is not finite is an error.
Status inverse_apply(Inverse *inverse, const double *b, double *x);
