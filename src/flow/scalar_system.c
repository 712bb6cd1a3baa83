#include "flow/scalar_system.h"

#include "base/object.h"
#include "base/report.h"
#include "flow/scalar_factor.h"
#include "linalg/array.h"
#include "linalg/gmres.h"

enum {
  FACTOR_COST = 40,  // in iterations
  MOST_WASTE = 6 * FACTOR_COST,
  CYCLE = 20,  // iterations, after which an old factor is given up
  CYCLES = 6,
};

// Residuals, relative to the terms of their rows: the one to aim for, and the one to accept.
static const double ROUNDING = 4e-16, ACCEPTABLE = 1e-11;

// From a guess this close, a step's correction is too small to bring any rounding of its own.
static const double CLOSE = 1e-3;

// A factor that lacks the jumps is the cheaper one while it takes at most this many iterations for
// a shortcut, and cuts the residual to this fraction in a cycle.
static const double USUAL_ITERATIONS = 3.5, USUAL_CYCLE = 1e-4;

typedef struct {
  double inertia;
  bool holds_jumps;
  bool is_worn;      // or missing
  bool has_weighed;  // the residual's weights are from it
  long solves, iterations;
} FactorAge;

struct ScalarSystem {
  ScalarOperator op;
  size_t size;           // of all the scalars together
  FreeNodes free_nodes;  // of the first
  double *measures;      // the weights of the values' norm: 1 / size² on the free rows
  double *weights;       // and of the residual's: 1 / (the size of the row's terms)² on those
  double *residual;
  Gmres *gmres;
  ScalarFactor *factor;
  FactorAge age;
  int iterations;    // of this solve, with the present factor
  double waste;      // the recent iterations beyond the usual, for lack of the jumps
  bool wants_jumps;  // even with shortcuts
};

Status scalar_system_create(const ScalarOperator *op, SolverOptions solver, ScalarSystem **result) {
  OWNED ScalarSystem *system = OBJECT(ScalarSystem);
  if (!system) return STATUS_NO_MEMORY;
  const size_t size = (size_t)op->count * op->space->size;
  *system = (ScalarSystem){.op = *op,
                           .size = size,
                           .measures = ARRAY(system, double, size),
                           .weights = ARRAY(system, double, size),
                           .residual = ARRAY(system, double, size),
                           .age.is_worn = true};
  OWNED Gmres *gmres = NULL;
  OWNED ScalarFactor *factor = NULL;
  TRY(free_nodes_make(system, op->space, op->is_fixed, &system->free_nodes));
  TRY(gmres_create(size, &gmres));
  TRY(scalar_factor_create(&system->op, solver, &factor));
  system->gmres = object_hold(system, gmres);
  system->factor = object_hold(system, factor);
  TRY(object_status(system));
  *result = object_retain(system);
  return STATUS_OK;
}

static void apply(void *context, const double *x, double *y) {
  scalar_operator_apply(&((const ScalarSystem *)context)->op, x, y);
}

static Status precondition(void *context, const double *r, double *z) {
  ScalarSystem *system = context;
  system->iterations++;
  TRY(scalar_factor_solve(system->factor, r, z));
  return cancel_check();
}

static Status renew_factor(ScalarSystem *system, const ScalarProblem *problem) {
  const bool holds_jumps =
      scalar_operator_has_jumps(&system->op) && (system->wants_jumps || !problem->takes_shortcuts);
  system->age.is_worn = true;
  TRY(scalar_factor_renew(system->factor, problem->is_step, holds_jumps));
  if (problem->takes_shortcuts) scalar_factor_round(system->factor);
  system->age = (FactorAge){system->op.forms[0].transport.inertia, .holds_jumps = holds_jumps};
  system->iterations = 0;
  return STATUS_OK;
}

static bool is_shortcut(const ScalarProblem *problem) {
  return problem->takes_shortcuts && problem->leeway > 0;
}

static bool lacks_jumps(const ScalarSystem *system) {
  return scalar_operator_has_jumps(&system->op) && !system->age.holds_jumps;
}

// A new factor pays once a solve costs more than the mean of all, with the factor's own cost. One
// that was poor from its second solve on would never seem so, and so none may waste more than a few
// costs.
static void note_wear(ScalarSystem *system, const ScalarProblem *problem) {
  FactorAge *age = &system->age;
  age->iterations += system->iterations;
  age->is_worn = system->iterations * ++age->solves > FACTOR_COST + age->iterations ||
                 age->iterations - age->solves > MOST_WASTE;
  if (!is_shortcut(problem) || !lacks_jumps(system)) return;
  system->waste = fmax(0, system->waste + system->iterations - USUAL_ITERATIONS);
  if (system->waste > 2 * FACTOR_COST) age->is_worn = system->wants_jumps = true;
}

static void weigh(ScalarSystem *system, const double *sizes) {
  const ScalarSpace *space = system->op.space;
  for (size_t row = 0; row < system->size; row++) {
    const double terms = scalar_factor_row_size(system->factor, row, sizes);
    const double size = sizes ? sizes[row / space->size] : 1;
    const bool is_free = !system->op.is_fixed[row];
    system->weights[row] = is_free && terms > 0 ? 1 / (terms * terms) : 0;
    system->measures[row] = is_free / (size * size);
  }
  system->age.has_weighed = true;
}

// Gives the residual's norm.
static double find_residual(ScalarSystem *system, const double *right, const double *values) {
  double *residual = system->residual;
  scalar_operator_apply(&system->op, values, residual);
  array_combine(system->size, 1, right, -1, residual, residual);
  return sqrt(array_weighted_dot(system->size, system->weights, residual, residual));
}

static double scale_of(const ScalarSystem *system, const double *right, const double *values) {
  return sqrt(array_weighted_dot(system->size, system->measures, values, values) +
              array_weighted_dot(system->size, system->weights, right, right));
}

// Whether to make a new factor, after a whole cycle has cut the residual only to that fraction.
static bool gives_up(ScalarSystem *system, double fraction) {
  if (system->age.solves > 0) return true;
  if (!lacks_jumps(system) || fraction < USUAL_CYCLE) return false;
  return system->wants_jumps = true;
}

static Status iterate(ScalarSystem *system, const ScalarProblem *problem, double *values) {
  const LinearProblem linear = {system, apply, precondition, system->weights, false, NULL};
  double norm = find_residual(system, problem->right, values);
  double scale = scale_of(system, problem->right, values);
  // The second term is for a solution that is zero, and so has no scale of its own.
  const double allowed = fmax(problem->leeway * norm, ROUNDING * ACCEPTABLE * scale);
  for (int cycle = 0; cycle < CYCLES && norm > fmax(allowed, ROUNDING * scale); cycle++) {
    const int started = system->iterations;
    const double before = norm;
    const double target = fmax(allowed, ROUNDING * fmax(scale, norm));
    TRY(gmres_improve(system->gmres, &linear, system->residual, target, CYCLE, values));
    if ((is_shortcut(problem) || (problem->is_step && norm < CLOSE * scale)) &&
        gmres_recall_residual(system->gmres, target, system->residual))
      return STATUS_OK;
    norm = find_residual(system, problem->right, values);
    scale = scale_of(system, problem->right, values);
    if (system->iterations - started == CYCLE && gives_up(system, norm / before))
      TRY(renew_factor(system, problem));
    else if (norm < ACCEPTABLE * scale && (norm < 8 * ROUNDING * scale || norm > before / 2))
      break;
  }
  if (norm <= fmax(allowed, ACCEPTABLE * scale) && isfinite(scale)) return STATUS_OK;
  return FAIL(STATUS_NOT_CONVERGED, "the linear solve stalled");
}

// Adds the constant to the free values that makes their residuals sum to zero, and gives it.
// `response` gets what a constant of 1 takes from the residual.
static double balance(const ScalarSystem *system, double *values, double *response) {
  const size_t size = system->size;
  const double *is_free = system->free_nodes.indicator;
  scalar_form_apply_to_free(&system->op.forms[0], &system->free_nodes, response);
  const double shift =
      array_dot(size, is_free, system->residual) / array_dot(size, is_free, response);
  if (!isfinite(shift)) return 0;
  array_add_scaled(size, shift, is_free, values);
  return shift;
}

Status scalar_system_solve(ScalarSystem *system, const ScalarProblem *problem, double *values,
                           double *reaction) {
  const double inertia = system->op.forms[0].transport.inertia;
  FactorAge *age = &system->age;
  system->iterations = 0;
  if (age->is_worn || inertia > 2 * age->inertia || inertia < age->inertia / 2)
    TRY(renew_factor(system, problem));
  if (!age->has_weighed || problem->sizes) weigh(system, problem->sizes);
  const Status status = iterate(system, problem, values);
  note_wear(system, problem);
  age->is_worn |= status != STATUS_OK;
  TRY(status);
  const double shift = is_shortcut(problem) ? balance(system, values, reaction) : 0;
  array_combine(system->size, -1, system->residual, shift, shift != 0 ? reaction : system->residual,
                reaction);
  return STATUS_OK;
}
