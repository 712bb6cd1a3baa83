// A simulation of  ∂u/∂t [+ (u·∇)u] − μ Δu + ∇p = f,  div u = 0.
// A call that fails leaves the simulation as it was.
#pragma once

#include "fem/boundary.h"
#include "fem/load.h"
#include "flow/predictor.h"
#include "flow/scheme.h"
#include "flow/state.h"
#include "flow/system.h"

// What is settled for a simulation's life.
typedef struct {
  bool convective;
  double penalty;
  int degree;  // of the quadrature for data
  SolverOptions solver;
  double start_time;
  const Field *initial_velocity, *initial_pressure;  // NULL for none; not kept
} FlowSetup;

// What may change in mid-run.
typedef struct {
  double viscosity;
  double dt;  // 0 for none
  Scheme scheme;
  const Field *force, *steady_force;  // NULL for zero
  const Condition *conditions;        // by boundary of the mesh, or NULL for no change; not kept
} FlowSettings;

// An object.
typedef struct {
  const Mesh *mesh;
  FlowSetup setup;
  FlowSettings settings;
  const Space *space;
  Boundary *boundary;
  FlowState *state;
  bool follows_on;   // the state came from a step under the present boundary conditions
  int64_t revision;  // counts the changes to the state
  Work work;
  // These are made when they are first needed.
  Load *load;
  System *system;
  // Room for a solve.
  double *right, *solution, *reaction, *velocity_work;
  Predictor *velocity_predictor, *pressure_predictor;
  bool predictors_ready;
} Flow;

Status flow_create(const Mesh *mesh, const FlowSetup *setup, const FlowSettings *settings,
                   Flow **result);
Status flow_configure(Flow *flow, const FlowSettings *settings);

// Takes over a state on the same mesh, for which the boundary facets in `was_open` were open.
void flow_adopt_state(Flow *flow, FlowState *state, const bool *was_open);

// The degree of the rules for interpolants and errors, whose integrands are rougher than a load's.
static inline int flow_exact_degree(const Flow *flow) {
  return flow->setup.degree + 2;
}

// Makes flow->system, if there is none.
Status flow_provide_system(Flow *flow);

// Drops the values of fields that are kept by their time: users' functions may have changed since.
void flow_forget_data(Flow *flow);

// One step, as clock_next has it.
Status flow_step(Flow *flow, double limit);
