// eg.core.prompt_files: what completion, history and tracebacks need and Lua's io lacks.
#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "bind/bind.h"

static int is_regular(lua_State *L) {
  struct stat about;
  lua_pushboolean(L, stat(luaL_checkstring(L, 1), &about) == 0 && S_ISREG(about.st_mode));
  return 1;
}

static int push_names(lua_State *L) {
  DIR *folder = lua_touserdata(L, 1);
  lua_newtable(L);
  int count = 0;
  for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
    struct stat about;
    const bool is_folder =
        fstatat(dirfd(folder), entry->d_name, &about, 0) == 0 && S_ISDIR(about.st_mode);
    lua_pushfstring(L, "%s%s", entry->d_name, is_folder ? "/" : "");
    lua_rawseti(L, -2, ++count);
  }
  return 1;
}

// The names in a folder, those of folders ending in a slash; nothing if it cannot be read.
static int list(lua_State *L) {
  DIR *folder = opendir(luaL_checkstring(L, 1));
  if (!folder) return 0;
  lua_pushcfunction(L, push_names);
  lua_pushlightuserdata(L, folder);
  const int status = lua_pcall(L, 1, 1, 0);
  closedir(folder);
  return status == LUA_OK ? 1 : lua_error(L);
}

// Makes a file that only its owner may read, and its folders, unless it is there already.
static int create_private(lua_State *L) {
  const char *path = bind_string(L, 1, "the path");
  const bool placed = file_make_parents(path) == STATUS_OK;
  const int file = placed ? open(path, O_WRONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR) : -1;
  lua_pushboolean(L, file >= 0 && close(file) == 0);
  return 1;
}

BIND_MODULE(prompt_files) {
  static const luaL_Reg functions[] = {
      {"is_regular", is_regular}, {"list", list}, {"create_private", create_private}, {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
