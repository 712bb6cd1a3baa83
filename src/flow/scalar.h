// One scalar that the flow carries:  ∂c/∂t + U·∇c − div(k ∇c) = s.
// Its values are in the flow's state. Here are its data, and what is made from them.
#pragma once

#include "fem/sampler.h"
#include "flow/scalar_boundary.h"

// The fields may use the flow's symbols, except for values on the boundary.
typedef struct {
  const Field *diffusivity;
  const Field *source, *steady_source;  // for steps, and for steady flows; NULL is zero
  const ScalarCondition *conditions;    // by boundary of the mesh
  Bounds bounds;
  const Field *value;  // replaces the scalar's values, unless it is NULL; it is not kept
  bool is_exact;       // that is an exact solution, so the start is smooth
} ScalarSettings;

// Where and when the data are taken. The scalars are those that the symbols show.
typedef struct {
  const double *velocity;
  double time;
  bool steady;  // the source is the one for steady flows
} ScalarMoment;

// An object, which holds its space and fields, and borrows the flow.
typedef struct {
  const Flow *flow;
  const ScalarSpace *space;
  const char *name;
  ScalarSettings settings;
  ScalarBoundary *boundary;
  CellPlaces places;  // the points of the space's rule
  double *samples;    // at those places
  Evaluator *diffusivity, *sources[2];
  Sampler *sampler;
  Lanes *diffusion;            // see scalar_set_diffusion
  double *cell_diffusivities;  // means
  double *source_load;
  const Field *loaded_source;
  double source_time, diffusion_time;  // for which the data were evaluated, or NaN
} Scalar;

Status scalar_create(const Flow *flow, const ScalarSpace *space, const char *name,
                     const ScalarSettings *settings, Scalar **result);

// Whether its data use the scalar of that name; or for NULL, any scalar.
bool scalar_uses(const Scalar *scalar, const char *name);

// The nodal interpolant of a field, brought within the bounds.
Status scalar_interpolate(const Scalar *scalar, const Field *field, double *values);

// Drops the values of fields that are kept by their time.
void scalar_forget_data(Scalar *scalar);

// The first brings `diffusion` and `cell_diffusivities` up to date. The second does that, and the
// same for `source_load` and the boundary's fluxes.
Status scalar_update_diffusion(Scalar *scalar, const ScalarMoment *at);
Status scalar_update(Scalar *scalar, const ScalarMoment *at);

// Once they are up to date: what the source and the given fluxes add in each unit of time, to one
// part of the mesh or for −1 to all. `size` gets the same sum of absolute values.
double scalar_supply(const Scalar *scalar, int part, double *size);

// The symbols now show some scalar moved by `shift` since scalar_update. This adds to `slopes` the
// derivative by that scalar of what the source and the fluxes take away. Unless `growth` is NULL,
// it adds the source's derivative to that, by place. `values` are this scalar's own. What has no
// value after the shift counts as having no slope.
Status scalar_add_slopes(const Scalar *scalar, const ScalarMoment *at, const double *values,
                         double shift, Sparse *slopes, double *growth);

// Sketches the data that do not depend on the flow.
Status scalar_sketch(Scalar *scalar, double time, Sketch *sketch);
