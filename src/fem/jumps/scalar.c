// The jumps of a scalar.
#include <omp.h>
#include <string.h>

#include "base/lanes.h"
#include "base/object.h"
#include "base/threads.h"
#include "fem/jumps/facets.h"
#include "linalg/array.h"

enum { MOST_PARTS = 4 };

Status jumps_create_scalar(const Space *space, Jumps **result) {
  OWNED Jumps *jumps = NULL;
  TRY(jumps_create(space, &jumps));
  jumps->scalar_parts = omp_get_num_procs() < MOST_PARTS ? omp_get_num_procs() : MOST_PARTS;
  jumps->scalar_sums = ARRAY(jumps, double, (jumps->scalar_parts - 1L) * space->dofs.node_count);
  TRY(object_status(jumps));
  *result = object_retain(jumps);
  return STATUS_OK;
}

// All the rows of a facet have the same `width` nodes.
KERNEL void add_terms(const Jumps *jumps, long interior, int width, const double *values,
                      double *sum) {
  const long first = interior * jumps->rule->count * width;
  const int *nodes = jumps->slopes->pattern->indices + first;
  const double *slopes = jumps->slopes->values + first;
  double c[PAIR_NODES_MAX], terms[PAIR_NODES_MAX] = {0};
  for (int k = 0; k < width; k++) c[k] = values[nodes[k]];
  for (int q = 0; q < jumps->rule->count; q++, slopes += width) {
    double sums[3] = {0};  // so that an addition seldom waits for the one before
    for (int k = 0; k < width; k++) sums[k % 3] += slopes[k] * c[k];
    const double jump = jumps->omegas[interior] * (sums[0] + sums[1] + sums[2]);
    for (int k = 0; k < width; k++) terms[k] += jump * slopes[k];
  }
  for (int k = 0; k < width; k++) sum[nodes[k]] += terms[k];
}

typedef struct {
  const Jumps *jumps;
  const bool *is_chosen;
  const double *values;
  int parts;
} Product;

KERNEL void add_facets(Product product, int part, int width, double *sum) {
  const Jumps *jumps = product.jumps;
  const long count = jumps->active, end = count * (part + 1) / product.parts;
  for (long k = count * part / product.parts; k < end; k++) {
    const int e = jumps->active_facets[k];
    if (!product.is_chosen || product.is_chosen[facet_of(jumps, e)])
      add_terms(jumps, e, width, product.values, sum);
  }
}

VECTORISED static void add_part(Product product, int part, double *sum) {
  switch (product.jumps->slopes->pattern->starts[1]) {
    case 4: add_facets(product, part, 4, sum); break;
    case 5: add_facets(product, part, 5, sum); break;
    case 9: add_facets(product, part, 9, sum); break;
    default: add_facets(product, part, PAIR_NODES_MAX, sum);
  }
}

// Each part but the first has a sum of its own. Their number follows the machine's cores and not
// the threads in use, so the result does not depend on those.
void jumps_add_scalar(const Jumps *jumps, const bool *is_chosen, const double *values,
                      double *sum) {
  if (!jumps->active) return;
  const size_t size = jumps->space->dofs.node_count;
  const int parts = is_chosen || jumps->active < PARALLEL_FACETS ? 1 : jumps->scalar_parts;
#pragma omp parallel for if (parts > 1)
  for (int part = 0; part < parts; part++) {
    double *own =
        part == 0 ? sum : memset(jumps->scalar_sums + (part - 1) * size, 0, size * sizeof(double));
    add_part((Product){jumps, is_chosen, values, parts}, part, own);
  }
  for (int part = 1; part < parts; part++)
    array_add_scaled(size, 1, jumps->scalar_sums + (part - 1) * size, sum);
}

static int pair_unknowns(const Jumps *jumps, const int *unknowns, int interior, int *list) {
  int places[CELL_NODES_MAX];
  const int count = jumps_pair_nodes(jumps->space, facet_of(jumps, interior), list, places);
  for (int k = 0; k < count; k++) list[k] = unknowns[list[k]];
  return count;
}

// The cells are listed too, for one that has no neighbour.
Status jumps_scalar_pattern(const Jumps *jumps, const int *unknowns, Pattern **result) {
  const Numbering *dofs = &jumps->space->dofs;
  const int width = 2 * dofs->nodes_per_cell - dofs->nodes_per_facet;
  const int count = jumps->count + dofs->mesh->cell_count;
  SCRATCH(scratch);
  int *patches = ARRAY(scratch, int, (size_t)count *width), *next = patches;
  if (!patches) return STATUS_NO_MEMORY;
  for (int e = 0; e < jumps->count; e++) next += pair_unknowns(jumps, unknowns, e, next);
  for (int cell = 0; cell < dofs->mesh->cell_count; cell++, next += width)
    for (int k = numbering_cell_unknowns(dofs, unknowns, cell, next); k < width; k++) next[k] = -1;
  return pattern_from_patches(dofs->node_count, patches, count, width, result);
}

typedef struct {
  const Jumps *jumps;
  const int *unknowns;
} ScalarAssembly;

static void on_facet(const void *context, int interior, LocalMatrix *local) {
  const ScalarAssembly *assembly = context;
  const Jumps *jumps = assembly->jumps;
  int list[PAIR_NODES_MAX] = {0};
  local->size = 0;
  if (jumps->omegas[interior] == 0) return;
  local_matrix_start(local, list, pair_unknowns(jumps, assembly->unknowns, interior, list));
  jumps_add_on_facet(jumps, interior, 1, local);
}

static void within_cell(const void *context, int cell, LocalMatrix *local) {
  const ScalarAssembly *assembly = context;
  int list[CELL_NODES_MAX];
  numbering_cell_unknowns(&assembly->jumps->space->dofs, assembly->unknowns, cell, list);
  jumps_within_cell(assembly->jumps, cell, list, 1, local);
}

Status jumps_assemble_scalar(const Jumps *jumps, const int *unknowns, bool exactly,
                             Sparse *matrix) {
  if (!jumps->active) return STATUS_OK;
  const ScalarAssembly assembly = {jumps, unknowns};
  if (exactly) return assembly_add(matrix, jumps->count, on_facet, &assembly);
  return assembly_add(matrix, jumps->space->mesh->cell_count, within_cell, &assembly);
}
