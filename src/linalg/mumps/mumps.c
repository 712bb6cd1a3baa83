// The MUMPS back end, which runs on rank 0. Each factor is an instance of its own.
#include <math.h>

#include "base/memory.h"
#include "base/object.h"
#include "linalg/direct/backend.h"
#include "linalg/mumps/clusters.h"
#include "linalg/mumps/service.h"

enum { WORKSPACE_FIRST = 20, WORKSPACE_MOST = 100000 };

// An instance that has analysed the plan's pattern (an object).
typedef struct {
  int number;  // 0 until it has started
  Settings settings;
  DMUMPS_STRUC_C *data;
} Solver;

typedef struct {
  Solver *unused;  // the one that made the estimate, until the first factor takes it
} Analysis;

// The ordered matrix as MUMPS takes it, counted from 1; for Cholesky, one triangle (an object).
typedef struct {
  int64_t count;
  MUMPS_INT *rows, *columns, *identity;
  double *values;
} Triplets;

// Counts the entries, and also stores them if `triplets` has its arrays.
static void list_entries(const FactorPlan *plan, const double *values, Triplets *triplets) {
  const Pattern *pattern = plan->pattern;
  int64_t count = 0;
  for (int i = 0; i < plan->order->size; i++) {
    const int row = plan->order->unknowns[i];
    for (int64_t k = pattern->starts[row]; k < pattern->starts[row + 1]; k++) {
      const int j = plan->order->positions[pattern->indices[k]];
      if (j < 0 || (j > i && plan->method == FACTOR_CHOLESKY)) continue;
      if (triplets->rows) {
        triplets->rows[count] = i + 1;
        triplets->columns[count] = j + 1;
        if (values) triplets->values[count] = values[k];
      }
      count++;
    }
  }
  triplets->count = count;
}

// `values` may be NULL.
static Status triplets_create(const FactorPlan *plan, const double *values, Triplets **result) {
  OWNED Triplets *triplets = OBJECT(Triplets);
  if (!triplets) return STATUS_NO_MEMORY;
  list_entries(plan, NULL, triplets);
  TRY(memory_require((values ? 16 : 8) * (double)triplets->count, "MUMPS's copy of the matrix",
                     plan->backend->remedy));
  triplets->rows = ARRAY(triplets, MUMPS_INT, triplets->count);
  triplets->columns = ARRAY(triplets, MUMPS_INT, triplets->count);
  triplets->identity = ARRAY(triplets, MUMPS_INT, plan->order->size);
  if (values) triplets->values = ARRAY(triplets, double, triplets->count);
  TRY(object_status(triplets));
  list_entries(plan, values, triplets);
  for (int i = 0; i < plan->order->size; i++) triplets->identity[i] = i + 1;
  *result = object_retain(triplets);
  return STATUS_OK;
}

static void point_at(DMUMPS_STRUC_C *data, Triplets triplets) {
  data->nnz = triplets.count;
  data->irn = triplets.rows;
  data->jcn = triplets.columns;
  data->perm_in = triplets.identity;
  data->a = triplets.values;
}

static Status run_on(const Solver *solver, Job job, const Triplets *triplets) {
  point_at(solver->data, *triplets);
  const Status status = service_run(solver->number, job, solver->settings);
  point_at(solver->data, (Triplets){.count = triplets->count});
  return status;
}

static void finalise_solver(void *object) {
  const Solver *solver = object;
  if (solver->number) service_end(solver->number);
}

static Status solver_create(const FactorPlan *plan, const Triplets *triplets, Solver **result) {
  static int latest_number;
  OWNED Solver *solver = object_create(sizeof *solver, finalise_solver);
  if (!solver) return STATUS_NO_MEMORY;
  solver->settings =
      (Settings){plan->method, plan->options.out_of_core, plan->options.low_rank, WORKSPACE_FIRST};
  TRY(service_start(++latest_number, solver->settings));
  solver->number = latest_number;
  solver->data = instance_data(solver->number);
  solver->data->n = plan->order->size;
  TRY(run_on(solver, JOB_ANALYSE, triplets));
  *result = object_retain(solver);
  return STATUS_OK;
}

static void finalise_analysis(void *object) {
  const Analysis *analysis = object;
  object_release(analysis->unused);
}

// The ranks check their own memory, so the plan's `peak_bytes` stays zero.
static Status analyse(FactorPlan *plan, const Graph *graph) {
  if (plan->options.low_rank > 0) TRY(order_cluster_separators(plan->pattern, graph, plan->order));
  Analysis *analysis = plan->analysis = object_create(sizeof *analysis, finalise_analysis);
  if (!analysis) return STATUS_NO_MEMORY;
  OWNED Triplets *triplets = NULL;
  TRY(triplets_create(plan, NULL, &triplets));
  TRY(solver_create(plan, triplets, &analysis->unused));
  plan->entries = instance_count(analysis->unused->data->INFOG(20));
  return STATUS_OK;
}

static Status solve(Factor *factor, double *x) {
  const Solver *solver = factor->numbers;
  solver->data->rhs = x;
  return service_run(solver->number, JOB_SOLVE, solver->settings);
}

// MUMPS does not stop at a negative pivot or an overflow, so both are checked here. A trial solve
// reveals an overflow, and also shows whether the workspace is enough for solving.
static Status try_to_factorise(Factor *factor, const Triplets *triplets) {
  const FactorPlan *plan = factor->plan;
  const Solver *solver = factor->numbers;
  TRY(run_on(solver, JOB_FACTORISE, triplets));
  if (plan->method == FACTOR_CHOLESKY && solver->data->INFOG(12) > 0) return factor_breakdown(plan);
  for (int i = 0; i < plan->order->size; i++) factor->work[i] = 1;
  TRY(solve(factor, factor->work));
  for (int i = 0; i < plan->order->size; i++)
    if (!isfinite(factor->work[i])) return factor_breakdown(plan);
  return STATUS_OK;
}

// Changes the settings, if that may cure the failure. Compression alone can cause a breakdown.
static bool adjust(Solver *solver, Status failure) {
  Settings *settings = &solver->settings;
  if (instance_wants_workspace(solver->data) && settings->extra_workspace < WORKSPACE_MOST)
    settings->extra_workspace *= 2;
  else if ((failure == STATUS_INDEFINITE || failure == STATUS_SINGULAR) &&
           settings->low_rank > 1e-15)
    settings->low_rank /= 1000;
  else
    return false;
  return true;
}

static Status factorise(Factor *factor, const Sparse *matrix) {
  Analysis *analysis = factor->plan->analysis;
  OWNED Triplets *triplets = NULL;
  TRY(triplets_create(factor->plan, matrix->values, &triplets));
  Solver *solver = analysis->unused;
  analysis->unused = NULL;
  if (!solver) TRY(solver_create(factor->plan, triplets, &solver));
  factor->numbers = solver;
  Status status = try_to_factorise(factor, triplets);
  while (status != STATUS_OK && adjust(solver, status)) status = try_to_factorise(factor, triplets);
  factor->facts.entries =
      instance_count(solver->data->INFOG(solver->settings.low_rank > 0 ? 35 : 29));
  factor->facts.bytes = factor->facts.entries * sizeof(double);
  return status;
}

const Backend mumps_backend = {SOLVER_MUMPS, "give rank 0 more memory, or use a coarser mesh",
                               analyse,      factorise,
                               solve,        NULL};
