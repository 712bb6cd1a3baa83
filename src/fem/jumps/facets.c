#include "fem/jumps/facets.h"

#include <string.h>

#include "base/lanes.h"
#include "base/object.h"
#include "fem/cell_map.h"
#include "fem/lagrange.h"
#include "mesh/geometry.h"

static const double KAPPA[] = {[1] = 0.1, [2] = 0.02};

// The cell Reynolds number, for each order, up to which a facet has no term.
static const double RESOLVED = 10;

int jumps_pair_nodes(const Space *space, int facet, int *nodes, int *places) {
  const int *cells = space->mesh->facets[facet].cells, own = space->dofs.nodes_per_cell;
  memcpy(nodes, numbering_cell_nodes(&space->dofs, cells[0]), own * sizeof(int));
  int shared[2][FACET_NODES_MAX], count = own;
  for (int side = 0; side < 2; side++)
    numbering_facet_nodes_on(&space->dofs, facet, side, shared[side]);
  for (int k = 0; k < own; k++) {
    const int node = numbering_cell_nodes(&space->dofs, cells[1])[k];
    places[k] = count;
    for (int a = 0; a < space->dofs.nodes_per_facet; a++)
      for (int j = 0; j < own && shared[1][a] == node; j++)
        if (nodes[j] == shared[0][a]) places[k] = j;
    if (places[k] == count) nodes[count++] = node;
  }
  return count;
}

int jumps_facet_dofs(const Space *space, int facet, int *dofs) {
  int nodes[PAIR_NODES_MAX] = {0}, places[CELL_NODES_MAX];
  const int dim = space->mesh->dim, size = dim * jumps_pair_nodes(space, facet, nodes, places);
  for (int j = 0; j < size; j++) dofs[j] = nodes[j / dim] * dim + j % dim;
  return size;
}

void jumps_second_places(const Space *space, int facet, int places[CELL_NODES_MAX]) {
  int nodes[PAIR_NODES_MAX];
  jumps_pair_nodes(space, facet, nodes, places);
}

// √(weight · |e|) ∂N/∂n for each node of the cell on one side.
static void normal_slopes(const Jumps *jumps, int facet, int side, int q, double *slopes) {
  const Space *space = jumps->space;
  const QuadraturePoint *on_facet = &jumps->rule->points[q];
  const QuadraturePoint point = facet_point_in_cell(space->mesh, facet, side, on_facet);
  const CellMap map = cell_map(space->mesh, space->mesh->facets[facet].cells[side], point.at);
  const Vec3 area = facet_area_at(space->mesh, facet, on_facet);
  Vec3 gradients[LAGRANGE_NODES_MAX] = {{{0}}};
  lagrange_gradients(space->mesh->dim, space->dofs.order, point.at, map.slopes, gradients);
  for (int k = 0; k < space->dofs.nodes_per_cell; k++)
    slopes[k] = sqrt(point.weight / vec3_norm(area)) * vec3_dot(gradients[k], area);
}

static void fill_rows(const Jumps *jumps, int interior, Pattern *pattern, double *values) {
  const int facet = facet_of(jumps, interior), own = jumps->space->dofs.nodes_per_cell;
  for (int q = 0; q < jumps->rule->count; q++) {
    const int64_t start = pattern->starts[interior * jumps->rule->count + q];
    int places[CELL_NODES_MAX] = {0};
    double beyond[CELL_NODES_MAX] = {0};
    jumps_pair_nodes(jumps->space, facet, pattern->indices + start, places);
    normal_slopes(jumps, facet, 0, q, values + start);
    normal_slopes(jumps, facet, 1, q, beyond);
    for (int k = 0; k < own; k++) values[start + places[k]] -= beyond[k];
  }
}

static Status make_room_for_velocity(Jumps *jumps, const Sparse *slopes) {
  OWNED Sparse *transposed = NULL;
  TRY(sparse_transpose(slopes, &transposed));
  jumps->weighted = ARRAY(jumps, Vec3, slopes->pattern->rows);
  jumps->is_reached = ARRAY(jumps, bool, slopes->pattern->columns);
  jumps->transposed = object_hold(jumps, transposed);
  return jumps->weighted && jumps->is_reached && jumps->transposed ? STATUS_OK : STATUS_NO_MEMORY;
}

static Status provide_slopes(Jumps *jumps) {
  if (jumps->slopes) return STATUS_OK;
  const Numbering *dofs = &jumps->space->dofs;
  const int rows = jumps->count * jumps->rule->count;
  const int64_t width = 2 * dofs->nodes_per_cell - dofs->nodes_per_facet;
  OWNED Pattern *pattern = NULL;
  OWNED Sparse *slopes = NULL;
  TRY(pattern_create(rows, dofs->node_count, rows * width, &pattern));
  for (int row = 0; row <= rows; row++) pattern->starts[row] = row * width;
  TRY(sparse_create(pattern, &slopes));
#pragma omp parallel for if (jumps->count > PARALLEL_FACETS)
  for (int e = 0; e < jumps->count; e++) fill_rows(jumps, e, pattern, slopes->values);
  if (jumps->scalar_parts == 0) TRY(make_room_for_velocity(jumps, slopes));
  return (jumps->slopes = object_hold(jumps, slopes)) ? STATUS_OK : STATUS_NO_MEMORY;
}

Status jumps_create(const Space *space, Jumps **result) {
  const Mesh *mesh = space->mesh;
  OWNED Quadrature *rule = NULL;
  TRY(quadrature_create(mesh->dim - 1, 2 * space->dofs.order - 2, &rule));
  OWNED Jumps *jumps = OBJECT(Jumps);
  if (!jumps) return STATUS_NO_MEMORY;
  const int count = mesh->facet_count - mesh->boundary_facet_count;
  *jumps = (Jumps){.space = space,
                   .count = count,
                   .rule = object_hold(jumps, rule),
                   .crossings = ARRAY(jumps, Crossing, count),
                   .active_facets = ARRAY(jumps, int, count),
                   .omegas = ARRAY(jumps, double, count)};
  TRY(object_status(jumps));
  for (int q = 0; q < space->dofs.facet_rule->count; q++) {
    double shapes[LAGRANGE_NODES_MAX] = {0};
    lagrange_values(rule->dim, space->dofs.order, space->dofs.facet_rule->points[q].at, shapes);
    for (int a = 0; a < FACET_NODES_MAX; a++)
      for (int b = 0; b < FACET_NODES_MAX; b++)
        jumps->mass[a][b] += space->dofs.facet_rule->points[q].weight * shapes[a] * shapes[b];
  }
  for (int e = 0; e < count; e++) {
    const int facet = facet_of(jumps, e), *cells = mesh->facets[facet].cells;
    const FacetGeometry geometry = facet_geometry(mesh, facet);
    const double per_volume = 1 / mesh->volumes[cells[0]] + 1 / mesh->volumes[cells[1]];
    numbering_facet_nodes(&space->dofs, facet, jumps->crossings[e].nodes);
    jumps->crossings[e].normal = geometry.normal;
    jumps->crossings[e].h = 2 * mesh->dim / (geometry.area * per_volume);
  }
  *result = object_retain(jumps);
  return STATUS_OK;
}

// Gives rms_e(W^C·n). moments[a] gets the mean of N_a W^C·n.
KERNEL double normal_wind_in(int dim, int count, const Jumps *jumps, int interior,
                             double *moments) {
  const Crossing *crossing = &jumps->crossings[interior];
  double normal[FACET_NODES_MAX] = {0}, square = 0;
  for (int a = 0; a < count; a++)
    for (int i = 0; i < dim; i++)
      normal[a] += jumps->wind[crossing->nodes[a] * dim + i] * crossing->normal.at[i];
  for (int a = 0; a < count; a++) {
    moments[a] = 0;
    for (int b = 0; b < count; b++) moments[a] += jumps->mass[a][b] * normal[b];
    square += moments[a] * normal[a];
  }
  return sqrt(square);
}

KERNEL double normal_wind(const Jumps *jumps, int interior, double *moments) {
  const bool linear = jumps->space->dofs.order == 1;
  if (jumps->space->mesh->dim == 2)
    return linear ? normal_wind_in(2, 2, jumps, interior, moments)
                  : normal_wind_in(2, 3, jumps, interior, moments);
  return linear ? normal_wind_in(3, 3, jumps, interior, moments)
                : normal_wind_in(3, 6, jumps, interior, moments);
}

static void mark_reached_nodes(const Jumps *jumps) {
  const Pattern *pattern = jumps->slopes->pattern;
  memset(jumps->is_reached, 0, pattern->columns * sizeof(bool));
  for (int k = 0; k < jumps->active; k++) {
    const int row = jumps->active_facets[k] * jumps->rule->count;
    for (int64_t at = pattern->starts[row]; at < pattern->starts[row + 1]; at++)
      jumps->is_reached[pattern->indices[at]] = true;
  }
}

// The harmonic mean of the two cells'.
static double viscosity_at(const Jumps *jumps, const double *viscosities, int e) {
  const int *cells = jumps->space->mesh->facets[facet_of(jumps, e)].cells;
  const double a = viscosities[cells[0]], b = viscosities[cells[1]];
  return a == b ? a : 2 / (1 / a + 1 / b);
}

Status jumps_set_wind(Jumps *jumps, const Convection *convection, double viscosity) {
  const int order = jumps->space->dofs.order;
  const double kappa = convection->stabilise * KAPPA[order];
  jumps->wind = convection->wind;
  jumps->gain = kappa * convection->weight;
  jumps->active = 0;
  if (jumps->gain == 0) return STATUS_OK;
  int active = 0;
#pragma omp parallel for reduction(+ : active) if (jumps->count > PARALLEL_FACETS)
  for (int e = 0; e < jumps->count; e++) {
    double moments[FACET_NODES_MAX];
    const double h = jumps->crossings[e].h;
    const double mu =
        convection->viscosities ? viscosity_at(jumps, convection->viscosities, e) : viscosity;
    const double excess =
        convection->weight * normal_wind(jumps, e, moments) * h - RESOLVED * order * mu;
    jumps->omegas[e] = excess > 0 ? kappa * h * excess : 0;
    active += jumps->omegas[e] > 0;
  }
  if (!active) return STATUS_OK;
  TRY(provide_slopes(jumps));
  for (int e = 0; jumps->active < active; e++) {
    jumps->active_facets[jumps->active] = e;
    jumps->active += jumps->omegas[e] > 0;
  }
  if (jumps->is_reached) mark_reached_nodes(jumps);
  return STATUS_OK;
}

bool jumps_are_active(const Jumps *jumps) {
  return jumps->active > 0;
}

void jumps_omega_gradient(const Jumps *jumps, int interior, Vec3 gradient[FACET_NODES_MAX]) {
  const Crossing *crossing = &jumps->crossings[interior];
  double moments[FACET_NODES_MAX] = {0};
  const double scale =
      jumps->gain * crossing->h * crossing->h / normal_wind(jumps, interior, moments);
  for (int a = 0; a < FACET_NODES_MAX; a++)
    gradient[a] = vec3_scale(scale * moments[a], crossing->normal);
}

// Adds ω s_k s_l between the same components of nodes k and l.
static void add_squares(int components, double omega, const double *slopes, LocalMatrix *local) {
  for (int i = 0; i < local->size; i++)
    for (int j = i % components; j < local->size; j += components)
      local->entries[i * local->size + j] +=
          omega * slopes[i / components] * slopes[j / components];
}

void jumps_add_on_facet(const Jumps *jumps, int interior, int components, LocalMatrix *local) {
  for (int q = 0, row = interior * jumps->rule->count; q < jumps->rule->count; q++, row++)
    add_squares(components, jumps->omegas[interior],
                jumps->slopes->values + jumps->slopes->pattern->starts[row], local);
}

void jumps_within_cell(const Jumps *jumps, int cell, const int *dofs, int components,
                       LocalMatrix *local) {
  const Mesh *mesh = jumps->space->mesh;
  local->size = 0;
  for (int k = 0; k <= mesh->dim; k++) {
    const int facet = mesh->cell_facets[cell][k], interior = facet - mesh->boundary_facet_count;
    if (interior < 0 || jumps->omegas[interior] == 0) continue;
    if (local->size == 0)
      local_matrix_start(local, dofs, jumps->space->dofs.nodes_per_cell * components);
    for (int q = 0; q < jumps->rule->count; q++) {
      double slopes[CELL_NODES_MAX] = {0};
      normal_slopes(jumps, facet, mesh->facets[facet].cells[0] != cell, q, slopes);
      add_squares(components, jumps->omegas[interior], slopes, local);
    }
  }
}
