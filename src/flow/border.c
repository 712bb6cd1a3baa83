#include "flow/border.h"

#include "base/object.h"
#include "linalg/algebra.h"

double border_null_entry(const Space *space, int unknown) {
  const int cell = unknown - space_cell_unknown(space, 0);
  return cell >= 0 && unknown < space->size ? 1 / space->mesh->volumes[cell] : 0;
}

double border_null_dot(const Border *border, int part, const double *x) {
  const Pattern *pattern = border->rows->pattern;
  double sum = 0;
  for (int64_t at = pattern->starts[part]; at < pattern->starts[part + 1]; at++)
    sum += border_null_entry(border->space, pattern->indices[at]) * x[pattern->indices[at]];
  return sum;
}

double border_null_energy(const Border *border, int part) {
  const Pattern *pattern = border->rows->pattern;
  double sum = 0;
  for (int64_t at = pattern->starts[part]; at < pattern->starts[part + 1]; at++)
    sum += border_null_entry(border->space, pattern->indices[at]) * border->rows->values[at];
  return sum;
}

// Numbers the closed parts in `numbers` (-1 for the others), and pins the largest cell of each.
static void choose_pins(Border *border, int *numbers) {
  const Space *space = border->space;
  const Mesh *mesh = space->mesh;
  for (int part = 0; part < mesh->part_count; part++)
    numbers[part] = space->part_closed[part] ? border->count++ : -1;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    if (numbers[mesh->cell_parts[cell]] < 0) continue;
    int *pin = &border->pins[numbers[mesh->cell_parts[cell]]];
    if (*pin == 0 || mesh->volumes[cell] > mesh->volumes[*pin - space_cell_unknown(space, 0)])
      *pin = space_cell_unknown(space, cell);
  }
}

// One cell's share of kᵀK, as entries of row `part`.
static void apply_locally(const Space *space, FormWeights weights, int cell, int part,
                          Triplet *entries) {
  LocalMatrix local;
  forms_local(space, weights, cell, &local);
  for (int i = 0; i < local.size; i++) entries[i] = (Triplet){part, local.unknowns[i], 0};
  for (int j = 0; j < local.size; j++) {
    const double k = border_null_entry(space, local.unknowns[j]);
    for (int i = 0; i < local.size && k != 0; i++)
      entries[i].value += k * local.entries[j * local.size + i];
  }
}

// Two parts may touch at a vertex, so an unknown may have entries in several rows.
static Status form_rows(Border *border, FormWeights weights, const int *numbers) {
  const Space *space = border->space;
  const Mesh *mesh = space->mesh;
  const size_t width = cell_patch_size(mesh->dim);
  SCRATCH(scratch);
  int *cells = ARRAY(scratch, int, mesh->cell_count), count = 0;
  if (!cells) return STATUS_NO_MEMORY;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    if (numbers[mesh->cell_parts[cell]] >= 0) cells[count++] = cell;
  Triplet *entries = ARRAY(scratch, Triplet, count * width);
  if (!entries) return STATUS_NO_MEMORY;
#pragma omp parallel for if (count > 4096)
  for (int i = 0; i < count; i++)
    apply_locally(space, weights, cells[i], numbers[mesh->cell_parts[cells[i]]],
                  entries + i * width);
  OWNED Sparse *rows = NULL;
  TRY(sparse_from_triplets(border->count, space->extended_size, entries, count * width, &rows));
  border->rows = object_hold(border, rows);
  return object_status(border);
}

Status border_create(const Space *space, FormWeights weights, Border **result) {
  SCRATCH(scratch);
  int *numbers = ARRAY(scratch, int, space->mesh->part_count);
  OWNED Border *border = OBJECT(Border);
  if (!numbers || !border) return STATUS_NO_MEMORY;
  border->space = object_hold(border, space);
  border->pins = ARRAY(border, int, space->mesh->part_count);
  TRY(object_status(border));
  choose_pins(border, numbers);
  weights.grad_div = 0;
  if (weights.mass_representation == RECONSTRUCTED) weights.mass = 0;
  TRY(form_rows(border, weights, numbers));
  *result = object_retain(border);
  return STATUS_OK;
}
