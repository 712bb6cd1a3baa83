// The distinct parts of some expressions, in an order that puts operands first. Every pass over a
// graph is a loop over this list, so a shared or repeated part is dealt with once.
#pragma once

#include "expr/expression.h"

typedef struct {
  const Expr *node;
  int operands[MAX_OPERANDS];  // their places in the walk; zero past the last
} Visit;

// An object, which does not keep the expressions alive.
typedef struct {
  int count;
  const Visit *visits;
  int *roots;  // the expressions' own places
} Walk;

// Refuses expressions so large that a pass over them would not fit in memory.
Status walk_create(const Expr *const *roots, int root_count, Walk **result);
