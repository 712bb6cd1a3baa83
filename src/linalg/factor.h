// One interface to every direct solver; the solvers are in direct/ and mumps/.
//
// Make a plan from a pattern, a factor from the plan and a matrix, and then solve any number of
// times. Plans and factors are objects, which the caller releases. A plan keeps its pattern alive,
// and a factor its plan.
#pragma once

#include <stdbool.h>

#include "linalg/sparse.h"

// Multigrid makes no factor: flow/system.h turns to solve/multigrid.h instead.
typedef enum {
  SOLVER_AUTO,
  SOLVER_BANDED,
  SOLVER_SPARSE,
  SOLVER_MUMPS,
  SOLVER_MULTIGRID
} SolverKind;

// The solvers' names for users, in the order of SolverKind, followed by NULL.
extern const char *const solver_names[];

typedef struct {
  SolverKind kind;
  bool out_of_core;  // MUMPS keeps the factor on disk
  double low_rank;   // MUMPS's tolerance for block low-rank compression, or 0 for none
  double tolerance;  // multigrid's, or 0 for the usual one
  // Lets LU take its pivots from the diagonal, which is faster and less accurate. The pattern must
  // be symmetric, and the caller should iterate on the true residual.
  bool diagonal_pivots;
  // If this is not 0, the unknowns before it span the graph, as a mesh's vertices do. Ordering only
  // those is several times quicker, and makes the factor a little larger.
  int skeleton_size;
} SolverOptions;

typedef enum { FACTOR_CHOLESKY, FACTOR_LU } FactorMethod;

// All that follows from the pattern: the back end, the order and the symbolic factor. One plan
// serves any number of factors, which may be alive together.
typedef struct FactorPlan FactorPlan;
typedef struct Factor Factor;

// Refuses a solver that this executable lacks, saying how to get it.
Status solver_check(SolverOptions options);

// "auto" means MUMPS on several ranks, and with an option that only MUMPS has.
SolverKind solver_kind_meant(SolverOptions options);

// Plans for a square pattern. `nodes` has a number for each unknown. Unknowns with the same number,
// such as the components at a vertex, stay together in the order. An unknown with a negative number
// is left out of the factor, row and column. If `nodes` is NULL, each unknown stands alone.
// A factor that would not fit in memory is refused here, with the estimate.
Status factor_plan(const Pattern *pattern, const int *nodes, FactorMethod method,
                   SolverOptions options, FactorPlan **result);

// `matrix` has the planned pattern (or an equal one), and is not needed afterwards. Fails with
// STATUS_INDEFINITE or STATUS_SINGULAR if the method breaks down.
Status factor_create(FactorPlan *plan, const Sparse *matrix, Factor **result);

// Lets a factor that only preconditions keep its numbers in single precision, so that a solve reads
// half as much memory. A solver that cannot do so leaves it as it is.
void factor_round(Factor *factor);

// x = A⁻¹ b, without allocating. Both arrays have an entry for each row of the pattern, and may be
// the same array. Unknowns that were left out get zero.
Status factor_solve(Factor *factor, const double *b, double *x);

typedef struct {
  SolverKind kind;  // never SOLVER_AUTO
  double entries;   // how many numbers it stores
  double bytes;
} FactorFacts;

FactorFacts factor_facts(const Factor *factor);
