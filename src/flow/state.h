// All that a simulation remembers, and so all that a checkpoint holds.
#pragma once

#include <stdint.h>

#include "fem/space.h"

enum { EARLIER_LEVELS = 2 };

// An object.
typedef struct {
  double time;
  int64_t steps;
  double origin_time, origin_dt;  // see flow/clock.h
  int64_t origin_steps;
  double *velocity;
  double *earlier[EARLIER_LEVELS];  // velocities, the latest first
  double gaps[EARLIER_LEVELS];      // in time, from each to the next; 0 if there is no such level
  double *pressure;
  double pressure_since;    // it stands for the mean of p then and p now
  double *solved_pressure;  // as the last solve gave it,
  double solved_lag;        // for this long before now
  bool has_pressure;        // one was given, or solved for
  double *reaction;         // the force on the walls, by component of u^C
  bool has_reaction;
} FlowState;

// A fluid at rest at time 0.
Status flow_state_create(const Space *space, FlowState **result);
