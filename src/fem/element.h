// What an element provides, so that assembly, loads, norms, probes and output are written once.
// Each call deals with a whole cell or facet, and calls may run in parallel.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include "base/lanes.h"

#include "base/mat3.h"
#include "fem/assembly.h"
#include "fem/quadrature.h"

typedef struct Space Space;
typedef struct Medium Medium;

// The degrees of the rules for the forms. On a straight cell none has a degree above 5.
enum { FORM_DEGREE = 5, CURVED_FORM_DEGREE = 7 };

// Which function a vector of degrees of freedom stands for: u_h itself, or its reconstruction.
typedef enum { STANDARD, RECONSTRUCTED } Representation;

// mass · (v, w) + viscous · a(v, w), and with a medium (fem/medium.h) its drag. If the medium has a
// viscosity, that takes the place of `viscous`, which is then only its typical size.
typedef struct {
  double mass, viscous;
  Representation mass_representation;
  double drag;           // the greatest; 0 leaves the drag out
  const Medium *medium;  // or NULL
  int64_t revision;      // of the medium, or 0
} FormWeights;

// Where fluid enters by an open facet, the convection would bring in energy. The term
// ½ max(−W·n, 0) U·V takes it out again: for all of U and V, their tangential parts, or none.
typedef enum { BACKFLOW_FULL, BACKFLOW_TANGENTIAL, BACKFLOW_NONE } Backflow;

// What that term makes of U at a facet with this unit normal.
static inline Vec3 backflow_part(Backflow backflow, Vec3 normal, Vec3 u) {
  if (backflow == BACKFLOW_TANGENTIAL) u = vec3_add_scaled(u, -vec3_dot(u, normal), normal);
  return vec3_scale(backflow == BACKFLOW_NONE ? 0 : 0.5, u);
}

// weight · c(W; v, w), with the wind W.
typedef struct {
  const double *wind;  // a velocity
  double weight;
  double stabilise;  // the multiple of the gradient jumps that goes with it; see fem/jumps.h
  const Backflow *backflow;   // by boundary facet
  const double *viscosities;  // by cell, for the gradient jumps; NULL if they are all the same
  bool newton;  // adds the derivative in W of c(W; U, V) at U = W, which makes the Jacobian
} Convection;

// What a kernel's passes work on. It begins an object of the element's own, which holds the
// batches.
typedef struct {
  const Space *space;
  const struct Batches *batches;
  const double *velocity;  // the wind, or the velocity to be convected
  double weight;           // of the wind
  bool only_carries;       // `set_wind` may leave out what `carry` does not need
} KernelCall;

// The convection of the cells and of all but the open facets, without a matrix. Each pass deals
// with one batch of cells (fem/batches.h), and its context is the KernelCall.
typedef struct {
  Status (*create)(const Space *space, KernelCall **call);
  void (*set_wind)(const void *call, int batch);
  void (*prepare)(const void *call, int batch);  // what `convect` needs of other batches; or NULL
  void (*convect)(const void *call, int batch);  // writes the terms of C velocity
  // For a scalar with the values `c` at u^C's nodes: adds ∫_T N_a W·∇c to terms[a].
  void (*carry)(const void *call, int batch, const Lanes *c, Lanes *terms);
} ConvectionKernel;

typedef struct {
  int order;            // of u^C
  bool is_enriched[4];  // by dimension: whether there are c_T
  bool follows_curves;

  // Makes space->tables, which belong to the space.
  Status (*prepare)(Space *space);

  // Lists the degrees of freedom that reach a cell, or a facet's terms, and gives their number,
  // which is at most PATCH_MAX. A cell's begin with u^C, by node and component. A boundary facet's
  // are among its cell's, and no facet has more than the widest cell.
  int (*cell_dofs)(const Space *space, int cell, int *dofs);
  int (*facet_dofs)(const Space *space, int facet, int *dofs);

  // The velocity at `count` points of a cell, and its gradient, whose row i is that of component i.
  // Either result may be NULL.
  void (*evaluate)(const Space *space, Representation representation, const double *velocity,
                   int cell, const QuadraturePoint *points, int count, Vec3 *values,
                   Mat3 *gradients);

  // ∫_T f·v for the function v of each of cell_dofs, from f's d components at each point of a rule.
  void (*integrate)(const Space *space, Representation representation, int cell,
                    const Quadrature *rule, const double *samples, double *integrals);

  // ∫_T div R v for each of cell_dofs.
  void (*divergence)(const Space *space, int cell, double *integrals);

  // One cell's or facet's terms of the forms.
  void (*stokes)(const Space *space, FormWeights weights, int cell, LocalMatrix *local);
  void (*cell_convection)(const Space *space, const Convection *convection, int cell,
                          LocalMatrix *local);
  void (*facet_convection)(const Space *space, const Convection *convection, int facet,
                           LocalMatrix *local);

  // Add to a cell's matrix what the medium's slopes give Newton's method: the change of a(w, v)
  // with the viscosity, and (force_slopes · R u, R v).
  void (*viscous_tangent)(const Medium *medium, int cell, LocalMatrix *local);
  void (*force_tangent)(const Medium *medium, int cell, LocalMatrix *local);

  const ConvectionKernel *kernel;

  // What the energy norm squared adds to ‖∇u_h‖².
  double (*jump_energy)(const Space *space, const double *velocity);

  // The rest may be NULL, which stands for zero.

  // Starts an interior facet's matrix, with the rest of viscous_tangent. It couples u^C on the two
  // cells, and their c_T.
  void (*facet_tangent)(const Medium *medium, int facet, LocalMatrix *local);

  // The flux of R v through an open facet of this cell, for c_T = 1.
  double (*open_flux)(const Space *space, int cell);

  // Sets the c_T of an interpolant of u, from ∫_e (u − u^C)·n on every facet.
  void (*interpolate)(const Space *space, const double *missing_fluxes, double *velocity);

  // The c_T of a velocity k with u^C = 0, for which R k = 0 on a closed part of the mesh, though
  // the viscous form feels it. If this is NULL, no form feels one of the c_T, and it is fixed.
  double (*null_vector)(const Space *space, int cell);

  // A penalty that is sure to make the viscous form coercive; or 0 if the space's own is. If this
  // is NULL, the element has no penalty.
  double (*safer_penalty)(const Space *space);
} Element;
