// The factor of a scalar operator as it once was, which preconditions it for many solves.
#pragma once

#include "flow/scalar_operator.h"
#include "linalg/factor.h"

// An object, which borrows the operator.
typedef struct ScalarFactor ScalarFactor;

// It has no numbers until it is renewed.
Status scalar_factor_create(const ScalarOperator *op, SolverOptions solver, ScalarFactor **result);

// Factors the operator as it is now, for a step in time or for any other solve. Unless it
// `holds_jumps`, it has their stand-in within the cells, and is about a third of the size.
Status scalar_factor_renew(ScalarFactor *factor, bool is_step, bool holds_jumps);

// See factor_round.
void scalar_factor_round(ScalarFactor *factor);

// Fixed nodes get zero.
Status scalar_factor_solve(ScalarFactor *factor, const double *residual, double *correction);

// The size of a row's terms, Σ_j |A_ij + S_ij| size_j or a little more, from the present slopes and
// the A of the last renewal. The jumps are left out. `sizes` is by scalar, or NULL for ones.
double scalar_factor_row_size(const ScalarFactor *factor, size_t row, const double *sizes);
