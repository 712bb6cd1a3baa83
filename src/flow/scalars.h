// All the scalars of a flow, and their part in a step.
//
// In each solve of a step the flow goes first, and sees the scalars extrapolated to its level. The
// scalars are then carried by its new velocity, in groups, each after those that its data use.
#pragma once

#include "flow/clock.h"
#include "flow/scalar_doubts.h"
#include "flow/scalar_group.h"

// An object, which the flow holds.
struct Scalars {
  int count;
  const ScalarSpace *space;
  ScalarCommons commons;
  int group_count;
  ScalarGroup **groups;
  Swing *swings;  // by scalar
  // By scalar, for the state once a step is accepted:
  Trend *trends;
  double *outflows;
};

// Makes the scalars for these settings, of which there is one for each of the setup's names.
// Nothing in the flow changes until they are adopted.
Status scalars_create(Flow *flow, const ScalarSettings *settings, Scalars **result);
void scalars_adopt(Flow *flow, Scalars *scalars);

// The rest do nothing for a flow that has no scalars, until scalars_show.

// Sets `sudden` if their data jump or kink in this step, and otherwise leaves it.
Status scalars_plan(Flow *flow, const Interval *interval, bool *sudden);

// Makes the symbols show this combination of the history's levels; or, for NULL, each `from`.
void scalars_predict(Flow *flow, const double *weights);

// Fills in each `next`.
Status scalars_advance(Flow *flow, const ScalarStage *stage);

// Brings each `next` within its bounds, and finds the boundaries' fluxes from the last solve, whose
// wind this was. `rate` is the change in the time derivative for a unit change in `next`.
Status scalars_finish(Flow *flow, const double *wind, double rate);

// Warns if the step is too long for a scalar that acts on the flow. `is_even` says that it is as
// long as the one before, and follows no sudden change.
Status scalars_check_resolution(Flow *flow, bool is_even);

// Gives the state the fluxes and trends. The history's own functions move the values.
void scalars_accept(Flow *flow);

// Makes the symbols show the state's present values again.
void scalars_hide(Flow *flow);

// Makes them show the values in hand.
void scalars_show(Flow *flow);

// Replaces the values in hand by each group's solve.
Status scalars_solve(Flow *flow, const ScalarStage *stage);

// What is carried and diffused out through a boundary. After a step or a steady solve this is that
// solve's own flux, which balances the change in the total exactly.
Status scalars_flux(Flow *flow, int index, const FacetGroup *boundary, double *flux);
