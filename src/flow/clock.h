// When steps end. Whole steps are counted from an origin, so that rounding does not add up, and it
// never makes a sliver of a step or a new length of one.
#pragma once

#include "flow/state.h"

typedef struct {
  double tau, end;
  bool whole;    // tau is dt
  bool counted;  // and `end` is counted from the state's origin
} Interval;

// A step of dt; but one that would end beyond `limit`, or a sliver before it, ends there.
Interval clock_next(const FlowState *state, double dt, double limit);

// Moves the state's time and step count on.
void clock_advance(FlowState *state, double dt, const Interval *interval);

// The number of steps to `limit`; negative if that is past.
double clock_steps_until(const FlowState *state, double dt, double limit);

// Whether two lengths of time are the same, but for the rounding of times near `time`.
bool clock_same(double a, double b, double dt, double time);
