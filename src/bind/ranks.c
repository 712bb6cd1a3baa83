// eg.core.ranks: the processes of this run.
#include "base/ranks.h"

#include "bind/bind.h"

static void set_integer(lua_State *L, const char *key, lua_Integer value) {
  lua_pushinteger(L, value);
  lua_setfield(L, -2, key);
}

// A list with { process =, threads =, peak_bytes = } for each rank, from rank 0.
static int survey(lua_State *L) {
  RankFacts *all = lua_newuserdatauv(L, ranks_count() * sizeof *all, 0);
  ranks_survey(all);
  lua_newtable(L);
  for (int rank = 0; rank < ranks_count(); rank++) {
    lua_newtable(L);
    set_integer(L, "process", all[rank].process);
    set_integer(L, "threads", all[rank].threads);
    set_integer(L, "peak_bytes", (lua_Integer)all[rank].peak_bytes);
    lua_rawseti(L, -2, rank + 1);
  }
  return 1;
}

BIND_MODULE(ranks) {
  static const luaL_Reg functions[] = {{"survey", survey}, {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
