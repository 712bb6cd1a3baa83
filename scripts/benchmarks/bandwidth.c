// Prints the bytes per second at which all threads together read an array far larger than the
// caches: the best of several passes, each thread on eight streams as in a supernodal solve.
#include <math.h>
#include <stdio.h>

#include "base/object.h"
#include "base/report.h"
#include "base/threads.h"

enum { STREAMS = 8, STREAM_SIZE = 1 << 17, BLOCKS = 128, PASSES = 10 };

VECTORISED static double sum_block(const double *block) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < STREAM_SIZE; i++) {
    double across = 0;
    for (int k = 0; k < STREAMS; k++) across += block[k * (STREAM_SIZE + 72) + i];
    sum += across;
  }
  return sum;
}

int main(void) {
  SCRATCH(scratch);
  const size_t block = (size_t)STREAMS * (STREAM_SIZE + 72);  // streams must not share cache sets
  double *values = ARRAY(scratch, double, BLOCKS *block);
  if (!values) return 1;
#pragma omp parallel for
  for (size_t i = 0; i < BLOCKS * block; i++) values[i] = 1;
  double best = INFINITY, count = 0;
  for (int pass = 0; pass < PASSES; pass++) {
    const double start = clock_seconds();
    count = 0;
#pragma omp parallel for reduction(+ : count)
    for (int b = 0; b < BLOCKS; b++) count += sum_block(values + b * block);
    best = fmin(best, clock_seconds() - start);
  }
  printf("%.4g\n", count * sizeof(double) / best);
  return 0;
}
