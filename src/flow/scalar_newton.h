// Newton's method for scalars whose data use each other.
#pragma once

#include "flow/scalar_equations.h"

// An object, which borrows the equations.
typedef struct ScalarNewton ScalarNewton;

Status scalar_newton_create(ScalarEquations *equations, ScalarNewton **result);

// Solves them from the values in hand, which it replaces.
Status scalar_newton_solve(ScalarNewton *newton, const ScalarStage *stage);
