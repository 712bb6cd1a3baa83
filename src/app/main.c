// The executable: runs a script with the library loaded.
#include <lualib.h>
#include <stdio.h>
#include <string.h>

#include "base/report.h"
#include "bind/modules.h"

static void print_warning(const char *message) {
  fprintf(stderr, "warning: %s\n", message);
}

int main(int argc, char **argv) {
  if (argc < 2) return 2;
  lua_State *L = luaL_newstate();
  luaL_openlibs(L);
  modules_register(L);
  report_set_warning_handler(print_warning);
  lua_newtable(L);
  for (int i = 1; i < argc; i++) {
    lua_pushstring(L, argv[i]);
    lua_rawseti(L, -2, i - 1);
  }
  lua_setglobal(L, "arg");
  const bool failed =
      luaL_dostring(L, "package.path = (arg[0]:match('.*/') or '') .. '?.lua;' .. package.path "
                       "eg = require 'eg'") ||
      (argc > 2 && strcmp(argv[1], "-e") == 0 ? luaL_dostring(L, argv[2])
                                              : luaL_dofile(L, argv[1]));
  if (failed) fprintf(stderr, "egflow: %s\n", lua_tostring(L, -1));
  lua_close(L);
  return failed;
}
