// The reconstruction R v = v^C + Σ_e F_e(v) φ_e, where φ_e is the lowest Raviart–Thomas function
// with unit flux through e. With w_T = c_T d |T| / (d + 1), the flux of u^D through each facet of
// T:
//
//   F_e = (w_T − w_T') / 2 from T into T',   δ_e on a wall,   w_T + δ_e on an open facet.
//
// Test functions have δ = 0. For a solution, R gives the velocity U.
#pragma once

#include "fem/space.h"
#include "mesh/geometry.h"

// Which field a vector of coefficients stands for: u_h itself, or its reconstruction.
typedef enum { STANDARD, RECONSTRUCTED } Representation;

// A vector field that is linear on a cell, by its values at the corners.
typedef struct {
  Vec3 corners[4];
} LinearField;

enum { CELL_PATCH_MAX = 17 };

// The unknowns that reach a cell: u^C at corner a, component i, in place a·d + i; c_T in place
// `own`; and in place own + 1 + k, what lies across facet k, which is c_T' or δ_e.
typedef struct {
  int dim, own, size;
  int unknowns[CELL_PATCH_MAX];
  CellGeometry geometry;
  double own_flux[4], other_flux[4];  // F_k = own_flux[k] c_T + other_flux[k] (what lies across)
} CellPatch;

static inline int cell_patch_size(int dim) {
  return (dim + 1) * (dim + 1) + 1;
}

void cell_patch_unknowns(const Space *space, int cell, int *unknowns);
CellPatch cell_patch(const Space *space, Representation representation, int cell);

// The field of a whole vector of coefficients, on the patch's cell.
LinearField patch_field(const CellPatch *patch, const double *velocity);

// The field of each of the patch's unknowns.
void patch_basis(const CellPatch *patch, LinearField basis[CELL_PATCH_MAX]);

// ∫_T div of the field of each of the patch's unknowns.
void patch_divergences(const CellPatch *patch, double divergences[CELL_PATCH_MAX]);

// patch_field of cell_patch.
LinearField velocity_on_cell(const Space *space, Representation representation,
                             const double *velocity, int cell);

// Rewrites the δ_e of a velocity whose open facets were `was_open`, so that U is the same in
// `space`.
void velocity_carry_over(const Space *space, const bool *was_open, double *velocity);

static inline Vec3 linear_field_at(const LinearField *field, const double barycentric[4]) {
  Vec3 value = {{0}};
  for (int a = 0; a < 4; a++) value = vec3_add_scaled(value, barycentric[a], field->corners[a]);
  return value;
}

// Row i is the gradient of component i.
void linear_field_gradient(const LinearField *field, const CellGeometry *geometry, Vec3 rows[3]);

// ∫_T u λ_a for each corner a, so that (u, v)_T is its linear_field_pair with v.
LinearField linear_field_moments(const LinearField *field, int dim, double volume);

static inline double linear_field_pair(const LinearField *moments, const LinearField *field) {
  double sum = 0;
  for (int a = 0; a < 4; a++) sum += vec3_dot(moments->corners[a], field->corners[a]);
  return sum;
}
