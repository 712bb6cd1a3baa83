#include "fem/batches.h"

#include <limits.h>

#include "base/object.h"
#include "mesh/curved.h"

enum { PARALLEL_BATCHES = 64 };

// Lists the straight cells, or the curved ones, from batch `first` on.
static void list_cells(const Mesh *mesh, bool curved, int first, Batches *batches) {
  int *cells = (int *)(batches->cells + first), count = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    if (cell_is_curved(mesh, cell) == curved) cells[count++] = cell;
  for (; count % LANES; count++) cells[count] = cells[count - 1];
}

// Fills in `dofs`, and `targets`, which has a row for each term with its degree of freedom if any.
static void list_dofs(const Space *space, const int *unknowns, Batches *batches, Pattern *targets) {
  int64_t count = 0, row = 0;
  for (int batch = 0; batch < batches->count; batch++) {
    const int *cells = batches->cells[batch];
    int dofs[LANES][PATCH_MAX], sizes[LANES];
    for (int lane = 0; lane < LANES; lane++)
      sizes[lane] = unknowns
                        ? numbering_cell_unknowns(&space->dofs, unknowns, cells[lane], dofs[lane])
                        : space->element->cell_dofs(space, cells[lane], dofs[lane]);
    for (int j = 0; j < batches->width; j++)
      for (int lane = 0; lane < LANES; lane++) {
        if (j < sizes[lane]) batches->dofs[row / LANES][lane] = dofs[lane][j];
        if (j < sizes[lane] && !batch_repeats(cells, lane))
          targets->indices[count++] = dofs[lane][j];
        targets->starts[++row] = count;
      }
  }
}

static Status create(const Space *space, const int *unknowns, int width, Batches **result) {
  const Mesh *mesh = space->mesh;
  const int straight = (mesh->cell_count - mesh->curved_count + LANES - 1) / LANES;
  const int count = straight + (mesh->curved_count + LANES - 1) / LANES;
  const int64_t rows = (int64_t)count * width;
  if (rows > INT_MAX / LANES)
    return FAIL(STATUS_INVALID, "the mesh has too many cells for convection; use a coarser one");
  OWNED Batches *batches = OBJECT(Batches);
  if (!batches) return STATUS_NO_MEMORY;
  *batches = (Batches){.count = count,
                       .straight_count = straight,
                       .width = width,
                       .cells = object_array(batches, count, sizeof *batches->cells),
                       .dofs = object_array(batches, rows, sizeof *batches->dofs),
                       .terms = ARRAY(batches, Lanes, rows)};
  TRY(object_status(batches));
  list_cells(mesh, false, 0, batches);
  list_cells(mesh, true, straight, batches);
  OWNED Pattern *targets = NULL;
  OWNED Pattern *sums = NULL;
  const int size = unknowns ? space->dofs.node_count : space->dofs.extended_size;
  TRY(pattern_create((int)rows * LANES, size, rows * LANES, &targets));
  list_dofs(space, unknowns, batches, targets);
  TRY(pattern_transpose(targets, &sums));
  if (!(batches->sums = object_hold(batches, sums))) return STATUS_NO_MEMORY;
  *result = object_retain(batches);
  return STATUS_OK;
}

Status batches_create(const Space *space, int width, Batches **result) {
  return create(space, NULL, width, result);
}

Status batches_create_nodal(const Space *space, const int *unknowns, Batches **result) {
  return create(space, unknowns, space->dofs.nodes_per_cell, result);
}

// The curved batches cost more, so each thread gets its share of each kind.
void batches_visit(const Batches *batches, void (*work)(const void *context, int batch),
                   const void *context) {
#pragma omp parallel if (batches->count > PARALLEL_BATCHES)
  {
#pragma omp for nowait
    for (int batch = 0; batch < batches->straight_count; batch++) work(context, batch);
#pragma omp for nowait
    for (int batch = batches->straight_count; batch < batches->count; batch++) work(context, batch);
  }
}

void batches_sum_terms(const Batches *batches, const double *start, double *sum) {
  const Pattern *sums = batches->sums;
  const double *terms = (const double *)batches->terms;
#pragma omp parallel for schedule(static, 512) if (batches->count > PARALLEL_BATCHES)
  for (int dof = 0; dof < sums->rows; dof++) {
    double total = start ? start[dof] : 0;
    for (int64_t at = sums->starts[dof]; at < sums->starts[dof + 1]; at++)
      total += terms[sums->indices[at]];
    sum[dof] = total;
  }
}
