#include "linalg/array.h"

#include "base/threads.h"

void array_add_scaled(size_t size, double a, const double *x, double *y) {
  array_combine(size, a, x, 1, y, y);
}

VECTORISED static void combine_range(size_t begin, size_t end, double a, const double *x, double b,
                                     const double *y, double *z) {
#pragma omp simd
  for (size_t i = begin; i < end; i++) z[i] = a * x[i] + b * y[i];
}

// The pieces do not depend on the number of threads, so neither does the rounding.
void array_combine(size_t size, double a, const double *x, double b, const double *y, double *z) {
  enum { PIECE = 2048 };
  if (size <= ARRAY_PARALLEL_SIZE) {
    combine_range(0, size, a, x, b, y, z);
    return;
  }
#pragma omp parallel for
  for (size_t first = 0; first < size; first += PIECE)
    combine_range(first, size - first < PIECE ? size : first + PIECE, a, x, b, y, z);
}

// `context` points to the three arrays: weights, x and y.
VECTORISED static double sum_products(const void *context, size_t begin, size_t end) {
  const double *const *arrays = context;
  const double *weights = arrays[0], *x = arrays[1], *y = arrays[2];
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = begin; i < end; i++) sum += weights[i] * x[i] * y[i];
  return sum;
}

double array_weighted_dot(size_t size, const double *weights, const double *x, const double *y) {
  return threads_sum(size, ARRAY_PARALLEL_SIZE / 2, sum_products,
                     (const double *[]){weights, x, y});
}

VECTORISED static double sum_pairs(const void *context, size_t begin, size_t end) {
  const double *const *arrays = context;
  const double *x = arrays[0], *y = arrays[1];
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = begin; i < end; i++) sum += x[i] * y[i];
  return sum;
}

double array_dot(size_t size, const double *x, const double *y) {
  return threads_sum(size, ARRAY_PARALLEL_SIZE / 2, sum_pairs, (const double *[]){x, y});
}
