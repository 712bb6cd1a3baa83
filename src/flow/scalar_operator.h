// The left side of the linear system of some scalars that are solved for together:
// A_i c_i + Σ_j S_ij c_j = b_i, where the S are the slopes of Newton's method. Arrays are by
// scalar, and then by node.
#pragma once

#include "element/scalar.h"
#include "fem/jumps.h"

// A_i, which is the sum of these.
typedef struct {
  ScalarTransport transport;
  const Sparse *boundary;  // or NULL
  Jumps *jumps;
} ScalarForm;

void scalar_form_apply(const ScalarForm *form, const double *values, double *product);

// The function that is 1 at a scalar's free nodes, and 0 at its fixed ones.
typedef struct {
  double *indicator;
  double *dips;          // that less 1
  bool *cells, *facets;  // the cells on which the dips are not zero, and their facets
} FreeNodes;

// The arrays belong to `owner`.
Status free_nodes_make(void *owner, const ScalarSpace *space, const bool *is_fixed,
                       FreeNodes *nodes);

// Applies the form to that function, in a small part of the usual time.
void scalar_form_apply_to_free(const ScalarForm *form, const FreeNodes *nodes, double *product);

typedef struct {
  const ScalarSpace *space;
  int count;
  const bool *is_fixed;
  ScalarForm *forms;      // which have the same inertia
  Sparse *const *slopes;  // S_ij is slopes[i * count + j], where NULL stands for zero
} ScalarOperator;

void scalar_operator_apply(const ScalarOperator *op, const double *values, double *product);

bool scalar_operator_has_jumps(const ScalarOperator *op);
