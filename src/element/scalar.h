// The element of a scalar that the flow carries: continuous, on the velocity's nodes.
//
// A scalar is a number for each node, and periodic images have equal numbers. One node of each set
// of images is its unknown. Matrices and loads have entries only there.
#pragma once

#include "fem/batches.h"

// An object, which holds the space. It uses nothing of that which boundary conditions change.
typedef struct {
  const Space *space;
  const Numbering *dofs;
  int size;                // the number of nodes
  int *unknowns, *parts;   // by node; the second gives its part of the mesh
  const Quadrature *rule;  // coefficients are given by cell, and then by point of this rule
  const Pattern *pattern;  // of a matrix that couples the unknowns of each cell
  // By unknown: the integral of its polynomial, and of its Bernstein polynomial.
  double *integrals, *volumes;
  // For assembly:
  double (*shapes)[CELL_NODES_MAX];  // by point of the rule
  int *places;  // by cell: where each entry of its matrix lies among a matrix's values
  double (*locals)[CELL_NODES_MAX][CELL_NODES_MAX];
  // For products: a batch's mass is its scale times a triangle, as below.
  const Batches *batches;
  Lanes *masses, *mass_scales;
} ScalarSpace;

Status scalar_space_create(const Space *velocities, ScalarSpace **result);

// The value at a point of a cell, and the gradient unless that is NULL.
double scalar_at(const Numbering *dofs, const double *values, int cell, const double at[4],
                 Vec3 *gradient);

// The first gives each node its unknown's value. The second moves each node's load to its unknown.
void scalar_spread(const ScalarSpace *space, double *values);
void scalar_fold(const ScalarSpace *space, double *load);

// Adds (a c, q) to a matrix with the space's pattern.
void scalar_add_mass(const ScalarSpace *space, const double *a, Sparse *matrix);

// Adds (k ∂c/∂n, ∂q/∂n) on one cell, for a direction n, to a matrix that couples its unknowns.
void scalar_add_diffusion_along(const ScalarSpace *space, int cell, Vec3 direction, double k,
                                Sparse *matrix);

// The symmetric matrices of a batch's cells are kept as a lower triangle, by rows, of this size.
static inline int scalar_triangle_size(const ScalarSpace *space) {
  return space->dofs->nodes_per_cell * (space->dofs->nodes_per_cell + 1) / 2;
}

// Sets a triangle for each batch to (k ∇c, ∇q).
void scalar_set_diffusion(const ScalarSpace *space, const double *k, Lanes *triangles);

// What holds a wind U, which is a velocity of one space (an object, which holds the space).
typedef KernelCall Carrier;

Status carrier_create(const Space *velocities, Carrier **result);
void carrier_set_wind(Carrier *carrier, const double *wind);

// The form inertia · (c, q) + (k ∇c, ∇q) + (U·∇c, q). NULL leaves a term out.
typedef struct {
  const ScalarSpace *space;
  double inertia;
  const Lanes *diffusion;
  const Carrier *carrier;
} ScalarTransport;

// sum = load + the form of `values`. `load` may be NULL.
void scalar_transport_apply(const ScalarTransport *transport, const double *values,
                            const double *load, double *sum);

// sum += the form of `values`, which vanish on all but a few cells. `is_chosen` marks those.
void scalar_transport_add_on(const ScalarTransport *transport, const bool *is_chosen,
                             const double *values, double *sum);

// Adds the form to a matrix with the space's pattern.
void scalar_transport_assemble(const ScalarTransport *transport, Sparse *matrix);

// ∫_T f N for each node of a cell, from f at the points of any rule.
void scalar_integrate(const ScalarSpace *space, int cell, const Quadrature *rule, const double *f,
                      double *integrals);

// Either may be infinite.
typedef struct {
  double low, high;
} Bounds;

static inline bool bounds_limit(Bounds bounds) {
  return isfinite(bounds.low) || isfinite(bounds.high);
}

// Moves the midpoints of edges that are fixed, so that the scalar is within bounds all along them.
void scalar_bound_fixed(const ScalarSpace *space, Bounds bounds, const bool *is_fixed,
                        double *values);

// The amount for which no free node had room. It goes to the fixed nodes, if there are any.
typedef struct {
  double amount;
  bool is_lost;  // there are none
} Spill;

// Brings a scalar within bounds everywhere, and keeps its integral: what is cut off goes to the
// nearest nodes that have room. Fixed nodes keep their values, and what they would have taken is
// added to `taken`, by unknown. `is_fixed` and `taken` may both be NULL.
Status scalar_bound(const ScalarSpace *space, Bounds bounds, const bool *is_fixed, double *values,
                    double *taken, Spill *spill);
