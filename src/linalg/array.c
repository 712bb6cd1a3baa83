#include "linalg/array.h"

void array_add_scaled(size_t size, double a, const double *x, double *y) {
  array_combine(size, a, x, 1, y, y);
}

void array_combine(size_t size, double a, const double *x, double b, const double *y, double *z) {
#pragma omp parallel for simd if (parallel : size > ARRAY_PARALLEL_SIZE)
  for (size_t i = 0; i < size; i++) z[i] = a * x[i] + b * y[i];
}

double array_weighted_dot(size_t size, const double *weights, const double *x, const double *y) {
  double sum = 0;
#pragma omp parallel for simd reduction(+ : sum) if (parallel : size > ARRAY_PARALLEL_SIZE)
  for (size_t i = 0; i < size; i++) sum += weights[i] * x[i] * y[i];
  return sum;
}
