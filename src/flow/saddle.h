// Solves  K v − Bᵀp = r,  B v = s  to rounding, by sweeps on the true residual. So neither γ nor
// the age of the sweep's factor shows in the answer. Where sweeps gain slowly, GMRES goes round
// them.
#pragma once

#include "flow/sweep.h"

// An object.
typedef struct Saddle Saddle;

Status saddle_create(const Constraint *constraint, Saddle **result);

// Sets K, whose Stokes part is `stokes`, and its border. They must last while they are in use.
void saddle_set_matrix(Saddle *saddle, const Sparse *matrix, const Sparse *stokes,
                       const Border *border);

typedef struct {
  const double *right;  // the pair (r, s)
  bool null_load;       // k·r is zero, but for rounding
  double *solution;     // a pair: the fixed entries, and a guess at the rest
  double *reaction;     // gets r − K v + Bᵀp in the fixed rows of u^C
} SaddleProblem;

typedef struct {
  int sweeps;
  double first_residual, residual;  // of the momentum, relative to its terms: before and after
  double first_excess;              // the guess's residual over the tolerance
} SolveReport;

// Gives STATUS_NOT_CONVERGED if `limit` sweeps do not reach rounding. On closed parts the pressure
// gets zero mean.
Status saddle_solve(Saddle *saddle, Sweep *sweep, const SaddleProblem *problem, int limit,
                    SolveReport *report);

// The weights of a norm on velocities that is free of units and of the cells' sizes: diag K.
const double *saddle_velocity_weights(const Saddle *saddle);
