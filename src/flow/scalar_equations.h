// The equations of some scalars that are solved for together, as they are posed for one solve.
#pragma once

#include "flow/extent.h"
#include "flow/scalar.h"
#include "flow/scalar_system.h"

// One solve, as in flow/scheme.h, for which the history has been made ready.
typedef struct {
  const double *wind;
  double start, end, theta;
  double inertia;       // σ, which is 0 for a steady state
  const double *guess;  // the weights of the history's levels; or NULL for the values in hand
  double leeway;        // see ScalarProblem
  double relaxation;    // in a steady state, an inertia for the scalars that the flow feels
} ScalarStage;

// What the inertia of a steady solve means for the rounds that it is part of.
typedef struct {
  double noise;  // if little else holds the scalar's level, rounding moves that by this fraction
  double shortness;  // at least 1; its change counts this many times, as its step was so short
  bool grows;        // its source feeds its own growth somewhere, or its step had to be shortened
} Settling;

// What the groups of a flow share. Arrays are by scalar in the state's order, and then by node.
typedef struct {
  Scalar **list;
  Carrier *carrier;  // with the stage's wind; it is made anew for each new space of the flow's
  Jumps *jumps;
  double *values;       // those in hand, which the symbols show
  double *reactions;    // of each one's last solve; see scalar_system_solve
  Settling *settlings;  // by scalar alone, as of its last steady solve
} ScalarCommons;

// An object, which borrows the commons.
typedef struct {
  const ScalarCommons *commons;
  const Flow *flow;
  int count;
  int *members;        // places in the list
  size_t nodes, size;  // of one member, and of all
  bool are_nonlinear;  // some member's data use a member
  ScalarOperator op;
  ScalarSystem *system;
  double *right, *reaction;  // by member and node
  Settling settling;
} ScalarEquations;

Status scalar_equations_create(const ScalarCommons *commons, int count, const int *members,
                               ScalarEquations **result);

static inline Scalar *member_of(const ScalarEquations *equations, int i) {
  return equations->commons->list[equations->members[i]];
}

// A member's values in hand.
static inline double *member_values(const ScalarEquations *equations, int i) {
  return equations->commons->values + equations->members[i] * equations->nodes;
}

static inline const HistoryEntry *member_history(const ScalarEquations *equations, int i) {
  return equations->flow->state->scalars[equations->members[i]].values;
}

// Gives the values in hand those of the boundary, at the stage's θ level.
Status scalar_equations_impose(const ScalarEquations *equations, const ScalarStage *stage);

// Brings the members' data up to date, for the values in hand.
Status scalar_equations_update(const ScalarEquations *equations, const ScalarStage *stage);

// Where and when they are taken.
ScalarMoment scalar_moment_of(const ScalarStage *stage);

// How fast the members cross the mesh.
double scalar_equations_transport_rate(const ScalarEquations *equations, const ScalarStage *stage);

// A scalar that feeds its own growth gets this multiple of the rate as its inertia, so that it
// moves as it would in time. Newton's method alone would as soon find the unstable state that it is
// leaving.
enum { SCALAR_RESTRAINT = 4 };

// The inertia for a steady solve, which is at least `least`. `growth` is the extent of Σ ∂s_i/∂c_i.
// This also fills in `settling`.
double scalar_equations_steady_inertia(ScalarEquations *equations, const ScalarStage *stage,
                                       Extent growth, double least);

// Makes A_i and b_i, from data that are up to date. A steady solve steps from `start`.
Status scalar_equations_pose(ScalarEquations *equations, int i, const ScalarStage *stage,
                             double inertia, const double *start);

// What a change in a scalar is measured against: its range, and a little of its size. Once it has
// all but vanished, this is a little of `former`, a size that it had.
double scalar_scale(size_t size, const double *values, double former);
