#include "flow/flow.h"

#include <string.h>

#include "base/object.h"
#include "fem/interpolate.h"

static void release_parts(void *object) {
  const Flow *flow = object;
  const void *parts[] = {flow->system,
                         flow->load,
                         flow->state,
                         flow->boundary,
                         flow->velocity_predictor,
                         flow->pressure_predictor,
                         flow->settings.force,
                         flow->settings.steady_force};
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) object_release(parts[i]);
}

static Status check_settings(const Flow *flow, const FlowSettings *settings) {
  if (!(settings->viscosity > 0) || !isfinite(settings->viscosity))
    return FAIL(STATUS_INVALID, "the viscosity must be positive and finite, not %g",
                settings->viscosity);
  if (!(settings->dt >= 0) || !isfinite(settings->dt))
    return FAIL(STATUS_INVALID, "dt must be positive and finite, not %g", settings->dt);
  const bool has_pressure =
      flow->state ? flow->state->has_pressure : !!flow->setup.initial_pressure;
  if (settings->scheme.rule->extrapolates_pressure && !has_pressure)
    return FAIL(STATUS_INVALID,
                "%s extrapolates from a starting pressure: give initial_pressure, or exact with a "
                "pressure, or choose another scheme",
                settings->scheme.rule->name);
  return STATUS_OK;
}

static Status make_boundary(Flow *flow, const Condition *conditions, Boundary **result) {
  const FlowSetup *setup = &flow->setup;
  OWNED Boundary *boundary = NULL;
  TRY(boundary_create(flow->mesh, conditions, setup->penalty, setup->degree, flow->space,
                      &boundary));
  if (boundary->steady)  // bad data is best refused at once
    TRY(boundary_evaluate(boundary, flow->state ? flow->state->time : setup->start_time));
  if (boundary->space != flow->space)
    TRY(check_penalty(boundary->space, setup->solver, &flow->work));
  *result = object_retain(boundary);
  return STATUS_OK;
}

static void carry_over(Flow *flow, const bool *was_open) {
  velocity_carry_over(flow->space, was_open, flow->state->velocity);
  for (int k = 0; k < EARLIER_LEVELS; k++)
    velocity_carry_over(flow->space, was_open, flow->state->earlier[k]);
  flow->predictors_ready = false;
}

static void adopt_boundary(Flow *flow, Boundary *boundary) {
  const Space *old = flow->space;
  flow->space = boundary->space;
  if (old && old != flow->space) {
    carry_over(flow, old->open);
    flow->state->has_reaction = false;
    object_assign(&flow->system, NULL);
    object_assign(&flow->load, NULL);
  }
  object_assign(&flow->boundary, boundary);
  flow->follows_on = false;
}

Status flow_configure(Flow *flow, const FlowSettings *settings) {
  TRY(check_settings(flow, settings));
  if (settings->conditions) {
    OWNED Boundary *boundary = NULL;
    TRY(make_boundary(flow, settings->conditions, &boundary));
    adopt_boundary(flow, boundary);
  }
  FlowSettings *kept = &flow->settings;
  if (flow->load && (kept->force != settings->force ||
                     kept->scheme.family->load != settings->scheme.family->load))
    object_assign(&flow->load, NULL);
  if (kept->dt != settings->dt) flow->predictors_ready = false;
  object_assign(&kept->force, settings->force);
  object_assign(&kept->steady_force, settings->steady_force);
  kept->viscosity = settings->viscosity;
  kept->dt = settings->dt;
  kept->scheme = settings->scheme;
  return STATUS_OK;
}

static Status start_state(Flow *flow, const FlowSetup *setup) {
  TRY(flow_state_create(flow->space, &flow->state));
  FlowState *state = flow->state;
  state->time = state->pressure_since = state->origin_time = setup->start_time;
  if (setup->initial_velocity)
    TRY(interpolate_velocity(flow->space, setup->initial_velocity, state->time,
                             flow_exact_degree(flow), state->velocity));
  if (!setup->initial_pressure) return STATUS_OK;
  TRY(interpolate_pressure(flow->mesh, setup->initial_pressure, state->time,
                           flow_exact_degree(flow), state->pressure, NULL));
  space_centre_pressure(flow->space, state->pressure, flow->velocity_work);
  memcpy(state->solved_pressure, state->pressure, flow->mesh->cell_count * sizeof(double));
  state->has_pressure = true;
  return STATUS_OK;
}

static Status allocate_room(Flow *flow) {
  const size_t size = flow->space->extended_size, cells = flow->mesh->cell_count;
  flow->right = ARRAY(flow, double, size + cells);
  flow->solution = ARRAY(flow, double, size + cells);
  flow->reaction = ARRAY(flow, double, space_cell_unknown(flow->space, 0));
  flow->velocity_work = ARRAY(flow, double, size);
  TRY(object_status(flow));
  TRY(predictor_create(size, &flow->velocity_predictor));
  return predictor_create(cells, &flow->pressure_predictor);
}

Status flow_create(const Mesh *mesh, const FlowSetup *setup, const FlowSettings *settings,
                   Flow **result) {
  if (!isfinite(setup->start_time)) return FAIL(STATUS_INVALID, "the starting time is not finite");
  if (!settings->conditions) return FAIL(STATUS_INVALID, "a flow needs boundary conditions");
  TRY(solver_check(setup->solver));
  OWNED Flow *flow = object_create(sizeof(Flow), release_parts);
  if (!flow || !(flow->mesh = object_hold(flow, mesh))) return STATUS_NO_MEMORY;
  flow->setup = *setup;
  TRY(flow_configure(flow, settings));
  TRY(allocate_room(flow));
  TRY(start_state(flow, setup));
  flow->setup.initial_velocity = flow->setup.initial_pressure = NULL;
  *result = object_retain(flow);
  return STATUS_OK;
}

void flow_adopt_state(Flow *flow, FlowState *state, const bool *was_open) {
  object_assign(&flow->state, state);
  carry_over(flow, was_open);
  flow_forget_data(flow);
  flow->follows_on = false;
  flow->revision++;
}

void flow_forget_data(Flow *flow) {
  flow->boundary->time = NAN;
  if (flow->load) load_forget(flow->load);
}

Status flow_provide_system(Flow *flow) {
  if (flow->system) return STATUS_OK;
  return system_create(flow->space, flow->setup.convective, flow->setup.solver, &flow->work,
                       &flow->system);
}
