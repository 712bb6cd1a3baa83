// eg.core.journal: what a sweep's journal needs of a file, and Lua's io library lacks.
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bind/bind.h"

static int descriptor_of(lua_State *L) {
  const luaL_Stream *stream = luaL_checkudata(L, 1, LUA_FILEHANDLE);
  luaL_argcheck(L, stream->closef, 1, "the file is closed");
  return fileno(stream->f);
}

static int is_regular(lua_State *L) {
  struct stat about;
  lua_pushboolean(L, fstat(descriptor_of(L), &about) == 0 && S_ISREG(about.st_mode));
  return 1;
}

// Claims a file until it is closed or the process dies; false if another has claimed it. Some
// clusters' file systems have no locks, and there the claim is granted.
static int lock(lua_State *L) {
  const int descriptor = descriptor_of(L);
  fcntl(descriptor, F_SETFD, FD_CLOEXEC);  // a program that a case starts must not keep the lock
  lua_pushboolean(L, flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK);
  return 1;
}

// shorten(file, size): true, or nil and the reason.
static int shorten(lua_State *L) {
  const int descriptor = descriptor_of(L);
  return luaL_fileresult(L, ftruncate(descriptor, luaL_checkinteger(L, 2)) == 0, NULL);
}

BIND_MODULE(journal) {
  static const luaL_Reg functions[] = {
      {"is_regular", is_regular}, {"lock", lock}, {"shorten", shorten}, {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
