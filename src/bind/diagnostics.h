// The half of eg.core.simulation that only reads a flow.
#pragma once

#include <lua.h>

// Adds its functions to the table on top of the stack.
void bind_add_diagnostics(lua_State *L);
