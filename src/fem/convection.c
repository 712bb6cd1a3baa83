#include "fem/convection.h"

#include <string.h>

#include "base/hash.h"
#include "base/memory.h"
#include "base/object.h"
#include "fem/quadrature.h"

enum { FACET_DEGREE = 5 };

typedef struct {
  const Space *space;
  const Convection *convection;
  const Quadrature *facet_rule;
} Context;

// (w·∇)u, for the linear field u whose gradient has these rows.
static LinearField advect(const LinearField *w, const Vec3 rows[3]) {
  LinearField result;
  for (int a = 0; a < 4; a++)
    for (int i = 0; i < 3; i++) result.corners[a].at[i] = vec3_dot(rows[i], w->corners[a]);
  return result;
}

static void cell_form(const void *data, int cell, LocalMatrix *local) {
  const Context *context = data;
  const CellPatch patch = cell_patch(context->space, RECONSTRUCTED, cell);
  const LinearField wind = patch_field(&patch, context->convection->wind);
  const double volume = context->convection->weight * patch.geometry.volume;
  LinearField basis[CELL_PATCH_MAX];
  Vec3 wind_gradient[3], gradient[3];
  patch_basis(&patch, basis);
  linear_field_gradient(&wind, &patch.geometry, wind_gradient);
  local_matrix_start(local, patch.unknowns, patch.size);
  for (int j = 0; j < patch.size; j++) {
    linear_field_gradient(&basis[j], &patch.geometry, gradient);
    LinearField term = advect(&wind, gradient);
    if (context->convection->newton) {
      const LinearField other = advect(&basis[j], wind_gradient);
      for (int a = 0; a < 4; a++) term.corners[a] = vec3_add(term.corners[a], other.corners[a]);
    }
    const LinearField moments = linear_field_moments(&term, patch.dim, volume);
    for (int i = 0; i < patch.size; i++)
      local->entries[i * patch.size + j] = linear_field_pair(&moments, &basis[i]);
  }
}

// The unknowns that reach a facet: u^C at its vertices, and from place d² on, the enrichment of its
// cells and of what lies across their facets. Gives their number.
static int facet_unknowns(const Space *space, int facet, int unknowns[CELL_PATCH_MAX]) {
  const Mesh *mesh = space->mesh;
  const int dim = mesh->dim;
  int vertices[3], size = 0;
  mesh_facet_vertices(mesh, facet, vertices);
  for (int a = 0; a < dim; a++)
    for (int i = 0; i < dim; i++) unknowns[size++] = vertices[a] * dim + i;
  for (int side = 0; side < 2 && mesh->facets[facet].cells[side] >= 0; side++) {
    int patch[CELL_PATCH_MAX];
    cell_patch_unknowns(space, mesh->facets[facet].cells[side], patch);
    for (int j = dim * (dim + 1); j < cell_patch_size(dim); j++) {
      int at = dim * dim;
      while (at < size && unknowns[at] != patch[j]) at++;
      if (at == size) unknowns[size++] = patch[j];
    }
  }
  return size;
}

// The fields of a facet's unknowns from one side, by their values at the facet's vertices.
static void find_traces(const Space *space, int facet, int side, const LocalMatrix *local,
                        LinearField traces[CELL_PATCH_MAX]) {
  const Mesh *mesh = space->mesh;
  const int cell = mesh->facets[facet].cells[side], dim = mesh->dim;
  memset(traces, 0, local->size * sizeof *traces);
  for (int j = 0; j < dim * dim; j++) traces[j].corners[j / dim].at[j % dim] = 1;
  if (cell < 0) return;  // u^C alone
  const CellPatch patch = cell_patch(space, RECONSTRUCTED, cell);
  LinearField basis[CELL_PATCH_MAX];
  patch_basis(&patch, basis);
  for (int j = patch.own; j < patch.size; j++) {
    int at = dim * dim;
    while (local->unknowns[at] != patch.unknowns[j]) at++;
    for (int a = 0; a < dim; a++)
      for (int corner = 0; corner <= dim; corner++)
        if (patch.unknowns[corner * dim] == local->unknowns[a * dim])
          traces[at].corners[a] = basis[j].corners[corner];
  }
}

// At each point of a facet the form is |W·n| (U_downwind − U_upwind) · V_downwind. Upwind of a wall
// is u^C; upwind of an open facet is U/2.
static void add_facet_point(const Convection *convection, bool open, bool interior, Vec3 area,
                            Vec3 values[2][CELL_PATCH_MAX], LocalMatrix *local) {
  Vec3 jumps[CELL_PATCH_MAX], wind_jump = {{0}};
  double fluxes[CELL_PATCH_MAX], wind_flux = 0;
  for (int j = 0; j < local->size; j++) {
    jumps[j] = open ? vec3_scale(0.5, values[0][j]) : vec3_sub(values[0][j], values[1][j]);
    fluxes[j] = vec3_dot(values[0][j], area);
    wind_flux += convection->wind[local->unknowns[j]] * fluxes[j];
    wind_jump = vec3_add_scaled(wind_jump, convection->wind[local->unknowns[j]], jumps[j]);
  }
  if (wind_flux >= 0 && !interior) return;
  const Vec3 *downwind = values[wind_flux >= 0];
  for (int j = 0; j < local->size; j++) {
    Vec3 term = vec3_scale(wind_flux, jumps[j]);
    if (convection->newton) term = vec3_add_scaled(term, fluxes[j], wind_jump);
    if (vec3_dot(term, term) == 0) continue;
    for (int i = 0; i < local->size; i++)
      local->entries[i * local->size + j] -= convection->weight * vec3_dot(term, downwind[i]);
  }
}

static void facet_form(const void *data, int facet, LocalMatrix *local) {
  const Context *context = data;
  const Space *space = context->space;
  int unknowns[CELL_PATCH_MAX];
  local_matrix_start(local, unknowns, facet_unknowns(space, facet, unknowns));
  LinearField traces[2][CELL_PATCH_MAX];
  for (int side = 0; side < 2; side++) find_traces(space, facet, side, local, traces[side]);
  const FacetGeometry geometry = facet_geometry(space->mesh, facet);
  for (int q = 0; q < context->facet_rule->count; q++) {
    const QuadraturePoint *point = &context->facet_rule->points[q];
    Vec3 values[2][CELL_PATCH_MAX];
    for (int side = 0; side < 2; side++)
      for (int j = 0; j < local->size; j++)
        values[side][j] = linear_field_at(&traces[side][j], point->at);
    add_facet_point(context->convection, space_facet_is_open(space, facet),
                    facet >= space->mesh->boundary_facet_count,
                    vec3_scale(point->weight * geometry.area, geometry.normal), values, local);
  }
}

Status convection_add(const Space *space, const Convection *convection, Sparse *matrix) {
  OWNED Quadrature *rule = NULL;
  TRY(quadrature_create(space->mesh->dim - 1, FACET_DEGREE, &rule));
  const Context context = {space, convection, rule};
  TRY(assembly_add(matrix, space->mesh->cell_count, cell_form, &context));
  return assembly_add(matrix, space->mesh->facet_count, facet_form, &context);
}

Status convection_pattern(const Space *space, Pattern **result) {
  const Mesh *mesh = space->mesh;
  const uint64_t key = hash_bytes(0, __func__, sizeof __func__);
  if ((*result = cache_find(mesh->cache, key))) return STATUS_OK;
  SCRATCH(scratch);
  const int width = cell_patch_size(mesh->dim), count = mesh->cell_count + mesh->facet_count;
  TRY(memory_require(12.0 * width * width * count, "assembling on this mesh",
                     "use a coarser mesh"));
  int *patches = ARRAY(scratch, int, (size_t)count *width), *next = patches;
  if (!patches) return STATUS_NO_MEMORY;
  for (int cell = 0; cell < mesh->cell_count; cell++, next += width)
    cell_patch_unknowns(space, cell, next);
  for (int facet = 0; facet < mesh->facet_count; facet++, next += width)
    for (int j = facet_unknowns(space, facet, next); j < width; j++) next[j] = -1;
  TRY(pattern_from_patches(space->extended_size, patches, count, width, result));
  cache_keep(mesh->cache, key, *result);
  return STATUS_OK;
}
