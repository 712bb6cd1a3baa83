// What is read off a flow: fluxes, forces, values at points, and arrays to draw.
#pragma once

#include "flow/flow.h"
#include "linalg/vector.h"

// ∫ U·n, outwards.
double flow_flux(const Flow *flow, const FacetGroup *boundary);

// The force of the fluid on a wall: the last solve's momentum residual, load minus left side,
// summed over the wall's vertices.
Status flow_force(const Flow *flow, const FacetGroup *boundary, Vec3 *force);

// The mean by area on a boundary; or, for NULL, by volume over the domain.
double flow_mean_pressure(const Flow *flow, const FacetGroup *boundary);

typedef struct {
  Vec3 velocity;
  double pressure;
} Probe;

// On a facet or a vertex, the mean over its cells by volume. A point outside is an error.
Status flow_probe(const Flow *flow, Vec3 point, Probe *probe);

// P0 p − p_h on each cell, as pressure_gaps has it.
Status flow_pressure_error(const Flow *flow, const Field *exact, Vector **result);

typedef enum {
  OUTPUT_CORNER_VELOCITY,  // U at each cell's corners, three numbers each
  OUTPUT_VERTEX_VELOCITY,  // the mean of U by volume, or u^C on a wall; three numbers each
  OUTPUT_PRESSURE,         // by cell, as are the rest
  OUTPUT_DIVERGENCE,
  OUTPUT_VORTICITY,  // one number in 2D, three in 3D
} Output;

Status flow_output(const Flow *flow, Output output, Vector **result);
