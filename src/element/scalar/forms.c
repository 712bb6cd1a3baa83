#include "element/scalar/forms.h"

#include <string.h>

#include "fem/cell_map.h"
#include "fem/lagrange.h"

enum { PARALLEL_CELLS = 2048 };

// NULL stands for a = 1.
static void cell_mass(const ScalarSpace *space, const double *a, int cell, CellMatrix local) {
  const Quadrature *rule = space->rule;
  const int count = space->dofs->nodes_per_cell;
  memset(local, 0, count * sizeof *local);
  for (int q = 0; q < rule->count; q++) {
    const double *shapes = space->shapes[q];
    const double weight = rule->points[q].weight *
                          cell_volume_at(space->dofs->mesh, cell, rule->points[q].at) *
                          (a ? a[(long)cell * rule->count + q] : 1);
    for (int i = 0; i < count; i++)
      for (int j = 0; j < count; j++) local[i][j] += weight * shapes[i] * shapes[j];
  }
}

void scalar_add_mass(const ScalarSpace *space, const double *a, Sparse *matrix) {
  const int cells = space->dofs->mesh->cell_count, count = space->dofs->nodes_per_cell;
  const int *place = space->places;
  for (int first = 0; first < cells; first += SCALAR_BLOCK) {
    const int size = cells - first < SCALAR_BLOCK ? cells - first : SCALAR_BLOCK;
#pragma omp parallel for if (cells > PARALLEL_CELLS)
    for (int k = 0; k < size; k++) cell_mass(space, a, first + k, space->locals[k]);
    for (int k = 0; k < size; k++)
      for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) matrix->values[*place++] += space->locals[k][i][j];
  }
}

static void store_triangle(const ScalarSpace *space, CellMatrix local, int lane, Lanes *triangle) {
  for (int i = 0; i < space->dofs->nodes_per_cell; i++)
    for (int j = 0; j <= i; j++) (*triangle++)[lane] = local[i][j];
}

// A straight cell's mass is that of any other, times the ratio of their volumes.
void scalar_store_masses(ScalarSpace *space) {
  const Batches *batches = space->batches;
  const double *volumes = space->dofs->mesh->volumes;
  for (int batch = 0; batch < batches->count; batch++)
    for (int lane = 0; lane < LANES; lane++) {
      const int cell = batches->cells[batch][lane];
      const int model = batch < batches->straight_count ? batches->cells[0][lane] : cell;
      space->mass_scales[batch][lane] = volumes[cell] / volumes[model];
      if (batch > 0 && batch < batches->straight_count) continue;
      CellMatrix local;
      cell_mass(space, NULL, cell, local);
      store_triangle(space, local, lane, scalar_masses_of(space, batch));
    }
}

// Fills in the lower triangle.
static void cell_diffusion(const ScalarSpace *space, const double *k, int cell, CellMatrix local) {
  const Numbering *dofs = space->dofs;
  const Quadrature *rule = space->rule;
  memset(local, 0, dofs->nodes_per_cell * sizeof *local);
  CellMap map = {0};
  for (int q = 0; q < rule->count; q++) {
    const QuadraturePoint *point = &rule->points[q];
    if (q == 0 || cell_is_curved(dofs->mesh, cell)) map = cell_map(dofs->mesh, cell, point->at);
    Vec3 gradients[LAGRANGE_NODES_MAX] = {{{0}}};
    lagrange_gradients(dofs->mesh->dim, dofs->order, point->at, map.slopes, gradients);
    const double weight = point->weight * map.volume * k[(long)cell * rule->count + q];
    for (int i = 0; i < dofs->nodes_per_cell; i++)
      for (int j = 0; j <= i; j++) local[i][j] += weight * vec3_dot(gradients[i], gradients[j]);
  }
}

void scalar_set_diffusion(const ScalarSpace *space, const double *k, Lanes *triangles) {
  const Batches *batches = space->batches;
#pragma omp parallel for if (space->dofs->mesh->cell_count > PARALLEL_CELLS)
  for (int batch = 0; batch < batches->count; batch++)
    for (int lane = 0; lane < LANES; lane++) {
      CellMatrix local;
      cell_diffusion(space, k, batches->cells[batch][lane], local);
      store_triangle(space, local, lane, triangles + (long)batch * scalar_triangle_size(space));
    }
}

void scalar_add_diffusion_along(const ScalarSpace *space, int cell, Vec3 direction, double k,
                                Sparse *matrix) {
  const Numbering *dofs = space->dofs;
  const int count = dofs->nodes_per_cell;
  double local[CELL_NODES_MAX * CELL_NODES_MAX] = {0};
  for (int q = 0; q < space->rule->count; q++) {
    const QuadraturePoint *point = &space->rule->points[q];
    const CellMap map = cell_map(dofs->mesh, cell, point->at);
    Vec3 gradients[LAGRANGE_NODES_MAX] = {{{0}}};
    lagrange_gradients(dofs->mesh->dim, dofs->order, point->at, map.slopes, gradients);
    for (int i = 0; i < count; i++)
      for (int j = 0; j < count; j++)
        local[i * count + j] += point->weight * map.volume * k * vec3_dot(gradients[i], direction) *
                                vec3_dot(gradients[j], direction);
  }
  int unknowns[CELL_NODES_MAX] = {0};
  numbering_cell_unknowns(dofs, space->unknowns, cell, unknowns);
  sparse_add_patch(matrix, unknowns, count, local, 0, space->size);
}

void scalar_integrate(const ScalarSpace *space, int cell, const Quadrature *rule, const double *f,
                      double *integrals) {
  const Numbering *dofs = space->dofs;
  memset(integrals, 0, dofs->nodes_per_cell * sizeof(double));
  for (int q = 0; q < rule->count; q++) {
    const QuadraturePoint *point = &rule->points[q];
    const double amount = point->weight * cell_volume_at(dofs->mesh, cell, point->at) * f[q];
    double shapes[LAGRANGE_NODES_MAX] = {0};
    lagrange_values(dofs->mesh->dim, dofs->order, point->at, shapes);
    for (int i = 0; i < dofs->nodes_per_cell; i++) integrals[i] += amount * shapes[i];
  }
}
