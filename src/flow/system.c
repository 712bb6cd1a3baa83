#include "flow/system.h"

#include <float.h>
#include <string.h>

#include "base/object.h"
#include "base/report.h"

// Sweeps allowed with a factor of K itself, and with one of an earlier K.
enum { FRESH_LIMIT = 300, STALE_LIMIT = 60 };

// The greatest ratio between the σ of a step and of a factor that serves it: for a whole step, and
// for an odd one, after which the factor will be wanted again.
static const double NEAR_RATIO = 1.6, ODD_STEP_RATIO = 6;

struct System {
  const Space *space;
  bool convective;
  SolverOptions solver;
  Work *work;
  Constraint *constraint;
  Saddle *saddle;
  Sparse *mass;
  Representation mass_representation;
  Sparse *stokes, *matrix;  // one and the same without convection
  Border *border;           // NULL while `stokes` is out of date
  FormWeights assembled, factored;
  Sweep *sweep;
  long solves, sweeps;  // with this factor
  bool worn;            // it has slowed enough to be worth renewing
};

static void release_parts(void *object) {
  const System *system = object;
  const void *parts[] = {system->sweep, system->border, system->matrix,    system->stokes,
                         system->mass,  system->saddle, system->constraint};
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) object_release(parts[i]);
}

Status system_create(const Space *space, bool convective, SolverOptions solver, Work *work,
                     System **result) {
  OWNED FactorPlan *plan = NULL;  // first, since it refuses a factor that would not fit
  TRY(plan_for_space(space, convective, solver, work, &plan));
  const double start = clock_seconds();
  OWNED System *system = object_create(sizeof(System), release_parts);
  if (!system) return STATUS_NO_MEMORY;
  *system = (System){.space = space, .convective = convective, .solver = solver, .work = work};
  OWNED Pattern *pattern = NULL;
  TRY(convective ? convection_pattern(space, &pattern) : forms_pattern(space, &pattern));
  TRY(constraint_create(space, &system->constraint));
  TRY(saddle_create(system->constraint, &system->saddle));
  TRY(sparse_create(pattern, &system->stokes));
  if (convective)
    TRY(sparse_create(pattern, &system->matrix));
  else
    system->matrix = object_retain(system->stokes);
  work->assembly_seconds += clock_seconds() - start;
  *result = object_retain(system);
  return STATUS_OK;
}

static bool same_weights(FormWeights a, FormWeights b) {
  return a.mass == b.mass && a.viscous == b.viscous &&
         (a.mass == 0 || a.mass_representation == b.mass_representation);
}

static size_t value_bytes(const Sparse *matrix) {
  return sparse_entries(matrix) * sizeof(double);
}

static Status assemble(System *system, FormWeights weights, const Convection *convection) {
  const bool current = system->border && same_weights(weights, system->assembled);
  if (current && !system->convective) return STATUS_OK;
  const double start = clock_seconds();
  if (!current) {
    object_assign(&system->border, NULL);
    memset(system->stokes->values, 0, value_bytes(system->stokes));
    TRY(forms_add(system->space, weights, system->stokes));
    TRY(border_create(system->space, weights, &system->border));
    system->assembled = weights;
  }
  if (system->convective) {
    memcpy(system->matrix->values, system->stokes->values, value_bytes(system->stokes));
    if (convection->weight != 0) TRY(convection_add(system->space, convection, system->matrix));
  }
  saddle_set_matrix(system->saddle, system->matrix, system->stokes, system->border);
  system->work->assembly_seconds += clock_seconds() - start;
  return STATUS_OK;
}

static double greatest_speed(const Space *space, const Convection *convection) {
  double speed = 0;
  for (int v = 0; v < space->mesh->vertex_count && convection->weight != 0; v++)
    speed = fmax(speed, vec3_norm(space_vertex_value(space, convection->wind, v)));
  return convection->weight * speed;
}

// A sweep leaves a part of the error that is K's scale for the longest wave over γ, and rounding in
// the factor adds one that is γ ε over its scale for the shortest. The best γ makes them equal. The
// longest wave meets inertia, convection, and the drag 12 μ / H² of a channel of width 2 |Ω| /
// |∂Ω|.
static double choose_gamma(const System *system, const Convection *convection) {
  const Mesh *mesh = system->space->mesh;
  const double sigma = system->assembled.mass, mu = system->assembled.viscous;
  double surface = 0;
  for (int facet = 0; facet < mesh->boundary_facet_count; facet++)
    surface += facet_geometry(mesh, facet).area;
  const double length = mesh_length(mesh), width = 2 * mesh_measure(mesh) / surface;
  const double speed = greatest_speed(system->space, convection), h = mesh_least_height(mesh);
  const double longest_wave =
      mu + 0.1 * length * (length * (sigma + 12 * mu / (width * width)) + speed);
  const double shortest_wave = mu + h * (speed + h * sigma);
  const double epsilon = fmax(DBL_EPSILON, system->solver.low_rank);
  return 0.01 * sqrt(longest_wave) * sqrt(shortest_wave / epsilon);  // 0.01 by measurement
}

// Factors the matrix as it stands. If γ proves too large for the arithmetic, it is lowered.
static Status renew_factor(System *system, const Convection *convection) {
  object_assign(&system->sweep, NULL);
  OWNED FactorPlan *plan = NULL;
  TRY(plan_for_space(system->space, system->convective, system->solver, system->work, &plan));
  const double start = clock_seconds();
  double gamma = choose_gamma(system, convection);
  Status status = STATUS_INDEFINITE;
  for (int tries = 0; tries < 4 && (status == STATUS_INDEFINITE || status == STATUS_SINGULAR);
       tries++, gamma /= 100)
    status = sweep_create(system->constraint, system->matrix, system->border, gamma, plan,
                          &system->sweep);
  system->work->factor_seconds += clock_seconds() - start;
  if (status == STATUS_INDEFINITE || status == STATUS_SINGULAR)
    return FAIL(STATUS_NOT_CONVERGED, "the factorisation broke down (%s)", status_message());
  TRY(status);
  system->work->factorisations++;
  system->factored = system->assembled;
  system->solves = system->sweeps = 0;
  system->worn = false;
  return STATUS_OK;
}

// A factor of a changing matrix is renewed once a solve costs more than the average so far, its
// making included: that keeps the average least. Without convection, it is renewed once solves with
// another σ have cost as much as that. Costs are counted in sweeps, so that a run can be repeated.
static void note_wear(System *system, int sweeps) {
  const long making = system->space->mesh->dim == 2 ? 40 : 100;
  system->solves++;
  system->sweeps += sweeps;
  if (!system->convective && same_weights(system->assembled, system->factored)) system->sweeps = 0;
  system->worn = system->convective ? sweeps * system->solves > making + system->sweeps
                                    : system->sweeps > making;
}

static Status solve(System *system, const SaddleProblem *problem, int limit, SolveReport *report) {
  const double start = clock_seconds();
  const Status status = saddle_solve(system->saddle, system->sweep, problem, limit, report);
  system->work->sweeps += report->sweeps;
  system->work->solves += status == STATUS_OK;
  system->work->solve_seconds += clock_seconds() - start;
  note_wear(system, report->sweeps);
  return status;
}

static void forget_guess(const Space *space, double *pair) {
  for (int i = 0; i < space->extended_size; i++)
    if (!space->is_fixed[i]) pair[i] = 0;
  memset(pair + space->extended_size, 0, space->mesh->cell_count * sizeof(double));
}

static bool within(double ratio, double a, double b) {
  return a <= ratio * b && b <= ratio * a;
}

static bool factor_serves(const System *system, const Operator *op) {
  FormWeights but_for_sigma = op->stokes;
  but_for_sigma.mass = system->factored.mass;
  if (!system->sweep || op->renew_factor || !same_weights(but_for_sigma, system->factored))
    return false;
  if (!system->convective && op->stokes.mass == system->factored.mass) return true;
  const double ratio = op->stokes.mass == op->usual_inertia ? NEAR_RATIO : ODD_STEP_RATIO;
  return !system->worn && within(ratio, op->stokes.mass, system->factored.mass);
}

Status system_solve(System *system, const Operator *op, const SaddleProblem *problem,
                    SolveReport *report) {
  const bool renew = !factor_serves(system, op);
  if (renew) {  // BDF2's first step makes the factor for the rest
    FormWeights to_factor = op->stokes;
    if (!system->worn && within(NEAR_RATIO, op->stokes.mass, op->usual_inertia))
      to_factor.mass = op->usual_inertia;
    TRY(assemble(system, to_factor, &op->convection));
    TRY(renew_factor(system, &op->convection));
  }
  const bool own_factor = same_weights(system->factored, op->stokes);
  if (!renew || !own_factor) TRY(assemble(system, op->stokes, &op->convection));
  if (own_factor && (renew || !system->convective))
    return solve(system, problem, FRESH_LIMIT, report);
  const Status status = solve(system, problem, STALE_LIMIT, report);
  if (status != STATUS_NOT_CONVERGED) return status;
  TRY(renew_factor(system, &op->convection));
  forget_guess(system->space, problem->solution);
  SolveReport second;
  TRY(solve(system, problem, FRESH_LIMIT, &second));
  report->residual = second.residual;
  return STATUS_OK;
}

Status system_apply_mass(System *system, Representation representation, const double *x,
                         double *y) {
  if (!system->mass || system->mass_representation != representation) {
    const double start = clock_seconds();
    object_assign(&system->mass, NULL);
    const FormWeights weights = {.mass = 1, .mass_representation = representation};
    TRY(forms_matrix(system->space, weights, &system->mass));
    system->mass_representation = representation;
    system->work->assembly_seconds += clock_seconds() - start;
  }
  sparse_multiply(system->mass, x, y);
  return STATUS_OK;
}

void system_apply_divergence(const System *system, const double *x, double *y) {
  sparse_multiply(system->constraint->divergence, x, y);
}

// The next solve assembles the matrix again in any case, so its room is free.
Status system_apply_convection(System *system, const Convection *convection, const double *x,
                               double *y) {
  memset(system->matrix->values, 0, value_bytes(system->matrix));
  TRY(convection_add(system->space, convection, system->matrix));
  sparse_multiply(system->matrix, x, y);
  return STATUS_OK;
}

const double *system_velocity_weights(const System *system) {
  return saddle_velocity_weights(system->saddle);
}

const Factor *system_factor(const System *system) {
  return system->sweep ? system->sweep->factor : NULL;
}
