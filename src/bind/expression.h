// Expressions as arguments.
#pragma once

#include "bind/bind.h"
#include "expr/expression.h"

// The expression at `index`. A number there is replaced by a handle on its constant.
const Expr *bind_expression(lua_State *L, int index);
