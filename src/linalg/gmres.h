// Flexible GMRES, preconditioned on the right.
#pragma once

#include "linalg/halo.h"

enum { GMRES_USUAL_STEPS = 40, GMRES_MAX_STEPS = 320 };

// The linear system A x = b. Every array has the size that was given to gmres_create.
typedef struct {
  void *context;
  void (*apply)(void *context, const double *x, double *y);           // y = A x
  Status (*precondition)(void *context, const double *r, double *z);  // z ≈ A⁻¹ r
  const double *weights;  // of the norm to minimise: ‖r‖² = Σ weights[i] r[i]²
  // Each step gains little, so classical Gram–Schmidt is safe. That reads far less memory.
  bool gradual;
  const Halo *halo;  // any of those that the vectors are spread by, or NULL
} LinearProblem;

// Work space for the Krylov bases, which grows as more steps are taken. It is an object, and can
// serve any number of linear systems of its size.
typedef struct Gmres Gmres;

Status gmres_create(size_t size, Gmres **result);

// Whether a cycle may have that many steps: its bases must leave at least half of the free memory.
bool gmres_has_room(const Gmres *gmres, int steps);

// Runs one cycle, without restarting. `residual` is b − A x for the `x` given, and the correction
// is added to `x`. It stops when the residual's norm is down to `target`, or after `limit` steps,
// or after GMRES_MAX_STEPS. Stopping short is not a failure: the caller checks the new residual.
Status gmres_improve(Gmres *gmres, const LinearProblem *problem, const double *residual,
                     double target, int limit, double *x);

// If the last cycle brought the residual's norm down to `target`, this gives true, and sets
// `residual` from the basis, which spares a product. It lacks only the rounding of `x`.
bool gmres_recall_residual(const Gmres *gmres, double target, double *residual);
