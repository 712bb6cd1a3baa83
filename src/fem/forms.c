#include "fem/forms.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/object.h"

// x_e − x_T, for the cell on one side of a facet.
static Vec3 facet_offset(const Mesh *mesh, int facet, int side) {
  const int *vertices = mesh->cells[mesh->facets[facet].cells[side]].vertices;
  const Vec3 apex = mesh->vertices[vertices[mesh->facets[facet].corners[side]]];
  Vec3 sum = {{0}};
  for (int a = 0; a <= mesh->dim; a++)
    sum = vec3_add(sum, vec3_sub(mesh->vertices[vertices[a]], apex));
  return vec3_scale(1.0 / (mesh->dim * (mesh->dim + 1)), sum);
}

Vec3 enrichment_jump(const Space *space, const double *velocity, int facet) {
  const int *cells = space->mesh->facets[facet].cells;
  Vec3 jump = {{0}};
  for (int side = 0; side < 2 && cells[side] >= 0; side++)
    jump = vec3_add_scaled(jump, (1 - 2 * side) * velocity[space_cell_unknown(space, cells[side])],
                           facet_offset(space->mesh, facet, side));
  return jump;
}

// Adds at (i, j) and at (j, i): twice, if they are one place.
static void add_mirrored(LocalMatrix *local, int i, int j, double value) {
  local->entries[i * local->size + j] += value;
  local->entries[j * local->size + i] += value;
}

static void add_mass(const CellPatch *patch, double weight, LocalMatrix *local) {
  LinearField basis[CELL_PATCH_MAX];
  patch_basis(patch, basis);
  const int dim = patch->dim;
  const double volume = weight * patch->geometry.volume;
  for (int a = 0; a <= dim; a++)
    for (int b = 0; b <= a; b++)
      for (int i = 0; i < dim; i++)
        add_mirrored(local, a * dim + i, b * dim + i, volume / ((dim + 1) * (dim + 2)));
  for (int j = patch->own; j < patch->size; j++) {
    const LinearField moments = linear_field_moments(&basis[j], dim, volume);
    for (int a = 0; a <= dim; a++)
      for (int i = 0; i < dim; i++) add_mirrored(local, a * dim + i, j, moments.corners[a].at[i]);
    for (int i = patch->own; i <= j; i++)
      add_mirrored(local, i, j, linear_field_pair(&moments, &basis[i]) / (i == j ? 2 : 1));
  }
}

// (∇v, ∇w)_T, where the gradient of the enrichment is c_T I.
static void add_cell_stiffness(const CellPatch *patch, double weight, LocalMatrix *local) {
  const int dim = patch->dim;
  const double volume = weight * patch->geometry.volume;
  const Vec3 *gradients = patch->geometry.gradients;
  for (int a = 0; a <= dim; a++)
    for (int i = 0; i < dim; i++) {
      for (int b = 0; b <= a; b++)
        add_mirrored(local, a * dim + i, b * dim + i,
                     volume * vec3_dot(gradients[a], gradients[b]) / (a == b ? 2 : 1));
      add_mirrored(local, a * dim + i, patch->own, volume * gradients[a].at[i]);
    }
  add_mirrored(local, patch->own, patch->own, volume * dim / 2);
}

// The terms of facet k that use this cell's gradient, and this cell's share of its penalty.
static void add_facet_stiffness(const Space *space, const CellPatch *patch, int cell, int k,
                                double weight, LocalMatrix *local) {
  const Mesh *mesh = space->mesh;
  const int dim = patch->dim, facet = mesh->cell_facets[cell][k];
  if (space_facet_is_open(space, facet)) return;
  const int count = facet < mesh->boundary_facet_count ? 1 : 2;
  const int side = mesh->facets[facet].cells[0] != cell;
  const Vec3 *gradients = patch->geometry.gradients;
  const Vec3 area = vec3_scale(-weight / count * dim * patch->geometry.volume, gradients[k]);
  const double penalty = space->penalties[facet] * weight / count * dim * patch->geometry.volume *
                         vec3_norm(gradients[k]);
  const int places[2] = {patch->own, patch->own + 1 + k};
  Vec3 jumps[2] = {facet_offset(mesh, facet, side)};
  if (count == 2) jumps[1] = vec3_scale(-1, facet_offset(mesh, facet, !side));
  for (int m = 0; m < count; m++) {
    for (int a = 0; a <= dim; a++)
      for (int i = 0; i < dim; i++)
        add_mirrored(local, a * dim + i, places[m], -vec3_dot(gradients[a], area) * jumps[m].at[i]);
    add_mirrored(local, patch->own, places[m], -vec3_dot(area, jumps[m]));
    for (int n = 0; n <= m; n++)
      add_mirrored(local, places[m], places[n],
                   penalty * vec3_dot(jumps[m], jumps[n]) / (m == n ? 2 : 1));
  }
}

static void add_grad_div(const CellPatch *patch, double weight, LocalMatrix *local) {
  double divergences[CELL_PATCH_MAX];
  patch_divergences(patch, divergences);
  const double scale = weight / patch->geometry.volume;
  for (int i = 0; i < patch->size; i++)
    for (int j = 0; j < patch->size; j++)
      local->entries[i * patch->size + j] += scale * (divergences[i] * divergences[j]);
}

void forms_local(const Space *space, FormWeights weights, int cell, LocalMatrix *local) {
  const CellPatch patch = cell_patch(space, RECONSTRUCTED, cell);
  local_matrix_start(local, patch.unknowns, patch.size);
  if (weights.mass != 0 && weights.mass_representation == STANDARD) {
    const CellPatch standard = cell_patch(space, STANDARD, cell);
    add_mass(&standard, weights.mass, local);
  } else if (weights.mass != 0) {
    add_mass(&patch, weights.mass, local);
  }
  if (weights.viscous != 0) {
    add_cell_stiffness(&patch, weights.viscous, local);
    for (int k = 0; k <= patch.dim; k++)
      add_facet_stiffness(space, &patch, cell, k, weights.viscous, local);
  }
  if (weights.grad_div != 0) add_grad_div(&patch, weights.grad_div, local);
}

typedef struct {
  const Space *space;
  FormWeights weights;
} WeightedForms;

static void fill_local(const void *context, int cell, LocalMatrix *local) {
  const WeightedForms *forms = context;
  forms_local(forms->space, forms->weights, cell, local);
}

Status forms_add(const Space *space, FormWeights weights, Sparse *matrix) {
  const WeightedForms forms = {space, weights};
  return assembly_add(matrix, space->mesh->cell_count, fill_local, &forms);
}

Status forms_pattern(const Space *space, Pattern **result) {
  const Mesh *mesh = space->mesh;
  const uint64_t key = hash_bytes(0, __func__, sizeof __func__);
  if ((*result = cache_find(mesh->cache, key))) return STATUS_OK;
  SCRATCH(scratch);
  const int width = cell_patch_size(mesh->dim);
  TRY(memory_require(12.0 * width * width * mesh->cell_count, "assembling on this mesh",
                     "use a coarser mesh"));
  int *patches = ARRAY(scratch, int, (size_t)mesh->cell_count *width);
  if (!patches) return STATUS_NO_MEMORY;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    cell_patch_unknowns(space, cell, patches + (size_t)cell * width);
  TRY(pattern_from_patches(space->extended_size, patches, mesh->cell_count, width, result));
  cache_keep(mesh->cache, key, *result);
  return STATUS_OK;
}

Status forms_matrix(const Space *space, FormWeights weights, Sparse **result) {
  OWNED Pattern *pattern = NULL;
  OWNED Sparse *matrix = NULL;
  TRY(forms_pattern(space, &pattern));
  TRY(sparse_create(pattern, &matrix));
  TRY(forms_add(space, weights, matrix));
  *result = object_retain(matrix);
  return STATUS_OK;
}

// Writes a patch's divergences as a row, sorted by insertion.
static void fill_divergence_row(const CellPatch *patch, int *columns, double *values) {
  double divergences[CELL_PATCH_MAX];
  patch_divergences(patch, divergences);
  for (int j = 0; j < patch->size; j++) {
    int at = j;
    for (; at > 0 && columns[at - 1] > patch->unknowns[j]; at--) {
      columns[at] = columns[at - 1];
      values[at] = values[at - 1];
    }
    columns[at] = patch->unknowns[j];
    values[at] = divergences[j];
  }
}

Status forms_divergence(const Space *space, Sparse **result) {
  const int cells = space->mesh->cell_count;
  const int64_t width = cell_patch_size(space->mesh->dim);
  OWNED Pattern *pattern = NULL;
  OWNED Sparse *matrix = NULL;
  TRY(pattern_create(cells, space->extended_size, cells * width, &pattern));
  for (int cell = 0; cell <= cells; cell++) pattern->starts[cell] = cell * width;
  TRY(sparse_create(pattern, &matrix));
#pragma omp parallel for if (cells > 4096)
  for (int cell = 0; cell < cells; cell++) {
    const CellPatch patch = cell_patch(space, RECONSTRUCTED, cell);
    fill_divergence_row(&patch, pattern->indices + cell * width, matrix->values + cell * width);
  }
  *result = object_retain(matrix);
  return STATUS_OK;
}
