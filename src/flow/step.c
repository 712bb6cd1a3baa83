// One stepper for every scheme; flow/scheme.h has its equations.
#include <string.h>

#include "base/report.h"
#include "flow/clock.h"
#include "flow/flow.h"
#include "linalg/array.h"

static const double MAX_RATIO = 8;      // between steps: beyond it the earlier level is of no use
static const double SHORT_STEP = 0.25;  // of dt: a level this near is not worth looking back to

typedef struct {
  Interval interval;
  bool sudden;   // the walls' velocity jumps at its start, so no later step may look back past it
  double ratio;  // of its length to the gap before; or 0, to look back to nothing
} Step;

// Whether the walls' velocity now is not the state's, as when an inflow starts at once.
static bool walls_have_jumped(Flow *flow) {
  const Space *space = flow->space;
  if (boundary_evaluate(flow->boundary, flow->state->time) != STATUS_OK) return true;
  double jump = 0, speed = 0;
  for (int k = 0; k < space->fixed_count && space->fixed[k] < space->size; k++)
    jump = fmax(jump, fabs(flow->boundary->values[space->fixed[k]] -
                           flow->state->velocity[space->fixed[k]]));
  for (int i = 0; i < space_cell_unknown(space, 0); i++)
    speed = fmax(speed, fabs(flow->state->velocity[i]));
  return jump > 1e-8 * speed;
}

static Step plan_step(Flow *flow, double limit) {
  const double gap = flow->state->gaps[0];
  const bool looks_back = flow->settings.scheme.rule->two_step || flow->setup.convective;
  Step step = {.interval = clock_next(flow->state, flow->settings.dt, limit),
               .sudden = looks_back && !flow->follows_on && walls_have_jumped(flow)};
  if (!step.sudden && step.interval.tau < MAX_RATIO * gap) step.ratio = step.interval.tau / gap;
  return step;
}

static Status add_loads(Flow *flow, double time, double weight) {
  if (weight == 0) return STATUS_OK;
  if (flow->settings.force && !flow->load)
    TRY(load_create(flow->space, flow->settings.force, flow->settings.scheme.family->load,
                    flow->setup.degree, &flow->load));
  if (flow->load) TRY(load_add(flow->load, time, weight, flow->right));
  return boundary_add_traction(flow->boundary, time, weight, flow->right);
}

static Status form_right_side(Flow *flow, const Step *step, StepCoefficients coefficients) {
  const FlowState *state = flow->state;
  const Scheme scheme = flow->settings.scheme;
  const size_t size = flow->space->extended_size, cells = flow->mesh->cell_count;
  const double theta = scheme.rule->theta;
  array_combine(size, coefficients.now, state->velocity, coefficients.before, state->earlier[0],
                flow->velocity_work);
  TRY(system_apply_mass(flow->system, scheme.family->mass, flow->velocity_work, flow->right));
  const double start = clock_seconds();
  double *sources = flow->right + size;
  if (theta < 1) {
    system_apply_divergence(flow->system, state->velocity, sources);
    array_combine(cells, 1 - theta, sources, 0, sources, sources);
  } else {
    memset(sources, 0, cells * sizeof(double));
  }
  TRY(add_loads(flow, state->time, 1 - theta));
  TRY(add_loads(flow, step->interval.end, theta));
  TRY(boundary_evaluate(flow->boundary, step->interval.end));
  flow->work.data_seconds += clock_seconds() - start;
  return STATUS_OK;
}

static void guess_solution(Flow *flow) {
  const Space *space = flow->space;
  const double theta = flow->settings.scheme.rule->theta;
  double *pressure = flow->solution + space->extended_size;
  if (flow->predictors_ready) {
    predictor_guess(flow->velocity_predictor, flow->solution);
    predictor_guess(flow->pressure_predictor, pressure);
  } else {
    memcpy(flow->solution, flow->state->velocity, space->extended_size * sizeof(double));
    memcpy(pressure, flow->state->pressure, flow->mesh->cell_count * sizeof(double));
  }
  for (int k = 0; k < space->fixed_count; k++) {
    const int i = space->fixed[k];
    flow->solution[i] = theta * flow->boundary->values[i] + (1 - theta) * flow->state->velocity[i];
  }
}

static void learn_solution(Flow *flow, const Step *step) {
  const double *pressure = flow->solution + flow->space->extended_size;
  if (flow->predictors_ready) {
    predictor_record(flow->velocity_predictor, flow->solution,
                     system_velocity_weights(flow->system));
    predictor_record(flow->pressure_predictor, pressure, flow->mesh->volumes);
  } else {
    predictor_restart(flow->velocity_predictor, flow->solution);
    predictor_restart(flow->pressure_predictor, pressure);
  }
  flow->predictors_ready = step->interval.whole;
}

// The solve gives p at the θ level. CN-PI carries it on to the new level along the line from the
// last level's: p' = 2 p^½ − p. That rule's errors cancel only between equal steps, so after an
// unequal one the line is drawn from the last solved pressure instead.
static void accept_pressure(Flow *flow, const Step *step) {
  FlowState *state = flow->state;
  const TimeRule *rule = flow->settings.scheme.rule;
  const double *solved = flow->solution + flow->space->extended_size;
  const size_t cells = flow->mesh->cell_count;
  const double ahead = (1 - rule->theta) * step->interval.tau;
  const bool extrapolate = rule->extrapolates_pressure && state->has_pressure;
  const bool even = state->pressure_since == state->time &&
                    clock_same(ahead, state->solved_lag, flow->settings.dt, state->time);
  const double behind = rule->theta * step->interval.tau + (even ? 0 : state->solved_lag);
  const double slope = extrapolate ? ahead / behind : 0;
  array_combine(cells, 1 + slope, solved, -slope, even ? state->pressure : state->solved_pressure,
                state->pressure);
  memcpy(state->solved_pressure, solved, cells * sizeof(double));
  state->solved_lag = ahead;
  state->pressure_since = ahead == 0 || extrapolate ? step->interval.end : state->time;
  state->has_pressure = true;
}

static void accept_velocity(Flow *flow, const Step *step) {
  FlowState *state = flow->state;
  const Space *space = flow->space;
  const double theta = flow->settings.scheme.rule->theta, dt = flow->settings.dt;
  const double *old = state->velocity;
  if (step->interval.tau < SHORT_STEP * dt && step->ratio > 0 &&
      state->gaps[0] + step->interval.tau < 1.5 * dt) {
    state->gaps[0] += step->interval.tau;
  } else {
    double *room = state->earlier[1];
    state->earlier[1] = state->earlier[0];
    state->earlier[0] = state->velocity;
    state->velocity = room;
    state->gaps[1] = state->gaps[0];
    state->gaps[0] = step->sudden ? 0 : step->interval.tau;
  }
  array_combine(space->extended_size, 1 / theta, flow->solution, 1 - 1 / theta, old,
                state->velocity);
  for (int k = 0; k < space->fixed_count; k++)
    state->velocity[space->fixed[k]] = flow->boundary->values[space->fixed[k]];
}

static void accept(Flow *flow, const Step *step) {
  FlowState *state = flow->state;
  learn_solution(flow, step);
  accept_pressure(flow, step);
  accept_velocity(flow, step);
  memcpy(state->reaction, flow->reaction, space_cell_unknown(flow->space, 0) * sizeof(double));
  state->has_reaction = true;
  clock_advance(state, flow->settings.dt, &step->interval);
  flow->follows_on = true;
  flow->revision++;
}

// The wind at the θ level, on the line through the last two such levels. Under Crank–Nicolson a
// line through whole levels would feed their undamped oscillation back (Ingram, 2013), and serves
// only until there are three of them.
static void extrapolate_wind(const Flow *flow, const Step *step, double *wind) {
  const FlowState *state = flow->state;
  const size_t size = flow->space->extended_size;
  const double theta = flow->settings.scheme.rule->theta, *gaps = state->gaps;
  const double lag = step->ratio > 0 && gaps[1] > 0 ? 1 - theta : 0;
  const double reach =
      lag == 0 ? theta * step->ratio
               : (theta * step->interval.tau + lag * gaps[0]) / (theta * gaps[0] + lag * gaps[1]);
  array_combine(size, (1 + reach) * (1 - lag), state->velocity,
                (1 + reach) * lag - reach * (1 - lag), state->earlier[0], wind);
  array_add_scaled(size, -reach * lag, state->earlier[1], wind);
}

static Status solve_step(Flow *flow, const Step *step) {
  const FlowSettings *settings = &flow->settings;
  const TimeRule *rule = settings->scheme.rule;
  const StepCoefficients coefficients = step_coefficients(rule, step->interval.tau, step->ratio);
  TRY(flow_provide_system(flow));
  TRY(form_right_side(flow, step, coefficients));
  guess_solution(flow);
  Operator op = {.stokes = {.mass = coefficients.inertia,
                            .viscous = settings->viscosity,
                            .mass_representation = settings->scheme.family->mass},
                 .usual_inertia = step_coefficients(rule, settings->dt, 1).inertia};
  if (flow->setup.convective) {
    extrapolate_wind(flow, step, flow->velocity_work);
    op.convection = (Convection){.wind = flow->velocity_work, .weight = 1};
  }
  const SaddleProblem problem = {.right = flow->right,
                                 .null_load = settings->scheme.family->mass == RECONSTRUCTED,
                                 .solution = flow->solution,
                                 .reaction = flow->reaction};
  SolveReport report;
  return system_solve(flow->system, &op, &problem, &report);
}

Status flow_step(Flow *flow, double limit) {
  const double time = flow->state->time;
  if (flow->settings.dt == 0)
    return FAIL(STATUS_INVALID, "stepping needs a time step: give dt, or use sim:set{ dt = ... }");
  const Step step = plan_step(flow, limit);
  if (!(step.interval.end > time) || !isfinite(step.interval.end))
    return FAIL(STATUS_INVALID, "a step of %g from t = %g is beyond the arithmetic",
                step.interval.tau, time);
  const Status status = solve_step(flow, &step);
  if (status != STATUS_OK) flow_forget_data(flow);
  if (status == STATUS_NOT_CONVERGED)
    return FAIL(status, "the step from t = %g failed, and the last good state is kept: %s. %s",
                time, status_message(),
                flow->setup.convective
                    ? "The flow may be diverging: try a smaller dt, finer or rounder cells, a "
                      "larger viscosity "
                      "or the scheme FPR-BDF2"
                    : "Check the scale of the viscosity, dt and the data, and the cells' shapes");
  TRY(status);
  accept(flow, &step);
  return STATUS_OK;
}
