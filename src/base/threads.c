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

double threads_sum(size_t count, size_t grain, RangeSum *sum_range, const void *context) {
  double sums[THREADS_MAX], total = 0;
  const size_t wanted = count / grain / 2 * 2, shares = wanted < THREADS_MAX ? wanted : THREADS_MAX;
  if (shares == 0) return sum_range(context, 0, count);
#pragma omp parallel for
  for (size_t k = 0; k < shares; k++)
    sums[k] = sum_range(context, count * k / shares, count * (k + 1) / shares);
  for (size_t k = 0; k < shares; k++) total += sums[k];
  return total;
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
