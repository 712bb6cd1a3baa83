// The bilinear forms of the Stokes problem. Matrices have a row and a column for each number of a
// velocity, the fixed ones and the δ_e included.
#pragma once

#include "fem/assembly.h"

// mass · (v, w) + viscous · a(v, w) + grad_div · (div R v, div R w), where
//
//   a(v, w) = Σ_T (∇v, ∇w)_T − Σ_e |e| ({∇v} n · J_e(w) + {∇w} n · J_e(v)) + Σ_e σ_e |e| J_e(v) ·
//   J_e(w)
//
// over interior and wall facets, and J_e is the jump of the enrichment at the facet's centroid.
typedef struct {
  double mass, viscous, grad_div;
  Representation mass_representation;
} FormWeights;

// The pattern that holds these forms. It is kept with the mesh.
Status forms_pattern(const Space *space, Pattern **result);

// One cell's share.
void forms_local(const Space *space, FormWeights weights, int cell, LocalMatrix *local);

// Adds the forms to a matrix whose pattern includes forms_pattern.
Status forms_add(const Space *space, FormWeights weights, Sparse *matrix);

// The forms as a new matrix.
Status forms_matrix(const Space *space, FormWeights weights, Sparse **result);

// B, with a row for each cell: (B v)_T = ∫_T div R v, so that b(v, q) = q · B v.
Status forms_divergence(const Space *space, Sparse **result);

// J_e(v) from the facet's first cell into its second, or into the wall.
Vec3 enrichment_jump(const Space *space, const double *velocity, int facet);
