// The functions of linalg/factor.h: they choose a back end, check its input and call it.
#include "linalg/factor.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/object.h"
#include "base/report.h"
#include "linalg/blas.h"
#include "linalg/direct/backend.h"
#include "linalg/hypre/coarsening.h"

enum { PARALLEL_SIZE = 20000, NARROW_BAND = 72 };

const char *const solver_names[] = {"auto", "banded", "sparse", "mumps", "multigrid", NULL};

static const Backend *registered_mumps;
static bool mumps_preferred;

void factor_register_mumps(const Backend *backend, bool preferred) {
  registered_mumps = backend;
  mumps_preferred = preferred;
}

// The name of an option in use that only MUMPS has, or NULL.
static const char *mumps_option(SolverOptions options) {
  if (options.out_of_core) return "out_of_core";
  return options.low_rank > 0 ? "low_rank" : NULL;
}

SolverKind solver_kind_meant(SolverOptions options) {
  const bool mumps = mumps_preferred || mumps_option(options);
  return options.kind == SOLVER_AUTO && mumps ? SOLVER_MUMPS : options.kind;
}

Status solver_check(SolverOptions options) {
  if (!(options.low_rank >= 0 && options.low_rank < 1))
    return FAIL(STATUS_INVALID, "low_rank is %g; it must be a tolerance below 1, such as 1e-8",
                options.low_rank);
  const char *option = mumps_option(options);
  if (option && solver_kind_meant(options) != SOLVER_MUMPS)
    return FAIL(STATUS_INVALID, "%s is an option of solver \"mumps\", not of \"%s\"", option,
                solver_names[options.kind]);
  if (options.tolerance != 0 && !(options.tolerance >= 1e-14 && options.tolerance <= 1e-2))
    return FAIL(STATUS_INVALID, "tolerance is %g; it must be from 1e-14 to 0.01, such as 1e-8",
                options.tolerance);
  if (options.kind == SOLVER_MULTIGRID) return coarsening_check();
  if (solver_kind_meant(options) != SOLVER_MUMPS || registered_mumps) return STATUS_OK;
  return FAIL(STATUS_INVALID,
              "%s needs MUMPS, which is not in this executable: run `mpirun -np 4 egflow-mpi "
              "script.lua`. CMake builds egflow-mpi where it finds MUMPS and MPI (apt-get install "
              "libmumps-dev libopenmpi-dev openmpi-bin)",
              option ? option : "solver \"mumps\"");
}

Status factor_breakdown(const FactorPlan *plan) {
  if (plan->method == FACTOR_LU) return FAIL(STATUS_SINGULAR, "the matrix is singular");
  return FAIL(STATUS_INDEFINITE, "the matrix is not positive definite");
}

// A banded factor is quicker to plan than a sparse one, and slower to solve with. Over a few
// hundred solves it wins if the band is within NARROW_BAND, or holds little more than the matrix
// does.
static bool band_is_cheaper(const Pattern *pattern, int bandwidth) {
  const double half_row = 0.5 * (double)pattern->starts[pattern->rows] / fmax(pattern->rows, 1);
  return bandwidth <= fmax(NARROW_BAND, 3 * half_row);
}

static Status choose_backend(FactorPlan *plan, const Graph *graph) {
  const SolverKind kind = graph->size ? solver_kind_meant(plan->options) : SOLVER_BANDED;
  if (kind == SOLVER_AUTO || kind == SOLVER_BANDED) {
    plan->backend = &banded_backend;
    TRY(order_for_band(graph, &plan->order));
    if (kind == SOLVER_BANDED ||
        band_is_cheaper(plan->pattern, order_bandwidth(plan->order, graph)))
      return STATUS_OK;
    object_release(plan->order);
    plan->order = NULL;
  }
  const bool pivots = plan->method == FACTOR_LU && !plan->options.diagonal_pivots;
  plan->backend = pivots ? &umfpack_backend : &supernodal_backend;
  if (kind == SOLVER_MUMPS) plan->backend = registered_mumps;
  return order_by_dissection(graph, plan->options.skeleton_size, &plan->order);
}

static Status analyse(FactorPlan *plan, const int *nodes) {
  OWNED Graph *graph = NULL;
  TRY(graph_create(plan->pattern, nodes, &graph));
  TRY(choose_backend(plan, graph));
  TRY(cancel_check());
  return plan->backend->analyse(plan, graph);
}

static Status require_room(const FactorPlan *plan) {
  const bool banded = plan->backend->kind == SOLVER_BANDED;
  return memory_require(plan->peak_bytes + blas_margin(),
                        banded ? "the banded factor" : "the factor", plan->backend->remedy);
}

static void finalise_plan(void *object) {
  const FactorPlan *plan = object;
  object_release(plan->analysis);
  object_release(plan->order);
}

Status factor_plan(const Pattern *pattern, const int *nodes, FactorMethod method,
                   SolverOptions options, FactorPlan **result) {
  TRY(solver_check(options));
  if (options.kind == SOLVER_MULTIGRID) return FAIL(STATUS_INVALID, "multigrid makes no factor");
  if (pattern->rows != pattern->columns)
    return FAIL(STATUS_INVALID, "only a square matrix has a factor, and this one is %d by %d",
                pattern->rows, pattern->columns);
  TRY(blas_prepare());
  OWNED FactorPlan *plan = object_create(sizeof *plan, finalise_plan);
  if (!plan || !(plan->pattern = object_hold(plan, pattern))) return STATUS_NO_MEMORY;
  plan->method = method;
  plan->options = options;
  TRY(analyse(plan, nodes));
  TRY(require_room(plan));
  *result = object_retain(plan);
  return STATUS_OK;
}

static bool same_pattern(const Pattern *a, const Pattern *b) {
  return a == b || (a->rows == b->rows && a->columns == b->columns &&
                    memcmp(a->starts, b->starts, (a->rows + 1L) * sizeof *a->starts) == 0 &&
                    memcmp(a->indices, b->indices, a->starts[a->rows] * sizeof *a->indices) == 0);
}

static Status check_matrix(const FactorPlan *plan, const Sparse *matrix) {
  const Pattern *pattern = matrix->pattern;
  const int *positions = plan->order->positions;
  if (!same_pattern(pattern, plan->pattern))
    return FAIL(STATUS_INVALID, "the matrix does not have the pattern that was planned for");
  for (int i = 0; i < pattern->rows; i++)
    for (int64_t k = pattern->starts[i]; k < pattern->starts[i + 1]; k++)
      if (!isfinite(matrix->values[k]) && positions[i] >= 0 && positions[pattern->indices[k]] >= 0)
        return FAIL(STATUS_INVALID, "the matrix is not finite: entry (%d, %d) is %s", i + 1,
                    pattern->indices[k] + 1, isnan(matrix->values[k]) ? "NaN" : "infinite");
  return STATUS_OK;
}

static void finalise_factor(void *object) {
  const Factor *factor = object;
  object_release(factor->numbers);
}

Status factor_create(FactorPlan *plan, const Sparse *matrix, Factor **result) {
  TRY(check_matrix(plan, matrix));
  TRY(require_room(plan));
  TRY(cancel_check());
  OWNED Factor *factor = object_create(sizeof *factor, finalise_factor);
  if (!factor) return STATUS_NO_MEMORY;
  factor->plan = object_hold(factor, plan);
  factor->work = ARRAY(factor, double, plan->order->size + plan->spare);
  TRY(object_status(factor));
  factor->facts = (FactorFacts){plan->backend->kind, plan->entries, plan->entries * sizeof(double)};
  if (plan->order->size > 0) TRY(plan->backend->factorise(factor, matrix));
  *result = object_retain(factor);
  return STATUS_OK;
}

void factor_round(Factor *factor) {
  if (factor->numbers && factor->plan->backend->round) factor->plan->backend->round(factor);
}

Status factor_solve(Factor *factor, const double *b, double *x) {
  const Order *order = factor->plan->order;
  double *work = factor->work;
#pragma omp parallel for if (order->size > PARALLEL_SIZE)
  for (int k = 0; k < order->size; k++) work[k] = b[order->unknowns[k]];
  if (order->size > 0) TRY(factor->plan->backend->solve(factor, work));
#pragma omp parallel for if (order->size > PARALLEL_SIZE)
  for (int i = 0; i < factor->plan->pattern->rows; i++)
    x[i] = order->positions[i] < 0 ? 0 : work[order->positions[i]];
  return STATUS_OK;
}

FactorFacts factor_facts(const Factor *factor) {
  return factor->facts;
}
