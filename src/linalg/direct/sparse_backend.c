// The back end for sparse Cholesky, and for sparse LU with its pivots on the diagonal. CHOLMOD
// finds the supernodes, elimination.h factors them, and supernodal.h has the substitutions, which
// are several times faster than those of CHOLMOD and UMFPACK.
#include "base/object.h"
#include "linalg/direct/backend.h"
#include "linalg/direct/elimination.h"
#include "linalg/direct/suitesparse.h"

typedef struct {
  const Schedule *schedule;
  const Elimination *elimination;
} Analysis;

typedef struct {
  double *l, *m;
  bool is_rounded;
} Numbers;

static Status analyse(FactorPlan *plan, const Graph *graph) {
  OWNED Symbolic *symbolic = NULL;
  OWNED Schedule *schedule = NULL;
  OWNED Elimination *elimination = NULL;
  TRY(symbolic_create(graph, plan->order, &symbolic));
  const cholmod_factor *l = symbolic->factor;
  const Supernodes supernodes = {(int)l->nsuper, l->super, l->pi, l->s};
  TRY(schedule_create(supernodes, &schedule));
  TRY(elimination_create(supernodes, schedule, &elimination));
  Analysis *analysis = plan->analysis = OBJECT(Analysis);
  if (!analysis) return STATUS_NO_MEMORY;
  *analysis = (Analysis){object_hold(analysis, schedule), object_hold(analysis, elimination)};
  object_hold(analysis, symbolic);
  const int triangles = plan->method == FACTOR_LU ? 2 : 1;
  plan->spare = schedule->spare;
  plan->entries = triangles * (double)schedule->entries;
  plan->peak_bytes = sizeof(double) * (triangles * (double)schedule->room + 6.0 * schedule->size);
  return object_status(analysis);
}

static Status factorise(Factor *factor, const Sparse *matrix) {
  const FactorPlan *plan = factor->plan;
  const Analysis *analysis = plan->analysis;
  Numbers *numbers = factor->numbers = OBJECT(Numbers);
  if (!numbers) return STATUS_NO_MEMORY;
  numbers->l = numbers->m = ARRAY(numbers, double, analysis->schedule->room);
  if (plan->method == FACTOR_LU) numbers->m = ARRAY(numbers, double, analysis->schedule->room);
  TRY(object_status(numbers));
  bool sound = false;
  TRY(elimination_run(analysis->elimination, matrix, plan->order, numbers->l, numbers->m, &sound));
  return sound ? STATUS_OK : factor_breakdown(plan);
}

static Status solve(Factor *factor, double *x) {
  const Analysis *analysis = factor->plan->analysis;
  const Numbers *numbers = factor->numbers;
  schedule_solve(analysis->schedule, (Packed){numbers->l, numbers->is_rounded},
                 (Packed){numbers->m, numbers->is_rounded}, x);
  return STATUS_OK;
}

static void round_numbers(Factor *factor) {
  const Analysis *analysis = factor->plan->analysis;
  const int64_t count = analysis->schedule->room;
  Numbers *numbers = factor->numbers;
  if (numbers->is_rounded || !packed_can_round(numbers->l, count) ||
      !packed_can_round(numbers->m, count))
    return;
  packed_round(numbers->l, count);
  if (numbers->m != numbers->l) packed_round(numbers->m, count);
  numbers->is_rounded = true;
}

const Backend supernodal_backend = {SOLVER_SPARSE, SUITESPARSE_REMEDY, analyse, factorise,
                                    solve,         round_numbers};
