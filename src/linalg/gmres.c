#include "linalg/gmres.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/object.h"
#include "base/threads.h"
#include "linalg/array.h"

// A vector is cut into CHUNKS, whatever the number of threads, and those into pieces that stay in
// the cache.
enum { CHUNKS = 32, PIECE = 1024 };

struct Gmres {
  size_t size;
  int steps;                            // of the last cycle
  double *basis[GMRES_MAX_STEPS + 1];   // orthonormal
  double *directions[GMRES_MAX_STEPS];  // the preconditioned basis
  // The Hessenberg matrix by columns, made triangular by Givens rotations, and its right side.
  double *columns[GMRES_MAX_STEPS];
  double cosines[GMRES_MAX_STEPS], sines[GMRES_MAX_STEPS];
  double right[GMRES_MAX_STEPS + 1];
  double (*partial_sums)[GMRES_MAX_STEPS];  // by chunk; made for the first gradual problem
};

Status gmres_create(size_t size, Gmres **result) {
  if (!(*result = OBJECT(Gmres))) return STATUS_NO_MEMORY;
  (*result)->size = size;
  return STATUS_OK;
}

bool gmres_has_room(const Gmres *gmres, int steps) {
  if (steps > GMRES_MAX_STEPS) return false;
  double vectors = 0;
  for (int j = 0; j < steps; j++) vectors += gmres->directions[j] ? 0 : 2;
  return memory_require(2 * vectors * sizeof(double) * (double)gmres->size, "GMRES", "") ==
         STATUS_OK;
}

static Status provide(Gmres *gmres, double **vector) {
  if (!*vector) *vector = ARRAY(gmres, double, gmres->size);
  return *vector ? STATUS_OK : STATUS_NO_MEMORY;
}

static double dot(const Gmres *gmres, const LinearProblem *problem, const double *x,
                  const double *y) {
  return halo_sum(problem->halo, array_weighted_dot(gmres->size, problem->weights, x, y));
}

// Sets `unit` to x / ‖x‖, unless that is zero, and returns ‖x‖.
static double normalise(const Gmres *gmres, const LinearProblem *problem, const double *x,
                        double *unit) {
  const double norm = sqrt(dot(gmres, problem, x, x));
  if (norm > 0) array_combine(gmres->size, 1 / norm, x, 0, x, unit);
  return norm;
}

// The products of `next` with the first `count` of the basis, over one chunk.
VECTORISED static void project_chunk(Gmres *gmres, int chunk, int count, const double *weights,
                                     const double *next) {
  const size_t end = gmres->size * (chunk + 1) / CHUNKS;
  double *sums = gmres->partial_sums[chunk], weighted[PIECE];
  memset(sums, 0, count * sizeof(double));
  for (size_t first = gmres->size * chunk / CHUNKS; first < end; first += PIECE) {
    const size_t length = end - first < PIECE ? end - first : PIECE;
    for (size_t k = 0; k < length; k++) weighted[k] = weights[first + k] * next[first + k];
    for (int i = 0; i < count; i++) {
      const double *vector = gmres->basis[i] + first;
      double sum = 0;
#pragma omp simd reduction(+ : sum)
      for (size_t k = 0; k < length; k++) sum += vector[k] * weighted[k];
      sums[i] += sum;
    }
  }
}

VECTORISED static void subtract_piece(const Gmres *gmres, size_t first, int count,
                                      const double *amounts, double *restrict next) {
  const size_t end = first + PIECE < gmres->size ? first + PIECE : gmres->size;
  for (int i = 0; i < count; i++) {
    const double *vector = gmres->basis[i];
    for (size_t k = first; k < end; k++) next[k] -= amounts[i] * vector[k];
  }
}

static Status orthogonalise_at_once(Gmres *gmres, const LinearProblem *problem, int count,
                                    double *next, double *column) {
  if (!gmres->partial_sums)
    gmres->partial_sums = object_array(gmres, CHUNKS, sizeof *gmres->partial_sums);
  if (!gmres->partial_sums) return STATUS_NO_MEMORY;
#pragma omp parallel for if (gmres->size > ARRAY_PARALLEL_SIZE)
  for (int chunk = 0; chunk < CHUNKS; chunk++)
    project_chunk(gmres, chunk, count, problem->weights, next);
  for (int i = 0; i < count; i++) {
    column[i] = 0;
    for (int chunk = 0; chunk < CHUNKS; chunk++) column[i] += gmres->partial_sums[chunk][i];
  }
  halo_sum_each(problem->halo, count, column);
#pragma omp parallel for if (gmres->size > ARRAY_PARALLEL_SIZE)
  for (size_t first = 0; first < gmres->size; first += PIECE)
    subtract_piece(gmres, first, count, column, next);
  return STATUS_OK;
}

// Arnoldi's step j, by classical or modified Gram–Schmidt.
static Status extend_basis(Gmres *gmres, const LinearProblem *problem, int j) {
  TRY(provide(gmres, &gmres->directions[j]));
  TRY(provide(gmres, &gmres->basis[j + 1]));
  if (!gmres->columns[j]) gmres->columns[j] = ARRAY(gmres, double, j + 2);
  if (!gmres->columns[j]) return STATUS_NO_MEMORY;
  double *next = gmres->basis[j + 1], *column = gmres->columns[j];
  TRY(problem->precondition(problem->context, gmres->basis[j], gmres->directions[j]));
  problem->apply(problem->context, gmres->directions[j], next);
  if (problem->gradual) TRY(orthogonalise_at_once(gmres, problem, j + 1, next, column));
  for (int i = 0; i <= j && !problem->gradual; i++) {
    column[i] = dot(gmres, problem, gmres->basis[i], next);
    array_add_scaled(gmres->size, -column[i], gmres->basis[i], next);
  }
  column[j + 1] = normalise(gmres, problem, next, next);
  return STATUS_OK;
}

static void rotate(double cosine, double sine, double pair[2]) {
  const double first = cosine * pair[0] + sine * pair[1];
  pair[1] = cosine * pair[1] - sine * pair[0];
  pair[0] = first;
}

// Makes column j triangular. Gives 0 if it adds nothing to the others.
static int triangulate(Gmres *gmres, int j) {
  double *column = gmres->columns[j];
  for (int i = 0; i < j; i++) rotate(gmres->cosines[i], gmres->sines[i], column + i);
  const double length = hypot(column[j], column[j + 1]);
  if (!isnormal(length)) return 0;
  gmres->cosines[j] = column[j] / length;
  gmres->sines[j] = column[j + 1] / length;
  gmres->right[j + 1] = 0;
  rotate(gmres->cosines[j], gmres->sines[j], column + j);
  rotate(gmres->cosines[j], gmres->sines[j], gmres->right + j);
  return 1;
}

Status gmres_improve(Gmres *gmres, const LinearProblem *problem, const double *residual,
                     double target, int limit, double *x) {
  TRY(provide(gmres, &gmres->basis[0]));
  gmres->right[0] = normalise(gmres, problem, residual, gmres->basis[0]);
  int steps = 0;
  for (; steps < limit && steps < GMRES_MAX_STEPS && fabs(gmres->right[steps]) > target; steps++) {
    TRY(extend_basis(gmres, problem, steps));
    if (!triangulate(gmres, steps)) break;
  }
  gmres->steps = steps;
  for (int j = steps - 1; j >= 0; j--) {
    const double coefficient = gmres->right[j] / gmres->columns[j][j];
    for (int i = 0; i < j; i++) gmres->right[i] -= coefficient * gmres->columns[j][i];
    array_add_scaled(gmres->size, coefficient, gmres->directions[j], x);
  }
  return STATUS_OK;
}

// Undoing the rotations on the last entry of the right side gives the residual in the basis. After
// a sine of zero the last vector has no norm, though it may have entries whose weight is zero.
bool gmres_recall_residual(const Gmres *gmres, double target, double *residual) {
  const int steps = gmres->steps;
  double rest = gmres->right[steps];
  if (steps == 0 || !(fabs(rest) <= target) || gmres->sines[steps - 1] == 0) return false;
  const double *sum = gmres->basis[steps];
  double weight = gmres->cosines[steps - 1] * rest;
  for (int j = steps - 1; j >= 0; j--, sum = residual, weight = 1) {
    rest *= -gmres->sines[j];
    array_combine(gmres->size, weight, sum, j > 0 ? gmres->cosines[j - 1] * rest : rest,
                  gmres->basis[j], residual);
  }
  return true;
}
