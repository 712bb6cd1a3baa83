// OpenBLAS maps a workspace for each thread that uses it, and tries for ever if `ulimit -v` leaves
// no room for one. These raise an error instead.
#pragma once

#include <lua.h>

// Maps the calling thread's workspace and the others' stacks now. Call it before any factorisation.
void blas_room_claim(lua_State *L);

// Checks that there is room to go up to this many threads.
void blas_room_for_threads(lua_State *L, int count);
