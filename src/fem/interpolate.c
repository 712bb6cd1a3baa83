#include "fem/interpolate.h"

#include <string.h>

#include "base/object.h"
#include "mesh/geometry.h"

double sampled_flux(const Mesh *mesh, const Quadrature *rule, int facet, const double *values) {
  Vec3 mean = {{0}};
  for (int q = 0; q < rule->count; q++)
    mean = vec3_add_scaled(mean, rule->points[q].weight, sample_vector(values, mesh->dim, q));
  const FacetGeometry geometry = facet_geometry(mesh, facet);
  return geometry.area * vec3_dot(mean, geometry.normal);
}

double continuous_flux(const Space *space, const double *velocity, int facet) {
  int vertices[3];
  mesh_facet_vertices(space->mesh, facet, vertices);
  Vec3 sum = {{0}};
  for (int a = 0; a < space->mesh->dim; a++)
    sum = vec3_add(sum, space_vertex_value(space, velocity, vertices[a]));
  const FacetGeometry geometry = facet_geometry(space->mesh, facet);
  return geometry.area * vec3_dot(sum, geometry.normal) / space->mesh->dim;
}

typedef struct {
  const Space *space;
  const double *velocity;
  double *missing;  // ∫_e (u − u^C)·n
} MissingFlux;

static void find_missing_flux(void *context, const Quadrature *rule, int facet,
                              const double *values) {
  const MissingFlux *fluxes = context;
  fluxes->missing[facet] = sampled_flux(fluxes->space->mesh, rule, facet, values) -
                           continuous_flux(fluxes->space, fluxes->velocity, facet);
}

Status interpolate_velocity(const Space *space, const Field *field, double time, int degree,
                            double *velocity) {
  const Mesh *mesh = space->mesh;
  if (field_width(field) != mesh->dim)
    return FAIL(STATUS_INVALID, "a velocity has %d components", mesh->dim);
  OWNED Sampler *sampler = NULL;
  TRY(sampler_create(mesh, mesh->dim - 1, degree, mesh->dim, &sampler));
  MissingFlux fluxes = {space, velocity, ARRAY(sampler, double, mesh->facet_count)};
  if (!fluxes.missing) return STATUS_NO_MEMORY;
  memset(velocity, 0, space->extended_size * sizeof(double));
  TRY(field_evaluate(field, mesh->vertices, mesh->vertex_count, time, velocity));
  TRY(sampler_visit(sampler, field, time, NULL, mesh->facet_count, find_missing_flux, &fluxes));
  for (int facet = 0; facet < mesh->facet_count; facet++) {
    const int *cells = mesh->facets[facet].cells;
    for (int side = 0; side < 2 && cells[side] >= 0; side++)
      velocity[space_cell_unknown(space, cells[side])] +=
          (1 - 2 * side) * fluxes.missing[facet] / (mesh->dim * mesh->volumes[cells[side]]);
    if (cells[1] < 0 && !space->open[facet])
      velocity[space_facet_unknown(space, facet)] = fluxes.missing[facet];
  }
  return STATUS_OK;
}

typedef struct {
  const Mesh *mesh;
  double *means, *variances;
} CellStatistics;

static void find_mean(void *context, const Quadrature *rule, int cell, const double *values) {
  const CellStatistics *statistics = context;
  double mean = 0, variance = 0;
  for (int q = 0; q < rule->count; q++) mean += rule->points[q].weight * values[q];
  statistics->means[cell] = mean;
  if (!statistics->variances) return;
  for (int q = 0; q < rule->count; q++)
    variance += rule->points[q].weight * (values[q] - mean) * (values[q] - mean);
  statistics->variances[cell] = statistics->mesh->volumes[cell] * variance;
}

Status interpolate_pressure(const Mesh *mesh, const Field *field, double time, int degree,
                            double *means, double *variances) {
  if (field_width(field) != 1) return FAIL(STATUS_INVALID, "a pressure has one component");
  OWNED Sampler *sampler = NULL;
  TRY(sampler_create(mesh, mesh->dim, degree, 1, &sampler));
  CellStatistics statistics = {.mesh = mesh};
  statistics.means = means;
  statistics.variances = variances;
  return sampler_visit(sampler, field, time, NULL, mesh->cell_count, find_mean, &statistics);
}
