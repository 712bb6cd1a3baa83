// eg.core.terminal: what the standard streams lead to, and the status line.
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "bind/bind.h"
#include "bind/status_line.h"

static int is_terminal(lua_State *L) {
  const luaL_Stream *file = luaL_checkudata(L, 1, LUA_FILEHANDLE);
  lua_pushboolean(L, file->closef && isatty(fileno(file->f)));
  return 1;
}

// The columns and rows of the first standard stream that knows them, or nothing.
static int size(lua_State *L) {
  static const int streams[] = {STDOUT_FILENO, STDERR_FILENO, STDIN_FILENO};
  for (size_t i = 0; i < sizeof streams / sizeof *streams; i++) {
    struct winsize window;
    if (ioctl(streams[i], TIOCGWINSZ, &window) != 0 || !window.ws_col || !window.ws_row) continue;
    lua_pushinteger(L, window.ws_col);
    lua_pushinteger(L, window.ws_row);
    return 2;
  }
  return 0;
}

static int has_status_line(lua_State *L) {
  lua_pushboolean(L, status_line_available());
  return 1;
}

static int draw_status(lua_State *L) {
  status_line_draw(luaL_checkstring(L, 1));
  return 0;
}

static int erase_status(lua_State *L) {
  (void)L;
  status_line_erase();
  return 0;
}

static int finish_output(lua_State *L) {
  (void)L;
  status_line_finish_output();
  return 0;
}

BIND_MODULE(terminal) {
  static const luaL_Reg functions[] = {
      {"is_terminal", is_terminal},
      {"size", size},
      {"has_status_line", has_status_line},
      {"draw_status", draw_status},
      {"erase_status", erase_status},
      {"finish_output", finish_output},
      {NULL, NULL},
  };
  luaL_newlib(L, functions);
  return 1;
}
