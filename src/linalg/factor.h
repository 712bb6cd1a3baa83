// One interface to every direct solver. Plans and factors are objects.
#pragma once

#include <stdbool.h>

#include "linalg/sparse.h"

typedef enum { SOLVER_AUTO, SOLVER_BANDED, SOLVER_SPARSE, SOLVER_MUMPS } SolverKind;

// By SolverKind, and then NULL.
extern const char *const solver_names[];

typedef struct {
  SolverKind kind;
  bool out_of_core;  // MUMPS keeps the factor on disk
  double low_rank;   // MUMPS's tolerance for block low-rank compression, or 0 for none
  // LU need not pivot: the pattern is symmetric, and the caller iterates on the true residual.
  bool diagonal_pivots;
} SolverOptions;

typedef enum { FACTOR_CHOLESKY, FACTOR_LU } FactorMethod;

// All that follows from the pattern: the back end, the order and the symbolic factor. One plan
// serves any number of factors, which may be alive together.
typedef struct FactorPlan FactorPlan;
typedef struct Factor Factor;

// Refuses a solver that this executable lacks, saying how to get it.
Status solver_check(SolverOptions options);

// Unknowns with the same nodes[i] are ordered together, as one node of the graph; those with a
// negative one are left out of the factor, row and column. NULL makes each unknown a node.
// A factor that would not fit in memory is refused here, with the estimate.
Status factor_plan(const Pattern *pattern, const int *nodes, FactorMethod method,
                   SolverOptions options, FactorPlan **result);

// `matrix` has the planned pattern (or an equal one), and is not needed afterwards. Fails with
// STATUS_INDEFINITE or STATUS_SINGULAR if the method breaks down.
Status factor_create(FactorPlan *plan, const Sparse *matrix, Factor **result);

// x = A⁻¹ b, without allocating; unknowns that were left out get zero. `x` may be `b`.
Status factor_solve(Factor *factor, const double *b, double *x);

typedef struct {
  SolverKind kind;  // never SOLVER_AUTO
  double entries;   // the numbers stored
  double bytes;
} FactorFacts;

FactorFacts factor_facts(const Factor *factor);
