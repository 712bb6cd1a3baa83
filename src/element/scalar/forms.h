// The matrices of the scalar's cells.
#pragma once

#include "element/scalar.h"

// This many cells' matrices are found at once, before they are added up.
enum { SCALAR_BLOCK = 512 };

typedef double CellMatrix[CELL_NODES_MAX][CELL_NODES_MAX];

// Fills in `masses` and `mass_scales`.
void scalar_store_masses(ScalarSpace *space);

// The first triangle serves all the straight batches, and each curved one has its own.
static inline Lanes *scalar_masses_of(const ScalarSpace *space, int batch) {
  const long curved = batch - space->batches->straight_count;
  return space->masses + (curved < 0 ? 0 : (curved + 1) * scalar_triangle_size(space));
}
