// Quadrature on segments, triangles and tetrahedra.
#pragma once

#include "base/status.h"

enum { QUADRATURE_MAX_DEGREE = 32 };

typedef struct {
  double at[4];   // barycentric coordinates
  double weight;  // positive; a rule's weights sum to 1
} QuadraturePoint;

// An object.
typedef struct {
  int dim, count;
  QuadraturePoint *points;
} Quadrature;

// A rule on the simplex of dimension 1, 2 or 3 that is exact for polynomials of that degree.
Status quadrature_create(int dim, int degree, Quadrature **result);
