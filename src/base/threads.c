#include "base/threads.h"

#include <cblas.h>
#include <omp.h>

void threads_set(int count) {
  omp_set_num_threads(count);
  openblas_set_num_threads(count);
}

int threads_count(void) {
  return omp_get_max_threads();
}

int threads_index(void) {
  return omp_get_thread_num();
}

// OpenBLAS does the same for its own threads, in a fork handler.
void threads_prepare_fork(void) {
  omp_pause_resource_all(omp_pause_hard);
}

// An OpenBLAS that is built on OpenMP shares its pool, and needs its parallel regions.
void threads_lend_to_blas(void) {
  if (openblas_get_parallel() != OPENBLAS_OPENMP) omp_set_max_active_levels(0);
}

void threads_take_back(void) {
  omp_set_max_active_levels(1);
}
