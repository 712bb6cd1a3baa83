#include "bind/termination.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "base/report.h"
#include "bind/bind.h"
#include "bind/status_line.h"

#define GUARD "termination guard"

typedef struct {
  pid_t owner;  // 0 once it is closed
} Guard;

static int guard_count;
static atomic_bool requested;

static void on_termination(int number) {
  (void)number;
  requested = true;
  cancel_set(true);
}

// A forked worker has nothing to save for its parent.
static void drop_guards(void) {
  if (guard_count > 0) signal(SIGTERM, SIG_DFL);
  guard_count = 0;
}

static int close_guard(lua_State *L) {
  Guard *guard = luaL_checkudata(L, 1, GUARD);
  const bool counted = guard->owner == getpid();
  guard->owner = 0;
  if (!counted || --guard_count > 0) return 0;
  signal(SIGTERM, SIG_DFL);
  if (!requested) return 0;
  status_line_erase();
  fflush(NULL);
  raise(SIGTERM);
  _exit(128 + SIGTERM);  // a container's first process cannot be killed so
}

static int defer_termination(lua_State *L) {
  Guard *guard = lua_newuserdatauv(L, sizeof(Guard), 0);
  guard->owner = getpid();
  luaL_setmetatable(L, GUARD);
  guard_count++;
  sigaction(SIGTERM, &(struct sigaction){.sa_handler = on_termination, .sa_flags = SA_RESTART},
            NULL);
  return 1;
}

static int terminating(lua_State *L) {
  lua_pushboolean(L, requested);
  return 1;
}

void termination_add_functions(lua_State *L) {
  static const luaL_Reg lifetime[] = {
      {"__close", close_guard}, {"__gc", close_guard}, {NULL, NULL}};
  static const luaL_Reg functions[] = {
      {"defer_termination", defer_termination}, {"terminating", terminating}, {NULL, NULL}};
  if (luaL_newmetatable(L, GUARD)) pthread_atfork(NULL, NULL, drop_guards);
  luaL_setfuncs(L, lifetime, 0);
  lua_pop(L, 1);
  luaL_setfuncs(L, functions, 0);
}
