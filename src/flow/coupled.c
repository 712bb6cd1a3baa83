#include "flow/coupled.h"

#include <string.h>

#include "base/object.h"
#include "base/report.h"
#include "flow/extent.h"
#include "flow/materials.h"
#include "flow/onset.h"
#include "flow/scalars.h"
#include "linalg/array.h"
#include "mesh/geometry.h"
#include "solve/anderson.h"

// Changes in a round: the one to aim for, and the one to accept once they stop shrinking.
static const double CONVERGED = 1e-10, NEARLY_CONVERGED = 1e-8;

// Where the flow feels a scalar: the mixing, and the rounds that may fail to halve the change.
enum { COUPLED_DEPTH = 8, PATIENCE = 8, STEPS_PATIENCE = 48 };
static const double DAMPING = 0.5;

// Newton's iterations in a later round. If it needs more, the scalars have strayed.
enum { LATER_ITERATIONS = 40 };

// A pace is an inertia in units of speed / length. Such steps are mixed only once they are small.
static const double FIRST_PACE = 3, NEARLY_LINEAR = 0.01;

// The mixing may leap this many times as far as the round moved. More is a drift that has no end.
static const double LONGEST_LEAP = 1e5;

// A leap is turned round if its cosine with the round's move is below the first. It is then at most
// the second times that move.
static const double BACKWARDS = -0.9, LONGEST_TURN = 30;

// The speed that sets the flow's inertia falls by at most this factor in a round. Otherwise the
// first steps would start an eddy that takes long to die.
static const double FADING = 0.8;

// In a layering the steps must stay short even as the flow dies. So once they have stalled, the
// inertia is at least this multiple of the one at which they did.
static const double TIGHTENING = 2;

static const char ADVICE[] =
    "There may be no steady state: step in time, start from the steady state of a weaker forcing, "
    "or try a finer mesh or more max_iterations";

typedef struct {
  Flow *flow;
  const FlowState *start;
  int max_iterations;
  SteadyObserver *observe;
  void *context;
  SteadyProgress *progress;
  bool is_coupled;  // the flow feels a scalar
  bool has_grown;   // see Settling
  double pace, least_speed;
  double least_inertia, recent_inertia;  // the second is the scalars' greatest, fading
  // The scalars in hand and then the velocity, before and after a round, and their norm's weights.
  size_t scalars_size, size;
  double *before, *after, *mixed, *weights;
} Rounds;

static bool feels_scalars(const Flow *flow) {
  for (int k = 0; k < flow->setup.scalar_count; k++)
    if (materials_use_scalar(flow, flow->setup.scalar_names[k])) return true;
  return false;
}

// Whether the flow takes a step in each round, and so counts as part of what is iterated.
static bool relaxes(const Rounds *rounds) {
  return rounds->pace > 0 && rounds->flow->setup.convective;
}

static double speed_of(const Flow *flow) {
  return nodal_speed(&flow->space->dofs, flow_velocity(flow));
}

static double inertia_at(const Rounds *rounds, double speed) {
  return fmax(rounds->least_inertia, rounds->pace * speed / mesh_length(rounds->flow->mesh));
}

// Newton's own progress is shown only the first time.
static Status find_flow(Rounds *rounds) {
  Flow *flow = rounds->flow;
  SteadyProgress newton;
  const bool first = rounds->progress->rounds == 0;
  const bool is_bounded = !first && !materials_are_nonlinear(flow);
  const double inertia = inertia_at(rounds, fmax(rounds->least_speed, speed_of(flow)));
  rounds->least_speed *= FADING;
  TRY(flow->setup.convective && inertia > 0
          ? flow_relax(flow, inertia, &newton)
          : flow_steady(flow, is_bounded ? LATER_ITERATIONS : rounds->max_iterations,
                        first ? rounds->observe : NULL, rounds->context, &newton));
  rounds->progress->iterations += newton.iterations;
  return STATUS_OK;
}

// With no boundary to set its level, a scalar is steady only if what enters it sums to zero.
static Status check_balance(const Scalar *scalar) {
  if (scalar_uses(scalar, NULL)) return STATUS_OK;
  for (int part = 0; part < scalar->flow->mesh->part_count; part++) {
    if (scalar_boundary_anchors(scalar->boundary, part)) continue;
    double size = 0;
    const double gain = scalar_supply(scalar, part, &size);
    if (fabs(gain) <= 1e-9 * size) continue;
    return FAIL(STATUS_INVALID,
                "the scalar '%s' has no steady state, as its source and fluxes add %g in each unit "
                "of time; give it a value or a transfer on some boundary%s",
                scalar->name, gain,
                scalar->flow->mesh->part_count > 1 ? " of each separate part of the mesh" : "");
  }
  return STATUS_OK;
}

static void pack(const Rounds *rounds, double *packed) {
  const Flow *flow = rounds->flow;
  memcpy(packed, flow->scalars->commons.values, rounds->scalars_size * sizeof(double));
  memcpy(packed + rounds->scalars_size, flow_velocity(flow),
         flow->state->velocity->size * sizeof(double));
}

static void unpack(const Rounds *rounds, const double *packed) {
  const Flow *flow = rounds->flow;
  memcpy(flow->scalars->commons.values, packed, rounds->scalars_size * sizeof(double));
  if (relaxes(rounds))
    memcpy(flow_velocity(flow), packed + rounds->scalars_size,
           flow->state->velocity->size * sizeof(double));
}

// Gives the round's greatest change in any scalar, as a fraction of its scale, and sets the
// weights.
static double measure_round(const Rounds *rounds) {
  const Flow *flow = rounds->flow;
  const ScalarSpace *space = flow->scalars->space;
  double change = 0;
  for (int k = 0; k < flow->scalars->count; k++) {
    const size_t first = (size_t)k * space->size;
    const double former = magnitude_of(space->size, rounds->start->scalars[k].values->levels[0]);
    const double scale = scalar_scale(space->size, rounds->after + first, former);
    const Settling *settling = &flow->scalars->commons.settlings[k];
    const double noise = settling->noise * magnitude_of(space->size, rounds->after + first);
    for (size_t i = first; i < first + space->size; i++) {
      const double move = fabs(rounds->after[i] - rounds->before[i]) - noise;
      change = fmax(change, settling->shortness * move / scale);
      rounds->weights[i] = space->volumes[i - first] / (scale * scale);
    }
  }
  const double speed = speed_of(flow);
  for (int i = 0; i < space->dofs->nodal_size && relaxes(rounds) && speed > 0; i++)
    rounds->weights[rounds->scalars_size + i] =
        space->volumes[i / flow->mesh->dim] / (speed * speed);
  return change;
}

static Status take_round(Rounds *rounds) {
  Flow *flow = rounds->flow;
  SteadyProgress *progress = rounds->progress;
  pack(rounds, rounds->before);
  if (rounds->is_coupled || progress->rounds == 0) TRY(find_flow(rounds));
  const ScalarStage stage = {.wind = flow_velocity(flow),
                             .end = flow->state->time,
                             .theta = 1,
                             .relaxation = inertia_at(rounds, speed_of(flow))};
  rounds->recent_inertia = fmax(FADING * rounds->recent_inertia, stage.relaxation);
  const Status status = scalars_solve(flow, &stage);
  if (status == STATUS_NOT_CONVERGED)
    return FAIL(status, "no steady state was found, and the state is unchanged: %s. %s",
                status_message(), ADVICE);
  TRY(status);
  pack(rounds, rounds->after);
  progress->residual = measure_round(rounds);
  progress->rounds++;
  for (int k = 0; k < flow->scalars->count && progress->rounds == 1; k++)
    TRY(check_balance(flow->scalars->commons.list[k]));
  return rounds->observe ? rounds->observe(rounds->context, progress) : STATUS_OK;
}

// The inner product of the moves from `before` to a and to b.
static double product(const Rounds *rounds, const double *a, const double *b) {
  double sum = 0;
  for (size_t i = 0; i < rounds->size; i++)
    sum += rounds->weights[i] * (a[i] - rounds->before[i]) * (b[i] - rounds->before[i]);
  return sum;
}

static bool any_grows(const Scalars *scalars) {
  for (int k = 0; k < scalars->count; k++)
    if (scalars->commons.settlings[k].grows) return true;
  return false;
}

// The mixing finds an unstable state as readily as a stable one. So rounds that follow a growth in
// time are left to themselves while they are large. And a leap straight against the round's own
// move, which is one back to a state that the rounds are leaving, is turned round.
static Status mix(Rounds *rounds, Anderson *mixing) {
  rounds->has_grown |= !rounds->is_coupled && any_grows(rounds->flow->scalars);
  if ((relaxes(rounds) || rounds->has_grown) && rounds->progress->residual > NEARLY_LINEAR)
    anderson_forget(mixing);
  const double damping = rounds->is_coupled && !relaxes(rounds) ? DAMPING : 1;
  const double *before = rounds->before, *after = rounds->after;
  double *mixed = memcpy(rounds->mixed, before, rounds->size * sizeof(double));
  TRY(anderson_advance(mixing, rounds->weights, damping, after, mixed));
  const double move = sqrt(product(rounds, after, after)),
               leap = sqrt(product(rounds, mixed, mixed));
  if (leap > LONGEST_LEAP * move) {
    anderson_forget(mixing);
    array_combine(rounds->size, damping, after, 1 - damping, before, mixed);
  } else if (product(rounds, mixed, after) < BACKWARDS * move * leap) {
    anderson_forget(mixing);
    const double reach = fmin(leap / move / 2, LONGEST_TURN);
    array_combine(rounds->size, damping + reach, after, 1 - damping - reach, before, mixed);
  }
  unpack(rounds, mixed);
  return STATUS_OK;
}

// Takes rounds at one pace, until they converge, run out or stall.
static Status attempt(Rounds *rounds, bool *converged) {
  OWNED Anderson *mixing = NULL;
  TRY(anderson_create(rounds->size,
                      rounds->is_coupled && rounds->pace == 0 ? COUPLED_DEPTH : ANDERSON_MAX_DEPTH,
                      &mixing));
  const int patience = rounds->pace > 0 ? STEPS_PATIENCE : PATIENCE;
  double last = INFINITY, mark = INFINITY;
  for (int stalled = 0; rounds->progress->rounds < rounds->max_iterations;) {
    const Status status = take_round(rounds);
    if (status == STATUS_NOT_CONVERGED && rounds->is_coupled && last < INFINITY) break;
    TRY(status);
    const double change = rounds->progress->residual;
    *converged =
        change < CONVERGED || (change < NEARLY_CONVERGED && (change >= last || stalled > PATIENCE));
    stalled = change < mark / 2 ? 0 : stalled + 1;
    if (stalled == 0) mark = change;
    if (*converged || (rounds->is_coupled && stalled > patience)) break;
    TRY(mix(rounds, mixing));
    last = change;
  }
  return STATUS_OK;
}

static Status converge(Rounds *rounds) {
  const SteadyProgress *progress = rounds->progress;
  while (progress->rounds < rounds->max_iterations) {
    bool converged = false;
    rounds->least_speed = speed_of(rounds->flow);
    flow_state_copy(rounds->flow->space, rounds->start, rounds->flow->state);
    scalars_predict(rounds->flow, (double[HISTORY_DEPTH]){1});
    TRY(attempt(rounds, &converged));
    if (converged) return STATUS_OK;
    rounds->least_inertia = TIGHTENING * rounds->recent_inertia;
    rounds->pace = rounds->pace > 0 ? 2 * rounds->pace : FIRST_PACE;
  }
  return FAIL(STATUS_NOT_CONVERGED,
              "the scalars did not settle in %d rounds, and the state is unchanged. The last "
              "round changed them by %.2e of their range. %s",
              progress->rounds, progress->residual, ADVICE);
}

static Status find_state(Rounds *rounds) {
  Flow *flow = rounds->flow;
  Scalars *scalars = flow->scalars;
  for (int k = 0; k < scalars->count; k++) scalar_forget_data(scalars->commons.list[k]);
  TRY(converge(rounds));
  for (int k = 0; k < scalars->count; k++) {
    const HistoryEntry *entry = flow->state->scalars[k].values;
    memcpy(entry->next, scalars->commons.values + k * entry->size, entry->size * sizeof(double));
  }
  TRY(scalars_finish(flow, flow_velocity(flow), 0));
  for (int k = 0; k < scalars->count; k++) {
    const HistoryEntry *entry = flow->state->scalars[k].values;
    Sketch sketch;
    TRY(scalar_sketch(scalars->commons.list[k], flow->state->time, &sketch));
    trend_restart(&scalars->trends[k], &sketch, 0, true);
    memcpy(entry->levels[0], entry->next, entry->size * sizeof(double));
  }
  scalars_accept(flow);
  return rounds->is_coupled ? check_onset(flow, rounds->weights) : STATUS_OK;
}

Status flow_steady_with_scalars(Flow *flow, int max_iterations, SteadyObserver *observe,
                                void *context, SteadyProgress *progress) {
  if (!flow->scalars) return flow_steady(flow, max_iterations, observe, context, progress);
  OWNED FlowState *saved = NULL;
  TRY(flow_new_state(flow, &saved));
  flow_state_copy(flow->space, flow->state, saved);
  *progress = (SteadyProgress){.weight = 1};
  const size_t scalars_size = (size_t)flow->scalars->count * flow->scalars->space->size;
  const size_t size = scalars_size + flow->state->velocity->size;
  SCRATCH(scratch);
  Rounds rounds = {flow,
                   saved,
                   max_iterations,
                   observe,
                   context,
                   progress,
                   feels_scalars(flow),
                   .scalars_size = scalars_size,
                   .size = size,
                   .before = ARRAY(scratch, double, size),
                   .after = ARRAY(scratch, double, size),
                   .mixed = ARRAY(scratch, double, size),
                   .weights = ARRAY(scratch, double, size)};
  TRY(object_status(scratch));
  const Status status = find_state(&rounds);
  scalars_hide(flow);
  if (status != STATUS_OK) flow_state_copy(flow->space, saved, flow->state);
  flow_forget_data(flow);
  flow->revision++;
  return status;
}
