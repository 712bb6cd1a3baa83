#include "flow/scalar_newton.h"

#include <string.h>

#include "base/object.h"
#include "linalg/array.h"
#include "solve/anderson.h"

enum { MOST_ITERATIONS = 150, PATIENCE = 30, MOST_RETREATS = 30, MIXING_DEPTH = 10 };

// Newton's updates: the one to aim for, the one to accept once they stop shrinking, and the one
// below which they are mixed, for the sake of what the slopes leave out.
static const double AGREED = 1e-12, NEARLY_AGREED = 1e-9, NEARLY_LINEAR = 0.01;
static const double UPDATE_LEEWAY = 1e-7, LEAST_DAMPING = 1e-3;

// Slopes are differences over this fraction of a scalar's size. A law that bends within that, as √c
// does at 0, is solved no more closely.
static const double SHIFT = 1e-7;

// At this multiple of the transport's rate, the steps that restrain a growth would be too short to
// show any change.
static const double RUNAWAY = 1e10;

// A long step that fails is taken again, this many times shorter.
static const double SHORTENING = 10;
enum { MOST_SHORTENINGS = 6 };

// A growth below this fraction of the fastest decay may come from an undershoot at a front.
static const double UNDERSHOOT = 0.01;

// The greatest of a member's values in this solve, and of its last update.
typedef struct {
  double peak, update;
} Member;

struct ScalarNewton {
  ScalarEquations *equations;
  Member *members;
  double least_inertia;  // of a steady solve
  // By member and node:
  double *start, *imposed, *iterate, *last, *update, *weights;
  double *sizes;   // by member
  double *growth;  // Σ ∂s_i/∂c_i, by place
  Anderson *mixing;
};

Status scalar_newton_create(ScalarEquations *equations, ScalarNewton **result) {
  OWNED Anderson *mixing = NULL;
  TRY(anderson_create(equations->size, MIXING_DEPTH, &mixing));
  OWNED ScalarNewton *newton = OBJECT(ScalarNewton);
  if (!newton) return STATUS_NO_MEMORY;
  *newton = (ScalarNewton){.equations = equations,
                           .members = ARRAY(newton, Member, equations->count),
                           .sizes = ARRAY(newton, double, equations->count),
                           .growth = ARRAY(newton, double, member_of(equations, 0)->places.count),
                           .mixing = object_hold(newton, mixing)};
  double **arrays[] = {&newton->start, &newton->imposed, &newton->iterate,
                       &newton->last,  &newton->update,  &newton->weights};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
    *arrays[i] = ARRAY(newton, double, equations->size);
  TRY(object_status(newton));
  *result = object_retain(newton);
  return STATUS_OK;
}

static void gather(const ScalarEquations *equations, double *packed) {
  for (int i = 0; i < equations->count; i++)
    memcpy(packed + i * equations->nodes, member_values(equations, i),
           equations->nodes * sizeof(double));
}

static void scatter(const ScalarEquations *equations, const double *packed) {
  for (int i = 0; i < equations->count; i++)
    memcpy(member_values(equations, i), packed + i * equations->nodes,
           equations->nodes * sizeof(double));
}

// A member that has no size yet takes that of the largest.
static void find_sizes(ScalarNewton *newton) {
  const ScalarEquations *equations = newton->equations;
  double largest = 0;
  for (int i = 0; i < equations->count; i++) {
    newton->sizes[i] = magnitude_of(equations->nodes, member_values(equations, i));
    newton->members[i].peak = fmax(newton->members[i].peak, newton->sizes[i]);
    largest = fmax(largest, newton->sizes[i]);
  }
  for (int i = 0; i < equations->count; i++)
    newton->sizes[i] = largest < 1e-100       ? 1
                       : newton->sizes[i] > 0 ? fmax(newton->sizes[i], 1e-6 * largest)
                                              : largest;
}

// Finds the derivatives by member j.
static Status find_slopes(ScalarNewton *newton, int j, const ScalarMoment *at) {
  const ScalarEquations *equations = newton->equations;
  double *values = member_values(equations, j), shift = SHIFT * newton->sizes[j];
  if (extent_of(equations->nodes, values).least + shift >
      member_of(equations, j)->settings.bounds.high)
    shift = -shift;
  for (size_t node = 0; node < equations->nodes; node++) values[node] += shift;
  for (int i = 0; i < equations->count; i++) {
    Sparse *slopes = equations->op.slopes[i * equations->count + j];
    if (!slopes) continue;
    memset(slopes->values, 0, sparse_entries(slopes) * sizeof(double));
    TRY(scalar_add_slopes(member_of(equations, i), at, newton->iterate + i * equations->nodes,
                          shift, slopes, i == j ? newton->growth : NULL));
  }
  memcpy(values, newton->iterate + j * equations->nodes, equations->nodes * sizeof(double));
  return STATUS_OK;
}

// Newton's update from the iterate, for which the data are up to date. Solving for the update, and
// not for the values, keeps a fast reaction's rounding out of the totals. `inertia` is NaN until a
// steady solve has chosen it.
static Status find_update(ScalarNewton *newton, const ScalarStage *stage, double *inertia) {
  ScalarEquations *equations = newton->equations;
  const ScalarMoment at = scalar_moment_of(stage);
  const size_t places = member_of(equations, 0)->places.count;
  memset(newton->growth, 0, places * sizeof(double));
  find_sizes(newton);
  for (int j = 0; j < equations->count; j++) TRY(find_slopes(newton, j, &at));
  if (isnan(*inertia)) {
    const Extent growth = extent_of(places, newton->growth);
    if (growth.most > RUNAWAY * scalar_equations_transport_rate(equations, stage))
      return FAIL(STATUS_NOT_CONVERGED, "its growth ran away");
    *inertia = scalar_equations_steady_inertia(equations, stage, growth, newton->least_inertia);
  }
  for (int i = 0; i < equations->count; i++) {
    const size_t first = i * equations->nodes;
    TRY(scalar_equations_pose(equations, i, stage, *inertia, newton->start + first));
    scalar_form_apply(&equations->op.forms[i], newton->iterate + first,
                      equations->reaction + first);
  }
  array_add_scaled(equations->size, -1, equations->reaction, equations->right);
  for (size_t row = 0; row < equations->size; row++)
    newton->update[row] =
        equations->op.is_fixed[row] ? newton->imposed[row] - newton->iterate[row] : 0;
  const ScalarProblem problem = {equations->right, newton->sizes, .leeway = UPDATE_LEEWAY};
  return scalar_system_solve(equations->system, &problem, newton->update, equations->reaction);
}

// The greatest update as a fraction of its scalar's scale, and the one before in the same scales.
typedef struct {
  double now, before;
} Change;

// Also sets the weights for the mixing. `image` is the iterate with its update.
static Change measure_update(ScalarNewton *newton, const double *image) {
  const ScalarEquations *equations = newton->equations;
  Change change = {0};
  for (int i = 0; i < equations->count; i++) {
    Member *member = &newton->members[i];
    const size_t first = i * equations->nodes;
    const double scale = scalar_scale(equations->nodes, image + first, member->peak);
    change.before = fmax(change.before, member->update / scale);
    member->update = fmax(0, magnitude_of(equations->nodes, newton->update + first) -
                                 equations->settling.noise * member->peak);
    change.now = fmax(change.now, member->update / scale);
    for (size_t node = 0; node < equations->nodes; node++)
      newton->weights[first + node] = equations->op.space->volumes[node] / (scale * scale);
  }
  return change;
}

// An iterate at which the data have no value, or a diffusivity is negative, has gone too far.
static Status move_to_iterate(ScalarNewton *newton, const ScalarStage *stage, bool *retreated) {
  const ScalarEquations *equations = newton->equations;
  for (int retreats = 0;; retreats++) {
    scatter(equations, newton->iterate);
    const Status status = scalar_equations_update(equations, stage);
    *retreated = retreats > 0;
    if (status != STATUS_INVALID || retreats == MOST_RETREATS) return status;
    array_combine(equations->size, 0.5, newton->iterate, 0.5, newton->last, newton->iterate);
  }
}

// Newton's method from newton->start. The updates are damped while they fail to shrink.
static Status find_root(ScalarNewton *newton, const ScalarStage *stage, double *inertia) {
  const ScalarEquations *equations = newton->equations;
  scatter(equations, newton->start);
  TRY(scalar_equations_impose(equations, stage));
  gather(equations, newton->imposed);
  scatter(equations, memcpy(newton->iterate, newton->start, equations->size * sizeof(double)));
  TRY(scalar_equations_update(equations, stage));
  for (int i = 0; i < equations->count; i++)
    newton->members[i].peak = 0, newton->members[i].update = INFINITY;
  anderson_forget(newton->mixing);
  *inertia = stage->inertia == 0 ? NAN : stage->inertia;
  double damping = 1, *image = equations->right;
  bool retreated = false;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    TRY(find_update(newton, stage, inertia));
    array_combine(equations->size, 1, newton->iterate, 1, newton->update, image);
    const Change change = measure_update(newton, image);
    const bool shrinks = change.now < change.before;
    const double acceptable = iteration < PATIENCE ? NEARLY_AGREED : 10 * SHIFT;
    if (change.now < AGREED || (change.now < acceptable && !shrinks)) {
      scatter(equations, image);
      return STATUS_OK;
    }
    damping = shrinks ? fmin(1, 1.5 * damping) : fmax(damping / 2, LEAST_DAMPING);
    memcpy(newton->last, newton->iterate, equations->size * sizeof(double));
    if (change.now > NEARLY_LINEAR) anderson_forget(newton->mixing);
    TRY(anderson_advance(newton->mixing, newton->weights, damping, image, newton->iterate));
    TRY(move_to_iterate(newton, stage, &retreated));
    if (retreated) anderson_forget(newton->mixing);
  }
  if (retreated) return STATUS_INVALID;  // with the message of the data that were refused
  return FAIL(STATUS_NOT_CONVERGED, "Newton's method did not settle");
}

// A long step may land on a root that time would never reach, as where a b = 0 is met by a negative
// b. Such a root grows faster than the step can follow.
static bool is_spurious(const ScalarNewton *newton, double inertia, double transport) {
  const ScalarEquations *equations = newton->equations;
  const Extent growth = extent_of(member_of(equations, 0)->places.count, newton->growth);
  return growth.most > inertia + SCALAR_RESTRAINT * transport &&
         growth.most > -UNDERSHOOT * growth.least;
}

Status scalar_newton_solve(ScalarNewton *newton, const ScalarStage *stage) {
  const ScalarEquations *equations = newton->equations;
  gather(equations, newton->start);
  newton->least_inertia = 0;
  for (int shortenings = 0;; shortenings++) {
    double inertia = NAN;
    const Status status = find_root(newton, stage, &inertia);
    if (stage->inertia > 0 || isnan(inertia) || shortenings == MOST_SHORTENINGS) return status;
    const double transport = scalar_equations_transport_rate(equations, stage);
    if (status == STATUS_OK ? !is_spurious(newton, inertia, transport)
                            : status != STATUS_NOT_CONVERGED)
      return status;
    newton->least_inertia = fmax(SHORTENING * inertia, transport);
  }
}
