#include "fem/sampler.h"

#include <string.h>

#include "base/object.h"
#include "base/report.h"

enum { BATCH_POINTS = 16384, PARALLEL_POINTS = 4096 };

Status sampler_create(const Mesh *mesh, int dim, int degree, int width, Sampler **result) {
  OWNED Quadrature *rule = NULL;
  TRY(quadrature_create(dim, degree, &rule));
  OWNED Sampler *sampler = OBJECT(Sampler);
  if (!sampler) return STATUS_NO_MEMORY;
  const int batch = BATCH_POINTS / rule->count + 1;
  sampler->mesh = object_hold(sampler, mesh);
  sampler->rule = object_hold(sampler, rule);
  sampler->batch = batch < mesh->facet_count ? batch : mesh->facet_count;
  sampler->points = ARRAY(sampler, Vec3, sampler->batch * rule->count);
  sampler->values = ARRAY(sampler, double, sampler->batch * rule->count * width);
  TRY(object_status(sampler));
  *result = object_retain(sampler);
  return STATUS_OK;
}

// Along edges from the first vertex, so that a coordinate that the vertices share is kept exactly.
static void place_points(const Sampler *sampler, int item, Vec3 *points) {
  const Mesh *mesh = sampler->mesh;
  const Quadrature *rule = sampler->rule;
  int vertices[4] = {0};
  if (rule->dim == mesh->dim)
    memcpy(vertices, mesh->cells[item].vertices, sizeof vertices);
  else
    mesh_facet_vertices(mesh, item, vertices);
  const Vec3 first = mesh->vertices[vertices[0]];
  Vec3 edges[3] = {{{0}}};
  for (int k = 0; k < rule->dim; k++) edges[k] = vec3_sub(mesh->vertices[vertices[k + 1]], first);
  for (int q = 0; q < rule->count; q++) {
    Vec3 point = first;
    for (int k = 0; k < 3; k++) point = vec3_add_scaled(point, rule->points[q].at[k + 1], edges[k]);
    points[q] = point;
  }
}

Status sampler_visit(Sampler *sampler, const Field *field, double time, const int *items, int count,
                     SampleConsumer *consume, void *context) {
  const int per_item = sampler->rule->count, width = field_width(field);
  for (int first = 0; first < count; first += sampler->batch) {
    const int size = count - first < sampler->batch ? count - first : sampler->batch;
    TRY(cancel_check());
#pragma omp parallel for if (size * per_item > PARALLEL_POINTS)
    for (int i = 0; i < size; i++)
      place_points(sampler, items ? items[first + i] : first + i, sampler->points + i * per_item);
    TRY(field_evaluate(field, sampler->points, (size_t)size * per_item, time, sampler->values));
#pragma omp parallel for if (size * per_item > PARALLEL_POINTS)
    for (int i = 0; i < size; i++)
      consume(context, sampler->rule, items ? items[first + i] : first + i,
              sampler->values + i * per_item * width);
  }
  return STATUS_OK;
}
