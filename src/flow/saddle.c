#include "flow/saddle.h"

#include <float.h>
#include <string.h>

#include "base/object.h"
#include "base/report.h"
#include "linalg/array.h"
#include "linalg/gmres.h"

// Residuals are judged against the size of the terms that make them up. The viscous and inertial
// terms are met to VELOCITY_TOLERANCE. The load, the pressure and the constraint are met to
// rounding: that is what makes the velocity solenoidal and free of the pressure.
static const double VELOCITY_TOLERANCE = 1e-13, ROUNDING = 8 * DBL_EPSILON;
static const double USUAL_ASPECT = 10;
static const double STALL_ALLOWANCE =
    100;                             // times the tolerance, where rounding stops all progress
static const double GOOD_GAIN = 50;  // of a plain sweep

struct Saddle {
  const Constraint *constraint;
  const Space *space;
  size_t size;  // of a pair
  const Sparse *matrix;
  const Border *border;
  Sweep *sweep;
  int sweeps;
  double velocity_tolerance;
  double *diagonal;
  double *residual_weights;  // 1 / diag K in free rows, then W⁻¹
  // Σ weights x² over the velocity estimates ‖|B| |v|‖², and over the pressure ‖|Bᵀ| |p|‖².
  double *term_weights;
  double *gmres_weights, *residual, *correction, *part_work;
  Gmres *gmres;
};

// weights[i] = Σ_j A_ij² inner[j]
static void sum_squares(const Sparse *matrix, const double *inner, double *weights) {
  const Pattern *pattern = matrix->pattern;
#pragma omp parallel for if (pattern->rows > ARRAY_PARALLEL_SIZE)
  for (int row = 0; row < pattern->rows; row++) {
    double sum = 0;
    for (int64_t at = pattern->starts[row]; at < pattern->starts[row + 1]; at++)
      sum += matrix->values[at] * matrix->values[at] * inner[pattern->indices[at]];
    weights[row] = sum;
  }
}

// On stretched cells a residual hides an error that is larger by their aspect ratio.
static double velocity_tolerance(const Mesh *mesh) {
  double aspect = USUAL_ASPECT;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    aspect = fmax(aspect, cell_longest_edge(mesh, cell) / cell_least_height(mesh, cell));
  return fmax(ROUNDING, VELOCITY_TOLERANCE * USUAL_ASPECT / aspect);
}

Status saddle_create(const Constraint *constraint, Saddle **result) {
  const Space *space = constraint->space;
  const size_t size = (size_t)space->extended_size + space->mesh->cell_count;
  OWNED Gmres *gmres = NULL;
  TRY(gmres_create(size, &gmres));
  OWNED Saddle *saddle = OBJECT(Saddle);
  if (!saddle) return STATUS_NO_MEMORY;
  *saddle = (Saddle){.constraint = object_hold(saddle, constraint),
                     .space = space,
                     .size = size,
                     .velocity_tolerance = velocity_tolerance(space->mesh),
                     .diagonal = ARRAY(saddle, double, space->extended_size),
                     .residual_weights = ARRAY(saddle, double, size),
                     .term_weights = ARRAY(saddle, double, size),
                     .gmres_weights = ARRAY(saddle, double, size),
                     .residual = ARRAY(saddle, double, size),
                     .correction = ARRAY(saddle, double, size),
                     .part_work = ARRAY(saddle, double, space->mesh->part_count),
                     .gmres = object_hold(saddle, gmres)};
  TRY(object_status(saddle));
  double *inverse_volumes = saddle->residual_weights + space->extended_size;
  for (int cell = 0; cell < space->mesh->cell_count; cell++)
    inverse_volumes[cell] = 1 / space->mesh->volumes[cell];
  sum_squares(constraint->gradient, inverse_volumes, saddle->term_weights);
  *result = object_retain(saddle);
  return STATUS_OK;
}

void saddle_set_matrix(Saddle *saddle, const Sparse *matrix, const Sparse *stokes,
                       const Border *border) {
  const Space *space = saddle->space;
  const Pattern *pattern = matrix->pattern;
  saddle->matrix = matrix;
  saddle->border = border;
#pragma omp parallel for if (pattern->rows > ARRAY_PARALLEL_SIZE)
  for (int row = 0; row < pattern->rows; row++) {
    int64_t at = pattern->starts[row];
    while (pattern->indices[at] != row) at++;
    saddle->diagonal[row] = fmax(fabs(matrix->values[at]), fabs(stokes->values[at]));
    saddle->residual_weights[row] = space->is_fixed[row] ? 0 : 1 / saddle->diagonal[row];
  }
  sum_squares(saddle->constraint->divergence, saddle->residual_weights,
              saddle->term_weights + space->extended_size);
  for (int part = 0; part < border->count; part++)
    saddle->residual_weights[border->pins[part]] = 1 / fabs(border_null_energy(border, part));
}

const double *saddle_velocity_weights(const Saddle *saddle) {
  return saddle->diagonal;
}

// y = (K v − Bᵀp, B v), with kᵀK v in the pins' rows.
static void multiply(Saddle *saddle, const double *pair, double *y) {
  const Sparse *matrix = saddle->matrix, *gradient = saddle->constraint->gradient;
  const int size = saddle->space->extended_size;
#pragma omp parallel for schedule(dynamic, 1024) if (size > ARRAY_PARALLEL_SIZE / 8)
  for (int row = 0; row < size; row++)
    y[row] = sparse_row_dot(matrix, row, pair) - sparse_row_dot(gradient, row, pair + size);
  sparse_multiply(saddle->constraint->divergence, pair, y + size);
  for (int part = 0; part < saddle->border->count; part++)
    y[saddle->border->pins[part]] = sparse_row_dot(saddle->border->rows, part, pair);
}

// Drops what no correction can change: the fixed rows, and a closed part's mean divergence.
static void restrict_rows(Saddle *saddle, double *pair) {
  const Space *space = saddle->space;
  for (int i = 0; i < space->fixed_count; i++) pair[space->fixed[i]] = 0;
  space_centre_integrals(space, pair + space->extended_size, saddle->part_work);
}

static void find_residual(Saddle *saddle, const SaddleProblem *problem) {
  const Space *space = saddle->space;
  const Border *border = saddle->border;
  double *residual = saddle->residual;
  multiply(saddle, problem->solution, residual);
  for (int part = 0; part < border->count; part++)
    saddle->part_work[part] = residual[border->pins[part]];
  array_combine(saddle->size, 1, problem->right, -1, residual, residual);
  for (int part = 0; part < border->count; part++)
    residual[border->pins[part]] =
        (problem->null_load ? 0 : border_null_dot(border, part, problem->right)) -
        saddle->part_work[part];
  for (int i = 0; i < space->fixed_count && space->fixed[i] < space->size; i++)
    problem->reaction[space->fixed[i]] = residual[space->fixed[i]];
  restrict_rows(saddle, residual);
}

typedef struct {
  double momentum, relative_momentum;  // the residual's norm
  double momentum_tolerance, constraint_tolerance;
  double excess;  // of the two residuals over their tolerances: 1 or less will do
} Verdict;

static double norm(size_t size, const double *weights, const double *x) {
  return sqrt(array_weighted_dot(size, weights, x, x));
}

static Verdict judge(const Saddle *saddle, const double *solution, double load) {
  const Mesh *mesh = saddle->space->mesh;
  const size_t size = saddle->space->extended_size, cells = mesh->cell_count;
  const double *pressure = solution + size, tiny = sqrt(DBL_MIN);
  const double velocity_terms = norm(size, saddle->diagonal, solution);
  const double other_terms = load + norm(cells, saddle->term_weights + size, pressure);
  // A change of p by its rounding moves div U by that over γ, even in a fluid at rest.
  const double flux_terms = norm(size, saddle->term_weights, solution) +
                            norm(cells, mesh->volumes, pressure) / saddle->sweep->gamma;
  Verdict verdict = {.momentum = norm(size, saddle->residual_weights, saddle->residual),
                     .momentum_tolerance = saddle->velocity_tolerance * velocity_terms +
                                           ROUNDING * other_terms + tiny,
                     .constraint_tolerance = ROUNDING * flux_terms + tiny};
  const double constraint = norm(cells, saddle->residual_weights + size, saddle->residual + size);
  verdict.relative_momentum = verdict.momentum / (velocity_terms + other_terms + tiny);
  verdict.excess = hypot(verdict.momentum / verdict.momentum_tolerance,
                         constraint / verdict.constraint_tolerance);
  if (!isfinite(verdict.momentum_tolerance + verdict.constraint_tolerance)) verdict.excess = NAN;
  return verdict;
}

static void apply(void *context, const double *x, double *y) {
  multiply(context, x, y);
  restrict_rows(context, y);
}

static Status precondition(void *context, const double *residual, double *correction) {
  Saddle *saddle = context;
  TRY(cancel_check());
  saddle->sweeps++;
  return sweep_apply(saddle->sweep, residual, correction);
}

static Status sweep_plainly(Saddle *saddle, double *solution) {
  TRY(precondition(saddle, saddle->residual, saddle->correction));
  array_add_scaled(saddle->size, 1, saddle->correction, solution);
  return STATUS_OK;
}

// Minimises the excess, scaled by the momentum's tolerance.
static Status sweep_with_gmres(Saddle *saddle, const Verdict *verdict, int limit,
                               double *solution) {
  const size_t size = saddle->space->extended_size;
  const double ratio = verdict->momentum_tolerance / verdict->constraint_tolerance;
  memcpy(saddle->gmres_weights, saddle->residual_weights, size * sizeof(double));
  for (size_t i = size; i < saddle->size; i++)
    saddle->gmres_weights[i] = ratio * ratio * saddle->residual_weights[i];
  const LinearProblem problem = {saddle, apply, precondition, saddle->gmres_weights};
  return gmres_improve(saddle->gmres, &problem, saddle->residual, verdict->momentum_tolerance / 2,
                       limit, solution);
}

// The load's norm, in which the pins' rows have no part.
static double measure_load(Saddle *saddle, const double *right) {
  const size_t size = saddle->space->extended_size;
  memcpy(saddle->correction, right, size * sizeof(double));
  for (int part = 0; part < saddle->border->count; part++)
    saddle->correction[saddle->border->pins[part]] = 0;
  return norm(size, saddle->residual_weights, saddle->correction);
}

Status saddle_solve(Saddle *saddle, Sweep *sweep, const SaddleProblem *problem, int limit,
                    SolveReport *report) {
  saddle->sweep = sweep;
  saddle->sweeps = 0;
  const double load = measure_load(saddle, problem->right);
  find_residual(saddle, problem);
  Verdict verdict = judge(saddle, problem->solution, load);
  *report =
      (SolveReport){.first_residual = verdict.relative_momentum, .first_excess = verdict.excess};
  // Always one sweep: a guess may hide a smooth error behind a small residual.
  for (bool plain = true;;) {
    const double before = verdict.excess;
    TRY(plain ? sweep_plainly(saddle, problem->solution)
              : sweep_with_gmres(saddle, &verdict, limit - saddle->sweeps, problem->solution));
    find_residual(saddle, problem);
    verdict = judge(saddle, problem->solution, load);
    report->sweeps = saddle->sweeps;
    report->residual = verdict.relative_momentum;
    if (!isfinite(verdict.excess)) return FAIL(STATUS_NOT_CONVERGED, "the solution is not finite");
    const bool stalled = !plain && verdict.excess > before / 2;
    if (verdict.excess <= (stalled ? STALL_ALLOWANCE : 1)) break;
    if (saddle->sweeps >= limit || (stalled && verdict.excess >= before))
      return FAIL(STATUS_NOT_CONVERGED,
                  "the linear solve did not converge: after %d sweeps its residual is %.2g times "
                  "the tolerance",
                  saddle->sweeps, verdict.excess);
    plain &= verdict.excess * GOOD_GAIN < before;
  }
  space_centre_pressure(saddle->space, problem->solution + saddle->space->extended_size,
                        saddle->part_work);
  return STATUS_OK;
}
