#include "flow/diagnostics.h"

#include <string.h>

#include "base/object.h"
#include "fem/norms.h"
#include "mesh/locator.h"

static LinearField velocity_on(const Flow *flow, int cell) {
  return velocity_on_cell(flow->space, RECONSTRUCTED, flow->state->velocity, cell);
}

double flow_flux(const Flow *flow, const FacetGroup *boundary) {
  const Mesh *mesh = flow->mesh;
  double flux = 0;
  for (int i = 0; i < boundary->count; i++) {
    const Facet *facet = &mesh->facets[boundary->facets[i]];
    const LinearField velocity = velocity_on(flow, facet->cells[0]);
    const FacetGeometry geometry = facet_geometry(mesh, boundary->facets[i]);
    for (int a = 0; a <= mesh->dim; a++)
      if (a != facet->corners[0])
        flux += geometry.area / mesh->dim * vec3_dot(velocity.corners[a], geometry.normal);
  }
  return flux;
}

Status flow_force(const Flow *flow, const FacetGroup *boundary, Vec3 *force) {
  SCRATCH(scratch);
  bool *counted = ARRAY(scratch, bool, flow->mesh->vertex_count);
  if (!counted) return STATUS_NO_MEMORY;
  *force = (Vec3){{0}};
  for (int i = 0; i < boundary->count; i++) {
    if (flow->space->open[boundary->facets[i]])
      return FAIL(STATUS_INVALID, "'%s' is an open boundary; only a wall bears a force",
                  boundary->name);
    int vertices[3];
    mesh_facet_vertices(flow->mesh, boundary->facets[i], vertices);
    for (int a = 0; a < flow->mesh->dim; a++) {
      if (!counted[vertices[a]])
        *force =
            vec3_add(*force, space_vertex_value(flow->space, flow->state->reaction, vertices[a]));
      counted[vertices[a]] = true;
    }
  }
  if (flow->state->has_reaction) return STATUS_OK;
  return FAIL(STATUS_INVALID, "a force comes from a solve: take a step, or call steady(), first");
}

double flow_mean_pressure(const Flow *flow, const FacetGroup *boundary) {
  const Mesh *mesh = flow->mesh;
  double integral = 0, measure = 0;
  for (int i = 0; i < (boundary ? boundary->count : mesh->cell_count); i++) {
    const int cell = boundary ? mesh->facets[boundary->facets[i]].cells[0] : i;
    const double weight =
        boundary ? facet_geometry(mesh, boundary->facets[i]).area : mesh->volumes[i];
    integral += weight * flow->state->pressure[cell];
    measure += weight;
  }
  return integral / measure;
}

typedef struct {
  const Flow *flow;
  Probe sum;
  double volume;
} ProbeSum;

static void add_cell_to_probe(void *context, int cell, const double weights[4]) {
  ProbeSum *total = context;
  const Mesh *mesh = total->flow->mesh;
  const LinearField velocity = velocity_on(total->flow, cell);
  const double volume = mesh->volumes[cell];
  for (int a = 0; a <= mesh->dim; a++)
    total->sum.velocity =
        vec3_add_scaled(total->sum.velocity, volume * weights[a], velocity.corners[a]);
  total->sum.pressure += volume * total->flow->state->pressure[cell];
  total->volume += volume;
}

Status flow_probe(const Flow *flow, Vec3 point, Probe *probe) {
  const Mesh *mesh = flow->mesh;
  OWNED Locator *locator = NULL;
  TRY(mesh_locator(mesh, &locator));
  ProbeSum total = {.flow = flow};
  if (locator_visit(locator, point, add_cell_to_probe, &total) == 0)
    return FAIL(STATUS_INVALID, "the point %s is outside the mesh, which lies between %s and %s",
                vec3_text(point, mesh->dim).text, vec3_text(mesh->lower, mesh->dim).text,
                vec3_text(mesh->upper, mesh->dim).text);
  *probe =
      (Probe){vec3_scale(1 / total.volume, total.sum.velocity), total.sum.pressure / total.volume};
  return STATUS_OK;
}

Status flow_pressure_error(const Flow *flow, const Field *exact, Vector **result) {
  const double times[2] = {flow->state->pressure_since, flow->state->time};
  OWNED Vector *gaps = NULL;
  TRY(vector_create(flow->mesh->cell_count, &gaps));
  TRY(pressure_gaps(flow->space, flow->state->pressure, exact, times, flow_exact_degree(flow),
                    gaps->values, NULL));
  *result = object_retain(gaps);
  return STATUS_OK;
}

static Status fill_vertex_velocity(const Flow *flow, double *values) {
  const Mesh *mesh = flow->mesh;
  SCRATCH(scratch);
  double *volumes = ARRAY(scratch, double, mesh->vertex_count);
  if (!volumes) return STATUS_NO_MEMORY;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    const LinearField velocity = velocity_on(flow, cell);
    for (int a = 0; a <= mesh->dim; a++) {
      const int v = mesh->cells[cell].vertices[a];
      for (int i = 0; i < 3; i++)
        values[3 * v + i] += mesh->volumes[cell] * velocity.corners[a].at[i];
      volumes[v] += mesh->volumes[cell];
    }
  }
  for (int v = 0; v < mesh->vertex_count; v++)
    for (int i = 0; i < mesh->dim; i++)
      values[3 * v + i] = flow->space->is_fixed[v * mesh->dim]
                              ? flow->state->velocity[v * mesh->dim + i]
                              : values[3 * v + i] / volumes[v];
  return STATUS_OK;
}

static void fill_cell(const Flow *flow, Output output, int cell, double *values, int width) {
  if (output == OUTPUT_PRESSURE) {
    *values = flow->state->pressure[cell];
  } else if (output == OUTPUT_DIVERGENCE) {
    *values = divergence_on_cell(flow->space, RECONSTRUCTED, flow->state->velocity, cell);
  } else if (output == OUTPUT_CORNER_VELOCITY) {
    const LinearField velocity = velocity_on(flow, cell);
    memcpy(values, velocity.corners, width * sizeof(double));
  } else {
    const LinearField velocity = velocity_on(flow, cell);
    const CellGeometry geometry = cell_geometry(flow->mesh, cell);
    Vec3 rows[3];
    linear_field_gradient(&velocity, &geometry, rows);
    for (int k = 0, i = 3 - width; k < width; k++, i++)
      values[k] = rows[(i + 2) % 3].at[(i + 1) % 3] - rows[(i + 1) % 3].at[(i + 2) % 3];
  }
}

Status flow_output(const Flow *flow, Output output, Vector **result) {
  const Mesh *mesh = flow->mesh;
  OWNED Vector *vector = NULL;
  if (output == OUTPUT_VERTEX_VELOCITY) {
    TRY(vector_create(3 * (size_t)mesh->vertex_count, &vector));
    TRY(fill_vertex_velocity(flow, vector->values));
  } else {
    const int width = output == OUTPUT_CORNER_VELOCITY ? 3 * (mesh->dim + 1)
                      : output == OUTPUT_VORTICITY     ? 2 * mesh->dim - 3
                                                       : 1;
    TRY(vector_create((size_t)width * mesh->cell_count, &vector));
#pragma omp parallel for if (mesh->cell_count > 4096)
    for (int cell = 0; cell < mesh->cell_count; cell++)
      fill_cell(flow, output, cell, vector->values + (size_t)width * cell, width);
  }
  *result = object_retain(vector);
  return STATUS_OK;
}
