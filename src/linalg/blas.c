#include "linalg/blas.h"

#include <lapack.h>
#include <stdbool.h>
#include <sys/mman.h>

enum { BUFFER_BYTES = 136 << 20 };  // a little more than the buffer on x86-64, the largest

Status blas_prepare(void) {
  static bool prepared;
  if (prepared) return STATUS_OK;
  void *trial =
      mmap(NULL, BUFFER_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED)
    return FAIL(STATUS_NO_MEMORY,
                "out of memory: OpenBLAS needs %.0f MB of address space; raise "
                "`ulimit -v`",
                BUFFER_BYTES / 1e6);
  munmap(trial, BUFFER_BYTES);
  const lapack_int size = 1;
  lapack_int info;
  LAPACK_dpotrf("L", &size, (double[]){1}, &size, &info);
  prepared = true;
  return STATUS_OK;
}
