#include "bind/blas_room.h"

#include <stdbool.h>
#include <sys/mman.h>

#include "base/threads.h"
#include "bind/bind.h"
#include "linalg/blas.h"

enum { WORKSPACE_MB = 135, STACK_MB = 9 };

static void require_room(lua_State *L, int threads, int megabytes) {
  if (megabytes <= 0) return;
  const size_t bytes = (size_t)megabytes * 1000000;
  void *block = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (block == MAP_FAILED)
    bind_fail(L, "out of memory: %d threads need %d MB more; use fewer, or raise `ulimit -v`",
              threads, megabytes);
  munmap(block, bytes);
}

void blas_room_claim(lua_State *L) {
  static bool claimed;
  if (claimed) return;
  bind_try(L, blas_prepare());
  require_room(L, threads_count(), (threads_count() - 1) * STACK_MB);
#pragma omp parallel  // starts OpenMP's threads, which ends the process if it fails later
#pragma omp single
  claimed = true;
}

void blas_room_for_threads(lua_State *L, int count) {
  static int started;
  if (started < threads_count()) started = threads_count();
  require_room(L, count, (count - started) * (WORKSPACE_MB + 2 * STACK_MB));  // in two pools
}
