// Cells in batches of LANES, for kernels that work on a batch with each instruction. A kernel reads
// a velocity through `dofs` and writes `terms`, which are then summed by degree of freedom.
#pragma once

#include "base/lanes.h"
#include "fem/space.h"

// An object. The straight cells' batches come first. The last batch of each kind is filled up with
// repeats of a cell, and a cell with fewer than `width` degrees of freedom with zeros; the terms of
// these are ignored.
typedef struct Batches {
  int count, straight_count, width;
  int (*cells)[LANES];  // by batch
  int (*dofs)[LANES];   // at batch * width + j: the cell's degree of freedom j
  Lanes *terms;         // in the same layout
  const Pattern *sums;  // by degree of freedom: its places in `terms`, taken as doubles
} Batches;

// For a velocity, in the order of Element.cell_dofs. No cell has more than `width` of them.
Status batches_create(const Space *space, int width, Batches **result);

// For one number at each node, whose place `unknowns` gives. The cells are in the same batches.
Status batches_create_nodal(const Space *space, const int *unknowns, Batches **result);

// Whether a lane of a batch's `cells` only fills it up.
static inline bool batch_repeats(const int cells[LANES], int lane) {
  return lane > 0 && cells[lane] == cells[lane - 1];
}

// Calls `work` for each batch, on all threads.
void batches_visit(const Batches *batches, void (*work)(const void *context, int batch),
                   const void *context);

// sum = start + the terms, in an order that does not depend on the number of threads. `start` may
// be `sum`, or NULL for zeros.
void batches_sum_terms(const Batches *batches, const double *start, double *sum);
