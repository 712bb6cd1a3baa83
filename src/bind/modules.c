#include "bind/modules.h"

#include <string.h>

bool modules_is_library(const char *source) {
  return strcmp(source, "=eg") == 0 || strncmp(source, "=eg.", 4) == 0;
}

static int load_script(lua_State *L) {
  const ScriptModule *module = &script_modules[lua_tointeger(L, lua_upvalueindex(1))];
  const char *chunk_name = lua_pushfstring(L, "=%s", module->name);
  if (luaL_loadbufferx(L, module->text, module->size, chunk_name, "t") != LUA_OK)
    return lua_error(L);
  lua_call(L, 0, 1);
  return 1;
}

void modules_register(lua_State *L) {
  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
  luaL_setfuncs(L, binding_modules, 0);
  for (int i = 0; script_modules[i].name; i++) {
    lua_pushinteger(L, i);
    lua_pushcclosure(L, load_script, 1);
    lua_setfield(L, -2, script_modules[i].name);
  }
  lua_pop(L, 1);
}
