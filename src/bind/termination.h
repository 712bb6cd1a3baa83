// SIGTERM, put off until work has been saved.
#pragma once

#include <lua.h>

// Adds to the table on top of the stack:
//   defer_termination()  a guard for a <close> variable. While one lives, SIGTERM only asks work to
//                        stop; when the last one closes, the process flushes and dies by it
//   terminating()        whether SIGTERM has come
void termination_add_functions(lua_State *L);
