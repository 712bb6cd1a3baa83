#include "flow/scalars.h"

#include <string.h>

#include "base/object.h"
#include "flow/extent.h"
#include "flow/materials.h"
#include "flow/scalar_outflows.h"
#include "linalg/array.h"

static double *values_of(const Scalars *scalars, int index) {
  return scalars->commons.values + (size_t)index * scalars->space->size;
}

static void release_carrier(void *object) {
  object_release(((Scalars *)object)->commons.carrier);
}

static Status make_common_parts(const Flow *flow, Scalars *scalars) {
  OWNED ScalarSpace *space = flow->scalars ? object_retain(flow->scalars->space) : NULL;
  OWNED Jumps *jumps = flow->scalars ? object_retain(flow->scalars->commons.jumps) : NULL;
  if (!space) TRY(scalar_space_create(flow->space, &space));
  if (!jumps) TRY(jumps_create_scalar(space->space, &jumps));
  const size_t count = flow->setup.scalar_count, size = count * space->size;
  *scalars =
      (Scalars){.count = (int)count,
                .space = object_hold(scalars, space),
                .commons = {.list = ARRAY(scalars, Scalar *, count),
                            .jumps = object_hold(scalars, jumps),
                            .values = ARRAY(scalars, double, size),
                            .reactions = ARRAY(scalars, double, size),
                            .settlings = ARRAY(scalars, Settling, count)},
                .groups = ARRAY(scalars, ScalarGroup *, count),
                .swings = ARRAY(scalars, Swing, count),
                .trends = ARRAY(scalars, Trend, count),
                .outflows = ARRAY(scalars, double, count * flow->mesh->boundary_facet_count)};
  return object_status(scalars);
}

// needs[i * count + j] says that scalar i is j, or uses it, directly or through others.
static void find_needs(const Scalars *scalars, bool *needs) {
  const int count = scalars->count;
  Scalar *const *list = scalars->commons.list;
  for (int i = 0; i < count; i++)
    for (int j = 0; j < count; j++)
      needs[i * count + j] = i == j || scalar_uses(list[i], list[j]->name);
  for (int via = 0; via < count; via++)
    for (int i = 0; i < count; i++)
      for (int j = 0; j < count; j++)
        needs[i * count + j] |= needs[i * count + via] && needs[via * count + j];
}

// A group needs more scalars than does any other that it needs, so that count gives the order.
static Status make_groups(Scalars *scalars) {
  const int count = scalars->count;
  SCRATCH(scratch);
  bool *needs = ARRAY(scratch, bool, count *count);
  int *members = ARRAY(scratch, int, count);
  TRY(object_status(scratch));
  find_needs(scalars, needs);
  for (int wanted = 1; wanted <= count; wanted++)
    for (int i = 0; i < count; i++) {
      int needed = 0, size = 0;
      for (int j = 0; j < count; j++) {
        needed += needs[i * count + j];
        if (needs[i * count + j] && needs[j * count + i]) members[size++] = j;
      }
      if (needed != wanted || members[0] != i) continue;
      OWNED ScalarGroup *group = NULL;
      TRY(scalar_group_create(&scalars->commons, size, members, &group));
      scalars->groups[scalars->group_count++] = object_hold(scalars, group);
    }
  return object_status(scalars);
}

// Bad data are best refused at once; but those that vary in time need not be defined at the start.
static Status check_data(Flow *flow, Scalar *scalar) {
  const Field *diffusivity = scalar->settings.diffusivity;
  if (!field_is_steady(diffusivity)) return STATUS_OK;
  return scalar_update_diffusion(scalar,
                                 &(ScalarMoment){flow_velocity(flow), flow->state->time, false});
}

Status scalars_create(Flow *flow, const ScalarSettings *settings, Scalars **result) {
  OWNED Scalars *scalars = object_create(sizeof(Scalars), release_carrier);
  if (!scalars) return STATUS_NO_MEMORY;
  TRY(make_common_parts(flow, scalars));
  for (int k = 0; k < scalars->count; k++) {
    OWNED Scalar *scalar = NULL;
    TRY(scalar_create(flow, scalars->space, flow->setup.scalar_names[k], &settings[k], &scalar));
    if (!(scalars->commons.list[k] = object_hold(scalars, scalar))) return STATUS_NO_MEMORY;
    TRY(check_data(flow, scalar));
    if (settings[k].value)
      TRY(scalar_interpolate(scalar, settings[k].value, values_of(scalars, k)));
  }
  TRY(make_groups(scalars));
  *result = object_retain(scalars);
  return STATUS_OK;
}

void scalars_adopt(Flow *flow, Scalars *scalars) {
  for (int k = 0; k < scalars->count; k++) {
    ScalarState *state = &flow->state->scalars[k];
    const ScalarSettings *settings = &scalars->commons.list[k]->settings;
    if (!settings->is_exact) flow->state->settling_steps = SETTLING_STEPS;
    state->trend = (Trend){0};
    if (!settings->value) continue;
    memcpy(state->values->levels[0], values_of(scalars, k), state->values->size * sizeof(double));
    state->has_outflows = flow->has_starting_pressure = false;
  }
  object_assign(&flow->scalars, scalars);
  flow_forget_data(flow);
  flow->revision++;
}

// The data's own sizes tell what is rounding, so they need no other scales.
Status scalars_plan(Flow *flow, const Interval *interval, bool *sudden) {
  const double scales[DATA_KINDS] = {0};
  for (int k = 0; k < flow->setup.scalar_count; k++) {
    Scalar *scalar = flow->scalars->commons.list[k];
    Trend *trend = &flow->scalars->trends[k];
    Sketch sketch;
    *trend = flow->state->scalars[k].trend;
    if (!flow->follows_on) scalar_forget_data(scalar);
    if (trend->known == 0) {
      const Status status = scalar_sketch(scalar, flow->state->time, &sketch);
      if (status != STATUS_INVALID) TRY(status);
      trend_restart(trend, &sketch, 0, flow->state->settling_steps == SETTLING_STEPS);
    }
    TRY(scalar_sketch(scalar, interval->end, &sketch));
    *sudden |= trend_advance(trend, &sketch, interval->tau, scales);
  }
  return STATUS_OK;
}

void scalars_show(Flow *flow) {
  for (int k = 0; k < flow->setup.scalar_count; k++) {
    ScalarState *state = &flow->state->scalars[k];
    state->shown = values_of(flow->scalars, k);
    state->low = flow->scalars->commons.list[k]->settings.bounds.low;
    state->high = flow->scalars->commons.list[k]->settings.bounds.high;
  }
}

void scalars_hide(Flow *flow) {
  for (int k = 0; k < flow->setup.scalar_count; k++) flow->state->scalars[k].shown = NULL;
}

void scalars_predict(Flow *flow, const double *weights) {
  for (int k = 0; k < flow->setup.scalar_count; k++) {
    const HistoryEntry *entry = flow->state->scalars[k].values;
    const Bounds bounds = flow->scalars->commons.list[k]->settings.bounds;
    double *values = values_of(flow->scalars, k);
    if (weights)
      history_combine(entry, weights, values);
    else
      memcpy(values, entry->from, entry->size * sizeof(double));
    for (size_t i = 0; i < entry->size && bounds_limit(bounds); i++) {
      if (values[i] < bounds.low) values[i] = bounds.low;
      if (values[i] > bounds.high) values[i] = bounds.high;
    }
  }
  scalars_show(flow);
}

Status scalars_solve(Flow *flow, const ScalarStage *stage) {
  Scalars *scalars = flow->scalars;
  Carrier **carrier = &scalars->commons.carrier;
  if (*carrier && (*carrier)->space != flow->space) object_assign(carrier, NULL);
  if (!*carrier) TRY(carrier_create(flow->space, carrier));
  carrier_set_wind(*carrier, stage->wind);
  for (int g = 0; g < scalars->group_count; g++) TRY(scalar_group_solve(scalars->groups[g], stage));
  return STATUS_OK;
}

Status scalars_advance(Flow *flow, const ScalarStage *stage) {
  const Scalars *scalars = flow->scalars;
  if (!scalars) return STATUS_OK;
  TRY(scalars_solve(flow, stage));
  for (int k = 0; k < scalars->count; k++) {
    const HistoryEntry *entry = flow->state->scalars[k].values;
    const double back = 1 - 1 / stage->theta;
    array_combine(entry->size, 1 - back, values_of(scalars, k), back, entry->from, entry->next);
  }
  return STATUS_OK;
}

// What the fixed nodes take from the scalar counts as having diffused out there.
static Status keep_bounds(const Scalar *scalar, double rate, const HistoryEntry *entry,
                          double *reaction) {
  double *values = entry->next;
  const Bounds bounds = scalar->settings.bounds;
  if (!bounds_limit(bounds)) return STATUS_OK;
  SCRATCH(scratch);
  double *taken = ARRAY(scratch, double, scalar->space->size);
  if (!taken) return STATUS_NO_MEMORY;
  Spill spill;
  TRY(scalar_bound(scalar->space, bounds, scalar->boundary->is_fixed, values, taken, &spill));
  array_add_scaled(scalar->space->size, -rate, taken, reaction);
  return scalar_check_spill(scalar, spill, values, magnitude_of(entry->size, entry->levels[0]));
}

Status scalars_finish(Flow *flow, const double *wind, double rate) {
  for (int k = 0; k < flow->setup.scalar_count; k++) {
    Scalar *scalar = flow->scalars->commons.list[k];
    const HistoryEntry *entry = flow->state->scalars[k].values;
    const ScalarBoundary *boundary = scalar->boundary;
    for (int i = 0; i < boundary->fixed_count; i++)
      entry->next[boundary->fixed_nodes[i]] = boundary->fixed_values[boundary->fixed_nodes[i]];
    double *reaction = flow->scalars->commons.reactions + k * entry->size;
    TRY(keep_bounds(scalar, rate, entry, reaction));
    TRY(scalar_check_inlets(scalar, wind));
    scalar_outflows(scalar, wind, values_of(flow->scalars, k), reaction,
                    flow->scalars->outflows + (size_t)k * flow->mesh->boundary_facet_count);
  }
  return STATUS_OK;
}

Status scalars_check_resolution(Flow *flow, bool is_even) {
  for (int k = 0; k < flow->setup.scalar_count; k++) {
    const Scalar *scalar = flow->scalars->commons.list[k];
    Swing *swing = &flow->scalars->swings[k];
    if (is_even && materials_use_scalar(flow, scalar->name))
      TRY(scalar_check_swing(scalar, flow->state->scalars[k].values, swing));
    else
      *swing = (Swing){0};
  }
  return STATUS_OK;
}

void scalars_accept(Flow *flow) {
  const size_t facets = flow->mesh->boundary_facet_count;
  for (int k = 0; k < flow->setup.scalar_count; k++) {
    ScalarState *state = &flow->state->scalars[k];
    memcpy(state->outflows, flow->scalars->outflows + k * facets, facets * sizeof(double));
    state->has_outflows = true;
    state->trend = flow->scalars->trends[k];
  }
}

Status scalars_flux(Flow *flow, int index, const FacetGroup *boundary, double *flux) {
  const ScalarState *state = &flow->state->scalars[index];
  Scalar *scalar = flow->scalars->commons.list[index];
  if (!state->has_outflows) {
    const double *velocity = flow_velocity(flow);
    TRY(scalar_boundary_update_fluxes(scalar->boundary, velocity, flow->state->time));
    TRY(scalar_update_diffusion(scalar, &(ScalarMoment){velocity, flow->state->time, false}));
    scalar_outflows(scalar, velocity, state->values->levels[0], NULL, state->outflows);
  }
  *flux = 0;
  for (int i = 0; i < boundary->count; i++) *flux += state->outflows[boundary->facets[i]];
  return STATUS_OK;
}
