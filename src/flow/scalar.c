#include "flow/scalar.h"

#include <string.h>

#include "base/object.h"
#include "fem/lagrange.h"
#include "linalg/array.h"

// The same points in every cell. The arrays belong to `owner`.
static Status list_places(void *owner, const Mesh *mesh, const QuadraturePoint *each, int count,
                          CellPlaces *places) {
  const size_t size = (size_t)mesh->cell_count * count;
  int *cells = ARRAY(owner, int, size);
  QuadraturePoint *points = ARRAY(owner, QuadraturePoint, size);
  TRY(object_status(owner));
  for (size_t i = 0; i < size; i++) {
    cells[i] = (int)(i / count);
    points[i] = each[i % count];
  }
  *places = (CellPlaces){.count = size, .cells = cells, .points = points};
  return STATUS_OK;
}

static Status allocate_room(Scalar *scalar) {
  const Mesh *mesh = scalar->flow->mesh;
  const ScalarSpace *space = scalar->space;
  TRY(list_places(scalar, mesh, space->rule->points, space->rule->count, &scalar->places));
  scalar->samples = ARRAY(scalar, double, scalar->places.count);
  scalar->source_load = ARRAY(scalar, double, space->size);
  scalar->cell_diffusivities = ARRAY(scalar, double, mesh->cell_count);
  scalar->diffusion =
      ARRAY(scalar, Lanes, (size_t)space->batches->count * scalar_triangle_size(space));
  OWNED Sampler *sampler = NULL;
  if (scalar->settings.source) {
    TRY(sampler_create(mesh, mesh->dim, scalar->flow->setup.degree, 1, &sampler));
    scalar->sampler = object_hold(scalar, sampler);
  }
  return object_status(scalar);
}

Status scalar_create(const Flow *flow, const ScalarSpace *space, const char *name,
                     const ScalarSettings *settings, Scalar **result) {
  OWNED Scalar *scalar = OBJECT(Scalar);
  if (!scalar) return STATUS_NO_MEMORY;
  *scalar = (Scalar){.flow = flow,
                     .space = object_hold(scalar, space),
                     .name = name,
                     .settings = *settings,
                     .source_time = NAN,
                     .diffusion_time = NAN};
  TRY(object_status(scalar));
  TRY(allocate_room(scalar));
  TRY(datum_adopt(scalar, flow, settings->diffusivity, false, &scalar->diffusivity));
  TRY(datum_adopt(scalar, flow, settings->source, false, &scalar->sources[0]));
  TRY(datum_adopt(scalar, flow, settings->steady_source, false, &scalar->sources[1]));
  OWNED ScalarBoundary *boundary = NULL;
  TRY(scalar_boundary_create(flow, space, name, settings->conditions, settings->bounds, &boundary));
  if (!(scalar->boundary = object_hold(scalar, boundary))) return STATUS_NO_MEMORY;
  *result = object_retain(scalar);
  return STATUS_OK;
}

static bool boundary_uses(const Scalar *scalar, const char *name) {
  for (int b = 0; b < scalar->flow->mesh->boundary_count; b++) {
    const ScalarCondition *condition = &scalar->boundary->pieces[b].condition;
    if (field_uses_scalar(condition->field, name) || field_uses_scalar(condition->ambient, name))
      return true;
  }
  return false;
}

bool scalar_uses(const Scalar *scalar, const char *name) {
  return field_uses_scalar(scalar->settings.diffusivity, name) ||
         field_uses_scalar(scalar->settings.source, name) || boundary_uses(scalar, name);
}

// A field of the flow's symbols may jump between cells, so a node gets the mean by volume.
static Status average_at_nodes(const Scalar *scalar, const Field *field, double *values) {
  const Flow *flow = scalar->flow;
  const Numbering *dofs = scalar->space->dofs;
  const int count = dofs->nodes_per_cell;
  QuadraturePoint nodes[CELL_NODES_MAX] = {0};
  for (int k = 0; k < count; k++) lagrange_node(flow->mesh->dim, k, nodes[k].at);
  OWNED Evaluator *evaluator = NULL;
  TRY(evaluator_create(flow, field, (SymbolScope){0}, &evaluator));
  SCRATCH(scratch);
  CellPlaces places;
  double *samples = ARRAY(scratch, double, (size_t)flow->mesh->cell_count *count);
  double *volumes = ARRAY(scratch, double, dofs->node_count);
  TRY(list_places(scratch, flow->mesh, nodes, count, &places));
  TRY(evaluator_run(evaluator, flow_velocity(flow), flow->state->time, &places, samples));
  memset(values, 0, dofs->node_count * sizeof(double));
  for (size_t i = 0; i < places.count; i++) {
    const int node =
        scalar->space->unknowns[numbering_cell_nodes(dofs, places.cells[i])[i % count]];
    const double volume = flow->mesh->volumes[places.cells[i]];
    volumes[node] += volume;
    values[node] += volume / volumes[node] * (samples[i] - values[node]);
  }
  return STATUS_OK;
}

Status scalar_interpolate(const Scalar *scalar, const Field *field, double *values) {
  const ScalarSpace *space = scalar->space;
  const double time = scalar->flow->state->time;
  TRY(field_input_count(field)
          ? average_at_nodes(scalar, field, values)
          : field_evaluate(field, space->dofs->positions, space->size, time, values));
  scalar_spread(space, values);
  const Bounds bounds = scalar->settings.bounds;
  for (int node = 0; node < space->size && !field_is_callback(field); node++)
    TRY(datum_refuse_outside(field, bounds, values[node], space->dofs->positions[node],
                             scalar->flow->mesh->dim, time));
  Spill spill;
  return scalar_bound(space, bounds, NULL, values, NULL, &spill);
}

void scalar_forget_data(Scalar *scalar) {
  double *times[] = {&scalar->boundary->values_time, &scalar->boundary->fluxes_time,
                     &scalar->source_time, &scalar->diffusion_time};
  for (size_t i = 0; i < sizeof times / sizeof *times; i++)
    if (!isnan(*times[i])) *times[i] = INFINITY;  // so what is steady stays
}

// A field at the points of the space's rule.
static Status sample_cells(const Scalar *scalar, Evaluator *evaluator, const ScalarMoment *at,
                           double *samples) {
  return evaluator_run(evaluator, at->velocity, at->time, &scalar->places, samples);
}

Status scalar_update_diffusion(Scalar *scalar, const ScalarMoment *at) {
  const Field *field = scalar->settings.diffusivity;
  const Quadrature *rule = scalar->space->rule;
  if (datum_is_current(field, scalar->diffusion_time, at->time)) return STATUS_OK;
  TRY(sample_cells(scalar, scalar->diffusivity, at, scalar->samples));
  TRY(datum_refuse_negative(field, scalar->flow->mesh, &scalar->places, scalar->samples, at->time));
  scalar_set_diffusion(scalar->space, scalar->samples, scalar->diffusion);
  memset(scalar->cell_diffusivities, 0, scalar->flow->mesh->cell_count * sizeof(double));
  for (size_t i = 0; i < scalar->places.count; i++)
    scalar->cell_diffusivities[i / rule->count] +=
        rule->points[i % rule->count].weight * scalar->samples[i];
  scalar->diffusion_time = at->time;
  return STATUS_OK;
}

// Past a bound b the source is continued as 2 s(b) − s(2 b − c). So it is only ever evaluated
// within the bounds, has no kink for Newton's method to trip on, and a decay pulls an undershoot
// back.
static Status sample_source(const Scalar *scalar, const ScalarMoment *at, double *samples) {
  Evaluator *source = scalar->sources[at->steady];
  TRY(sample_cells(scalar, source, at, samples));
  if (!evaluator_meets_bounds(source)) return STATUS_OK;
  SCRATCH(scratch);
  double *mirrored = ARRAY(scratch, double, scalar->places.count);
  if (!mirrored) return STATUS_NO_MEMORY;
  evaluator_mirror_scalars(source, true);
  const Status status = sample_cells(scalar, source, at, mirrored);
  evaluator_mirror_scalars(source, false);
  array_combine(scalar->places.count, 2, samples, -1, mirrored, samples);
  return status;
}

// Each cell's integrals are kept apart, so that their sum does not depend on the threads.
typedef struct {
  const ScalarSpace *space;
  double *integrals;
} CellLoads;

static void load_cell(void *context, const Quadrature *rule, int cell, const double *values) {
  const CellLoads *loads = context;
  scalar_integrate(loads->space, cell, rule, values,
                   loads->integrals + (long)cell * loads->space->dofs->nodes_per_cell);
}

// Adds ∫ f N to `load`, for a field if one is given, and otherwise for the scalar's samples.
static Status add_load(Scalar *scalar, const Field *field, double time, double *load) {
  const ScalarSpace *space = scalar->space;
  const int cells = scalar->flow->mesh->cell_count, count = space->dofs->nodes_per_cell;
  SCRATCH(scratch);
  CellLoads loads = {space, ARRAY(scratch, double, (size_t)cells *count)};
  if (!loads.integrals) return STATUS_NO_MEMORY;
  if (field) TRY(sampler_visit(scalar->sampler, field, time, NULL, cells, load_cell, &loads));
  for (int cell = 0; cell < cells; cell++) {
    if (!field)
      load_cell(&loads, space->rule, cell, scalar->samples + (long)cell * space->rule->count);
    for (int k = 0; k < count; k++)
      load[space->unknowns[numbering_cell_nodes(space->dofs, cell)[k]]] +=
          loads.integrals[(long)cell * count + k];
  }
  return STATUS_OK;
}

static Status update_source(Scalar *scalar, const ScalarMoment *at) {
  const Field *field = at->steady ? scalar->settings.steady_source : scalar->settings.source;
  if (!field ||
      (field == scalar->loaded_source && datum_is_current(field, scalar->source_time, at->time)))
    return STATUS_OK;
  scalar->source_time = NAN;
  scalar->loaded_source = field;
  memset(scalar->source_load, 0, scalar->space->size * sizeof(double));
  const bool of_flow = field_input_count(field) > 0;
  if (of_flow) TRY(sample_source(scalar, at, scalar->samples));
  TRY(add_load(scalar, of_flow ? NULL : field, at->time, scalar->source_load));
  scalar->source_time = at->time;
  return STATUS_OK;
}

// The source goes last, so that its samples are there for scalar_add_slopes.
Status scalar_update(Scalar *scalar, const ScalarMoment *at) {
  TRY(scalar_boundary_update_fluxes(scalar->boundary, at->velocity, at->time));
  TRY(scalar_update_diffusion(scalar, at));
  return update_source(scalar, at);
}

double scalar_supply(const Scalar *scalar, int part, double *size) {
  const Mesh *mesh = scalar->flow->mesh;
  double sum = *size = 0;
  for (int node = 0; node < scalar->space->size; node++) {
    if (part >= 0 && scalar->space->parts[node] != part) continue;
    sum += scalar->source_load[node];
    *size += fabs(scalar->source_load[node]);
  }
  for (int b = 0; b < mesh->boundary_count; b++) {
    const ScalarPiece *piece = &scalar->boundary->pieces[b];
    for (size_t i = 0; i < piece->places.count && piece->condition.given == SCALAR_FLUX; i++) {
      if (part >= 0 && mesh->cell_parts[piece->places.cells[i]] != part) continue;
      sum += piece->places.points[i].weight * piece->samples[0][i];
      *size += piece->places.points[i].weight * fabs(piece->samples[0][i]);
    }
  }
  return sum;
}

static Status add_source_slopes(const Scalar *scalar, const ScalarMoment *at, double shift,
                                Sparse *slopes, double *growth) {
  if (!field_uses_scalar(scalar->settings.source, NULL)) return STATUS_OK;
  SCRATCH(scratch);
  double *decay = ARRAY(scratch, double, scalar->places.count);
  if (!decay) return STATUS_NO_MEMORY;
  TRY(sample_source(scalar, at, decay));
  for (size_t i = 0; i < scalar->places.count; i++) {
    decay[i] = (scalar->samples[i] - decay[i]) / shift;
    if (growth) growth[i] -= decay[i];
  }
  scalar_add_mass(scalar->space, decay, slopes);
  return STATUS_OK;
}

// The derivatives are differences, since they affect only how fast Newton's method converges.
Status scalar_add_slopes(const Scalar *scalar, const ScalarMoment *at, const double *values,
                         double shift, Sparse *slopes, double *growth) {
  Status status = add_source_slopes(scalar, at, shift, slopes, growth);
  if (status == STATUS_OK && boundary_uses(scalar, NULL))
    status =
        scalar_boundary_add_slopes(scalar->boundary, at->velocity, at->time, values, shift, slopes);
  return status == STATUS_INVALID ? STATUS_OK : status;
}

Status scalar_sketch(Scalar *scalar, double time, Sketch *sketch) {
  const double *velocity = flow_velocity(scalar->flow);
  *sketch = (Sketch){{{0}}};
  TRY(scalar_boundary_update_values(scalar->boundary, time));
  TRY(scalar_boundary_update_fluxes(scalar->boundary, velocity, time));
  for (int b = 0, first = 0; b < scalar->flow->mesh->boundary_count; b++) {
    const ScalarPiece *piece = &scalar->boundary->pieces[b];
    const Field *fields[] = {piece->condition.field, piece->condition.ambient};
    const int count = piece->node_count + (int)piece->places.count;
    for (int k = 0; k < 2 && fields[k]; k++, first += count)
      if (!datum_follows_flow(fields[k]))
        sketch_add(sketch, piece->node_count || k ? DATA_WALLS : DATA_PRESSURES, first, count,
                   piece->samples[k]);
  }
  const Field *source = scalar->settings.source;
  if (!source || field_is_steady(source) || datum_follows_flow(source)) return STATUS_OK;
  TRY(update_source(scalar, &(ScalarMoment){velocity, time, false}));
  sketch_add(sketch, DATA_BODY_FORCE, 0, scalar->space->size, scalar->source_load);
  return STATUS_OK;
}
