#include "bind/blas_room.h"

#include <cblas.h>
#include <stdbool.h>
#include <sys/mman.h>

#include "base/threads.h"
#include "bind/bind.h"

enum { WORKSPACE_MB = 135, STACK_MB = 9 };

static bool has_room(int megabytes) {
  const size_t bytes = (size_t)megabytes * 1000000;
  void *block = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (block == MAP_FAILED) return false;
  munmap(block, bytes);
  return true;
}

void blas_room_claim(lua_State *L) {
  static bool claimed;
  if (claimed) return;
  const int megabytes = WORKSPACE_MB + (threads_count() - 1) * STACK_MB;
  if (!has_room(megabytes))
    bind_fail(L, "out of memory: the solvers need %d MB more address space; raise `ulimit -v`",
              megabytes);
  double one = 1, x = 1;  // the smallest call that takes the workspace, which OpenBLAS then keeps
  cblas_dtbsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, 1, 0, &one, 1, &x, 1);
#pragma omp parallel  // starts OpenMP's threads, which ends the process if it fails later
#pragma omp single
  claimed = true;
}

void blas_room_for_threads(lua_State *L, int count) {
  static int started;
  if (started < threads_count()) started = threads_count();
  const int megabytes = (count - started) * (WORKSPACE_MB + 2 * STACK_MB);  // one in each pool
  if (megabytes > 0 && !has_room(megabytes))
    bind_fail(L,
              "out of memory: %d threads need %d MB more address space; use fewer, or raise "
              "`ulimit -v`",
              count, megabytes);
}
