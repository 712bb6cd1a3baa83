// The modules that are compiled into the executable.
#pragma once

#include <lauxlib.h>
#include <stdbool.h>

typedef struct {
  const char *name, *text;
  size_t size;
} ScriptModule;

// The build writes both tables. Each ends with a row whose name is NULL.
extern const ScriptModule script_modules[];
extern const luaL_Reg binding_modules[];

// Lets `require` find them all. The library's chunks are called "=eg" or "=eg.<module>". They see
// the globals as they are now, so a user's `error = 1e-3` or `load = ...` cannot break them.
void modules_register(lua_State *L);

// Whether a chunk of this name is the library's.
bool modules_is_library(const char *source);
