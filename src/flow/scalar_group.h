// Scalars that are solved for together, because their data use each other, directly or through
// others. Most groups are one scalar that takes one linear solve. The rest take Newton's method, so
// a fast reaction is stable, and what one scalar loses another gains exactly.
#pragma once

#include "flow/scalar_equations.h"

// An object, which borrows the commons.
typedef struct ScalarGroup ScalarGroup;

// `members` are places in the list.
Status scalar_group_create(const ScalarCommons *commons, int count, const int *members,
                           ScalarGroup **result);

// Replaces the members' values in hand by those at the stage's θ level. For a steady state that may
// be only a long step towards it, from the values in hand.
Status scalar_group_solve(ScalarGroup *group, const ScalarStage *stage);
