// Each cell takes the upwind terms of the facets by which the wind enters it. As u^C is continuous,
// a jump of U is that of its remainder U − u^C, which a first pass finds at every cell's corners.
#include "element/eg1/kernel.h"

#include "base/object.h"
#include "base/threads.h"
#include "element/eg1/reconstruction.h"
#include "fem/batches.h"

typedef struct {
  KernelCall call;
  Lanes *numbers;          // by batch, as in Batch
  int (*upstream)[LANES];  // likewise
  Lanes *remainders;  // by batch, corner and component; then zeros, for what lies beyond a wall
} Room;

// Corner b of facet k is the cell's corner (k + 1 + b) mod (d + 1).
typedef struct {
  int dim;
  const int (*dofs)[LANES];
  int (*upstream)[LANES];  // by facet and its corner: the place of the neighbour's remainder there
  Lanes *remainders;       // by corner and component
  Lanes *own_flux, *other_flux, *is_closed;  // by facet; the last is 0 on an open one, or else 1
  Lanes *arms;                               // by corner and component: (x_a − x_T) / (d |T|)
  Lanes *areas;                              // by facet and component: |e| n
  Lanes *advection;                          // by two corners: ∫_T λ_a W·∇λ_b
  Lanes *inflow;  // by facet and two of its corners: ∫_e max(−W·n, 0) λ_a λ_b
} Batch;

KERNEL int batch_numbers(int dim) {
  return (dim + 1) * (3 + 2 * dim + dim + 1 + dim * dim);
}

KERNEL Batch open_batch(const Room *room, long index, int dim) {
  const int corners = dim + 1;
  Batch batch = {.dim = dim,
                 .dofs = room->call.batches->dofs + index * cell_patch_size(dim),
                 .upstream = room->upstream + index * corners * dim,
                 .remainders = room->remainders + index * corners * dim,
                 .own_flux = room->numbers + index * batch_numbers(dim)};
  batch.other_flux = batch.own_flux + corners;
  batch.is_closed = batch.other_flux + corners;
  batch.arms = batch.is_closed + corners;
  batch.areas = batch.arms + corners * dim;
  batch.advection = batch.areas + corners * dim;
  batch.inflow = batch.advection + corners * corners;
  return batch;
}

KERNEL int facet_corner(int dim, int facet, int b) {
  return (facet + 1 + b) % (dim + 1);
}

// Σ_k F_k φ_k at each corner.
KERNEL void find_remainders(const Room *room, int index, int dim) {
  const Batch batch = open_batch(room, index, dim);
  const int own = dim * (dim + 1);
  const Lanes enrichment = LANES_GATHER(room->call.velocity, batch.dofs[own]);
  Lanes total = {0}, at_centroid[3] = {{0}};
  for (int k = 0; k <= dim; k++) {
    const Lanes flux =
        batch.own_flux[k] * enrichment +
        batch.other_flux[k] * LANES_GATHER(room->call.velocity, batch.dofs[own + 1 + k]);
    total += flux;
    for (int i = 0; i < dim; i++) at_centroid[i] -= flux * batch.arms[k * dim + i];
  }
  for (int j = 0; j < own; j++) batch.remainders[j] = at_centroid[j % dim] + total * batch.arms[j];
}

KERNEL void read_corners(const Batch *batch, const double *velocity, Lanes *corners) {
  for (int j = 0; j < batch->dim * (batch->dim + 1); j++)
    corners[j] = LANES_GATHER(velocity, batch->dofs[j]) + batch->remainders[j];
}

// `fluxes` has |e| W·n at each of the cell's corners, for facet k.
KERNEL void find_inflow(const Batch *batch, const Quadrature *rule, int k, const Lanes fluxes[4]) {
  const int dim = batch->dim;
  Lanes inflow[9] = {{0}};
  for (int q = 0; q < rule->count; q++) {
    const double *at = rule->points[q].at;
    Lanes entering = {0};
    for (int b = 0; b < dim; b++) entering -= at[b] * fluxes[facet_corner(dim, k, b)];
    for (int lane = 0; lane < LANES; lane++)
      entering[lane] = entering[lane] > 0 ? entering[lane] : 0;
    for (int j = 0; j < dim * dim; j++)
      inflow[j] += rule->points[q].weight * at[j / dim] * at[j % dim] * entering;
  }
  for (int j = 0; j < dim * dim; j++)
    batch->inflow[k * dim * dim + j] = inflow[j] * batch->is_closed[k];
}

// |T| ∇λ_k = −|e| n / d, and ∫_T λ_a λ_c = |T| (1 + δ_ac) / ((d + 1)(d + 2)).
KERNEL void set_batch_wind(const Room *room, int index, int dim) {
  find_remainders(room, index, dim);
  const Batch batch = open_batch(room, index, dim);
  Lanes wind[12];
  read_corners(&batch, room->call.velocity, wind);
  for (int k = 0; k <= dim; k++) {
    Lanes fluxes[4] = {{0}}, sum = {0};
    for (int a = 0; a <= dim; a++) {
      for (int i = 0; i < dim; i++) fluxes[a] += wind[a * dim + i] * batch.areas[k * dim + i];
      sum += fluxes[a] *= room->call.weight;
    }
    for (int a = 0; a <= dim; a++)
      batch.advection[a * (dim + 1) + k] =
          (sum + fluxes[a]) * (-1.0 / (dim * (dim + 1) * (dim + 2)));
    if (!room->call.only_carries) find_inflow(&batch, room->call.space->dofs.facet_rule, k, fluxes);
  }
}

// From the moments ∫ f λ_a, which are the terms of u^C, finds those of the enrichment.
KERNEL void test_with_remainders(const Batch *batch, const Lanes *moments, Lanes *terms) {
  const int dim = batch->dim, own = dim * (dim + 1);
  Lanes about_centroid = {0}, total[3] = {{0}};
  for (int j = 0; j < own; j++) {
    terms[j] = moments[j];
    about_centroid += moments[j] * batch->arms[j];
    total[j % dim] += moments[j];
  }
  terms[own] = (Lanes){0};
  for (int k = 0; k <= dim; k++) {
    Lanes on_flux = about_centroid;
    for (int i = 0; i < dim; i++) on_flux -= total[i] * batch->arms[k * dim + i];
    terms[own] += batch->own_flux[k] * on_flux;
    terms[own + 1 + k] = batch->other_flux[k] * on_flux;
  }
}

KERNEL void convect_batch(const Room *room, int index, int dim) {
  const Batch batch = open_batch(room, index, dim);
  Lanes u[12], moments[12] = {{0}};
  read_corners(&batch, room->call.velocity, u);
  for (int a = 0; a <= dim; a++)
    for (int b = 0; b <= dim; b++)
      for (int i = 0; i < dim; i++)
        moments[a * dim + i] += batch.advection[a * (dim + 1) + b] * u[b * dim + i];
#pragma GCC unroll 4
  for (int k = 0; k <= dim; k++)
    for (int b = 0; b < dim; b++)
      for (int i = 0; i < dim; i++) {
        const double *component = (const double *)(room->remainders + i);
        const Lanes jump = batch.remainders[facet_corner(dim, k, b) * dim + i] -
                           LANES_GATHER(component, batch.upstream[k * dim + b]);
        for (int a = 0; a < dim; a++)
          moments[facet_corner(dim, k, a) * dim + i] +=
              batch.inflow[(k * dim + a) * dim + b] * jump;
      }
  test_with_remainders(&batch, moments,
                       room->call.batches->terms + (long)index * cell_patch_size(dim));
}

VECTORISED static void visit_for_wind(const void *context, int index) {
  const Room *room = context;
  room->call.space->mesh->dim == 2 ? set_batch_wind(room, index, 2)
                                   : set_batch_wind(room, index, 3);
}

VECTORISED static void visit_for_remainders(const void *context, int index) {
  const Room *room = context;
  room->call.space->mesh->dim == 2 ? find_remainders(room, index, 2)
                                   : find_remainders(room, index, 3);
}

VECTORISED static void visit_to_convect(const void *context, int index) {
  const Room *room = context;
  room->call.space->mesh->dim == 2 ? convect_batch(room, index, 2) : convect_batch(room, index, 3);
}

// The place in `remainders`, taken as doubles, of what lies across facet k at one of its vertices.
// No cell is curved, so cell c is in lane c mod LANES of batch c / LANES.
static int upstream_place(const Room *room, int cell, int k, int vertex) {
  const Mesh *mesh = room->call.space->mesh;
  const int facet = mesh->cell_facets[cell][k], other = mesh_neighbour(mesh, cell, k);
  if (other < 0) return room->call.batches->count * (mesh->dim + 1) * mesh->dim * LANES;
  int own[3], beyond[3], a = 0, corner = 0;
  mesh_facet_vertices_on(mesh, facet, mesh->facets[facet].cells[0] != cell, own);
  mesh_facet_vertices_on(mesh, facet, mesh->facets[facet].cells[0] == cell, beyond);
  while (a < 2 && own[a] != vertex) a++;
  while (mesh->cells[other].vertices[corner] != beyond[a]) corner++;
  return (other / LANES * (mesh->dim + 1) + corner) * mesh->dim * LANES + other % LANES;
}

static void store_geometry(const void *context, int index) {
  const Room *room = context;
  const Mesh *mesh = room->call.space->mesh;
  const int dim = mesh->dim;
  const Batch batch = open_batch(room, index, dim);
  for (int lane = 0; lane < LANES; lane++) {
    const int cell = room->call.batches->cells[index][lane];
    const CellPatch patch = cell_patch(room->call.space, RECONSTRUCTED, cell);
    const double scale = dim * patch.geometry.volume;
    for (int k = 0; k <= dim; k++) {
      batch.own_flux[k][lane] = patch.own_flux[k];
      batch.other_flux[k][lane] = patch.other_flux[k];
      batch.is_closed[k][lane] =
          !is_open(space_facet_kind(room->call.space, mesh->cell_facets[cell][k]));
      for (int i = 0; i < dim; i++) {
        batch.arms[k * dim + i][lane] = patch.geometry.offsets[k].at[i] / scale;
        batch.areas[k * dim + i][lane] = -scale * patch.geometry.gradients[k].at[i];
        batch.upstream[k * dim + i][lane] =
            upstream_place(room, cell, k, mesh->cells[cell].vertices[facet_corner(dim, k, i)]);
      }
    }
  }
}

static Status create(const Space *space, KernelCall **result) {
  const int dim = space->mesh->dim;
  OWNED Batches *batches = NULL;
  TRY(batches_create(space, cell_patch_size(dim), &batches));
  OWNED Room *room = OBJECT(Room);
  if (!room) return STATUS_NO_MEMORY;
  const size_t count = batches->count, corner_values = (size_t)(dim + 1) * dim;
  *room = (Room){.call = {.space = space, .batches = object_hold(room, batches)},
                 .numbers = ARRAY(room, Lanes, count * batch_numbers(dim)),
                 .upstream = object_array(room, count * corner_values, sizeof *room->upstream),
                 .remainders = ARRAY(room, Lanes, (count + 1) * corner_values)};
  TRY(object_status(room));
  batches_visit(batches, store_geometry, room);
  *result = object_retain(room);
  return STATUS_OK;
}

KERNEL void carry_batch(const Room *room, int index, int dim, const Lanes *restrict c,
                        Lanes *restrict terms) {
  const Lanes *advection = open_batch(room, index, dim).advection;
  for (int a = 0; a <= dim; a++)
    for (int b = 0; b <= dim; b++) terms[a] += advection[a * (dim + 1) + b] * c[b];
}

VECTORISED static void carry(const void *context, int index, const Lanes *c, Lanes *terms) {
  const Room *room = context;
  room->call.space->mesh->dim == 2 ? carry_batch(room, index, 2, c, terms)
                                   : carry_batch(room, index, 3, c, terms);
}

const ConvectionKernel eg1_kernel = {create, visit_for_wind, visit_for_remainders, visit_to_convect,
                                     carry};
