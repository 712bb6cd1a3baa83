// The matrices of a simulation, and the decision when to assemble and to factor them anew.
#pragma once

#include "fem/convection.h"
#include "flow/plans.h"
#include "flow/saddle.h"

// An object.
typedef struct System System;

// `work` must outlive it.
Status system_create(const Space *space, bool convective, SolverOptions solver, Work *work,
                     System **result);

// K = σ M + μ A + C
typedef struct {
  FormWeights stokes;
  // The σ of a whole step in mid-run.
  double usual_inertia;
  Convection convection;  // in a convective system
  bool renew_factor;      // K is known to be far from the last one
} Operator;

Status system_solve(System *system, const Operator *op, const SaddleProblem *problem,
                    SolveReport *report);

// y = M x
Status system_apply_mass(System *system, Representation representation, const double *x, double *y);

// y = B x
void system_apply_divergence(const System *system, const double *x, double *y);

// y = C x
Status system_apply_convection(System *system, const Convection *convection, const double *x,
                               double *y);

// See saddle_velocity_weights.
const double *system_velocity_weights(const System *system);

// The present factor, or NULL.
const Factor *system_factor(const System *system);
