#include "bind/status_line.h"

#include <lauxlib.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool available, drawn;
static bool is_worker;     // a forked process, whose parent may draw at any moment
static bool line_is_open;  // the last text on the terminal did not end its line
static bool output_is_terminal;

bool status_line_available(void) {
  return available && !is_worker;
}

static bool in_background(void) {
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground > 0 && foreground != getpgrp();
}

void status_line_draw(const char *text) {
  if (!status_line_available() || line_is_open || in_background()) return;
  fprintf(stderr, "\r%s\033[K", text);
  drawn = true;
}

void status_line_erase(void) {
  if (drawn || (is_worker && !line_is_open && isatty(STDERR_FILENO) && !in_background()))
    fputs("\r\033[K", stderr);
  drawn = false;
}

void status_line_finish_output(void) {
  status_line_erase();
  fflush(stdout);
  if (line_is_open) fputc('\n', stderr);
  line_is_open = false;
}

static bool reaches_terminal(lua_State *L, int index) {
  const luaL_Stream *file = luaL_testudata(L, index, LUA_FILEHANDLE);
  return file && (file->f == stderr || (file->f == stdout && output_is_terminal));
}

// Makes way for the values from `first` to the top of the stack.
static void before_writing(lua_State *L, int first) {
  status_line_erase();
  for (int i = first; i <= lua_gettop(L); i++) {
    if (lua_type(L, i) != LUA_TSTRING)
      line_is_open = true;
    else if (lua_rawlen(L, i) > 0)
      line_is_open = lua_tostring(L, i)[lua_rawlen(L, i) - 1] != '\n';
  }
}

// Runs the function that was replaced in this same frame, so that its errors read as ever.
static int call_original(lua_State *L) {
  return lua_tocfunction(L, lua_upvalueindex(1))(L);
}

// A pipe may lead to the terminal too, as in `egflow run.lua | tee log`.
static int erase_and_print(lua_State *L) {
  status_line_erase();
  if (output_is_terminal) line_is_open = false;
  return call_original(L);
}

static int erase_and_execute(lua_State *L) {
  status_line_erase();
  return call_original(L);
}

static int erase_and_write(lua_State *L) {
  lua_getfield(L, LUA_REGISTRYINDEX, "_IO_output");  // the file that io.output() gives
  const bool visible = reaches_terminal(L, -1);
  lua_pop(L, 1);
  if (visible) before_writing(L, 1);
  return call_original(L);
}

static int erase_and_write_to_file(lua_State *L) {
  if (reaches_terminal(L, 1)) before_writing(L, 2);
  return call_original(L);
}

// Replaces a function of the table on top of the stack, and pops the table.
static void intercept(lua_State *L, const char *name, lua_CFunction replacement) {
  lua_getfield(L, -1, name);
  lua_pushcclosure(L, replacement, 1);
  lua_setfield(L, -2, name);
  lua_pop(L, 1);
}

static void become_worker(void) {
  is_worker = true;
  drawn = false;
}

void status_line_install(lua_State *L) {
  const char *terminal = getenv("TERM");
  available = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
  if (!available) return;
  output_is_terminal = isatty(STDOUT_FILENO);
  pthread_atfork(NULL, NULL, become_worker);
  lua_pushglobaltable(L);
  intercept(L, "print", erase_and_print);
  lua_getglobal(L, "os");
  intercept(L, "execute", erase_and_execute);
  lua_getglobal(L, "io");
  intercept(L, "write", erase_and_write);
  luaL_getmetatable(L, LUA_FILEHANDLE);
  lua_getfield(L, -1, "__index");
  intercept(L, "write", erase_and_write_to_file);
  lua_pop(L, 1);
}
