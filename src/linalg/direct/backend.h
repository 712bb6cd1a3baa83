// What each direct solver provides to factor.c. A solver gets the matrix with an Order in which to
// read it, and vectors that are already in that order.
#pragma once

#include <stddef.h>

#include "linalg/direct/graph.h"
#include "linalg/factor.h"

typedef struct {
  SolverKind kind;
  const char *remedy;  // what to tell the user when a factor will not fit

  // Sets the plan's `analysis`, `entries` and `peak_bytes`, and may rearrange its order.
  Status (*analyse)(FactorPlan *plan, const Graph *graph);

  // Sets the factor's `numbers`, and its `facts` if they differ from the plan's estimates. The
  // matrix's entries are finite.
  Status (*factorise)(Factor *factor, const Sparse *matrix);

  // x = A⁻¹ x
  Status (*solve)(Factor *factor, double *x);

  void (*round)(Factor *factor);  // see factor_round; or NULL
} Backend;

struct FactorPlan {
  const Backend *backend;
  const Pattern *pattern;
  FactorMethod method;
  SolverOptions options;
  Order *order;
  void *analysis;     // the back end's object, released with the plan
  size_t spare;       // how many doubles beyond the end of x `solve` may use as work space
  double entries;     // of a factor
  double peak_bytes;  // the memory that this process needs to make a factor
};

struct Factor {
  FactorPlan *plan;
  void *numbers;  // the back end's object, released with the factor
  double *work;   // a vector in the plan's order
  FactorFacts facts;
};

extern const Backend banded_backend, supernodal_backend, umfpack_backend;
extern const Backend mumps_backend;  // in egflow-mpi alone

// Makes SOLVER_MUMPS available, and if `preferred` also what SOLVER_AUTO means.
void factor_register_mumps(const Backend *backend, bool preferred);

// The failure of the plan's method: STATUS_INDEFINITE or STATUS_SINGULAR, with its message.
Status factor_breakdown(const FactorPlan *plan);
