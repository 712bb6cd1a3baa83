// Flexible GMRES, preconditioned on the right.
#pragma once

#include <stddef.h>

#include "base/status.h"

enum { GMRES_MAX_STEPS = 40 };

typedef struct {
  void *context;
  void (*apply)(void *context, const double *x, double *y);           // y = A x
  Status (*precondition)(void *context, const double *r, double *z);  // z ≈ A⁻¹ r
  const double *weights;  // of the norm to minimise: ‖r‖² = Σ weights[i] r[i]²
} LinearProblem;

// Room for the bases (an object), which grows as steps need it.
typedef struct Gmres Gmres;

Status gmres_create(size_t size, Gmres **result);

// One cycle: improves `x`, whose residual is `residual`, until the norm of that falls to `target`
// or `limit` steps are taken, and at most GMRES_MAX_STEPS.
Status gmres_improve(Gmres *gmres, const LinearProblem *problem, const double *residual,
                     double target, int limit, double *x);
