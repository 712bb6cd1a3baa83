// The Bernstein polynomials are positive and sum to 1, so a function lies between the least and the
// greatest of its coefficients in that basis. Those are clipped, and the excess is handed on.
#include "base/object.h"
#include "element/scalar.h"
#include "linalg/array.h"

// An excess travels through this many cells at most. What is left then goes into a pool for all.
enum { PASSES = 8 };

// An excess below this fraction of the scalar's range goes straight into the pool.
static const double SLIGHT = 1e-5;

typedef struct {
  const ScalarSpace *space;
  Bounds bounds;
  const bool *is_fixed;
  double *coefficients, *taken;
  double range, pool;
  double *excesses, *rises;  // in one pass
} Clipping;

static double mean_of_ends(const ScalarSpace *space, const double *values, int node) {
  const Nodes *nodes = space->dofs->nodes;
  return (values[node_end(nodes, node, 0)] + values[node_end(nodes, node, 1)]) / 2;
}

static double clipped(Bounds bounds, double value) {
  return value < bounds.low ? bounds.low : value > bounds.high ? bounds.high : value;
}

void scalar_bound_fixed(const ScalarSpace *space, Bounds bounds, const bool *is_fixed,
                        double *values) {
  for (int node = space->dofs->nodes->vertex_count; node < space->size; node++) {
    if (!is_fixed[node]) continue;
    const double ends = mean_of_ends(space, values, node), coefficient = 2 * values[node] - ends;
    if (clipped(bounds, coefficient) != coefficient)
      values[node] = (clipped(bounds, coefficient) + ends) / 2;
  }
}

static bool is_free(const Clipping *clipping, int node) {
  return clipping->space->unknowns[node] == node &&
         !(clipping->is_fixed && clipping->is_fixed[node]);
}

// How far a free coefficient may move in the direction of `amount`.
static double room_at(const Clipping *clipping, int node, double amount) {
  const double value = clipping->coefficients[node];
  const double room = amount > 0 ? clipping->bounds.high - value : value - clipping->bounds.low;
  return room < 0 ? 0 : room > clipping->range ? clipping->range : room;
}

// Neighbours take what they have room for. Fixed ones take the rest; or if there are none, it is
// divided among all, who hand it on in their turn.
static void hand_on(Clipping *clipping, int node, double amount) {
  const Pattern *pattern = clipping->space->pattern;
  const double *volumes = clipping->space->volumes;
  const int *first = pattern->indices + pattern->starts[node];
  const int *end = pattern->indices + pattern->starts[node + 1];
  double room = 0, free_volume = 0, fixed_volume = 0;
  for (const int *other = first; other < end; other++) {
    const bool free = is_free(clipping, *other);
    *(free ? &free_volume : &fixed_volume) += volumes[*other];
    if (free) room += volumes[*other] * room_at(clipping, *other, amount);
  }
  const double placed = copysign(fmin(fabs(amount), room), amount), rest = amount - placed;
  const double fraction = room > 0 ? placed / room : 0;
  const double rise = fixed_volume > 0 ? 0 : rest / free_volume;
  for (const int *other = first; other < end; other++) {
    if (is_free(clipping, *other))
      clipping->rises[*other] += fraction * room_at(clipping, *other, amount) + rise;
    else
      clipping->taken[*other] += rest * volumes[*other] / fixed_volume;
  }
}

// Gives whether anything was handed on. All nodes do so at once, so their numbering does not
// matter. A neighbour that is given too much hands that on in the next pass.
static bool clip_all(Clipping *clipping, bool into_pool) {
  const ScalarSpace *space = clipping->space;
  bool handed_on = false;
  for (int node = 0; node < space->size; node++) {
    double *value = &clipping->coefficients[node];
    const double kept = is_free(clipping, node) ? clipped(clipping->bounds, *value) : *value;
    clipping->excesses[node] = *value - kept;
    clipping->rises[node] = 0;
    *value = kept;
  }
  for (int node = 0; node < space->size; node++) {
    const double excess = clipping->excesses[node];
    if (into_pool || fabs(excess) < SLIGHT * clipping->range) {
      clipping->pool += excess * space->volumes[node];
    } else if (excess != 0) {
      hand_on(clipping, node, excess * space->volumes[node]);
      handed_on = true;
    }
  }
  array_add_scaled(space->size, 1, clipping->rises, clipping->coefficients);
  return handed_on;
}

// With `fronts_only`, a coefficient that lies on either bound stays there.
static double share_of_pool(const Clipping *clipping, int node, bool fronts_only) {
  if (!is_free(clipping, node)) return 0;
  const double room = room_at(clipping, node, clipping->pool);
  const double behind = fronts_only ? room_at(clipping, node, -clipping->pool) : room;
  return room < behind ? room : behind;
}

static void empty_pool(Clipping *clipping, bool fronts_only) {
  double room = 0;
  for (int node = 0; node < clipping->space->size && clipping->pool != 0; node++)
    room += clipping->space->volumes[node] * share_of_pool(clipping, node, fronts_only);
  if (room == 0) return;
  const double placed = copysign(fmin(fabs(clipping->pool), room), clipping->pool);
  for (int node = 0; node < clipping->space->size; node++)
    clipping->coefficients[node] += placed / room * share_of_pool(clipping, node, fronts_only);
  clipping->pool -= placed;
}

static void give_pool_to_fixed(Clipping *clipping) {
  const ScalarSpace *space = clipping->space;
  double volume = 0;
  for (int node = 0; node < space->size; node++)
    if (clipping->is_fixed[node]) volume += space->volumes[node];
  if (volume == 0) return;
  for (int node = 0; node < space->size; node++)
    if (clipping->is_fixed[node])
      clipping->taken[node] += clipping->pool * space->volumes[node] / volume;
  clipping->pool = 0;
}

Status scalar_bound(const ScalarSpace *space, Bounds bounds, const bool *is_fixed, double *values,
                    double *taken, Spill *spill) {
  SCRATCH(scratch);
  double *coefficients = ARRAY(scratch, double, space->size), least = INFINITY, most = -INFINITY;
  if (!coefficients) return STATUS_NO_MEMORY;
  for (int node = 0; node < space->size; node++) {
    coefficients[node] = 2 * values[node] - mean_of_ends(space, values, node);
    if (coefficients[node] < least) least = coefficients[node];
    if (coefficients[node] > most) most = coefficients[node];
  }
  *spill = (Spill){0};
  if (least >= bounds.low && most <= bounds.high) return STATUS_OK;
  Clipping clipping = {space,
                       bounds,
                       is_fixed,
                       coefficients,
                       .range = most - least,
                       .excesses = ARRAY(scratch, double, space->size),
                       .rises = ARRAY(scratch, double, space->size)};
  TRY(object_status(scratch));
  clipping.taken = taken;
  for (int pass = 1; clip_all(&clipping, pass > PASSES);) pass++;
  empty_pool(&clipping, true);
  empty_pool(&clipping, false);
  spill->amount = clipping.pool;
  if (is_fixed && clipping.pool != 0) give_pool_to_fixed(&clipping);
  spill->is_lost = clipping.pool != 0;
  scalar_spread(space, coefficients);
  for (int node = 0; node < space->size; node++)
    values[node] = (coefficients[node] + mean_of_ends(space, coefficients, node)) / 2;
  return STATUS_OK;
}
