#include "io/pressure_error.h"

#include "base/object.h"
#include "fem/interpolate.h"

Status pressure_error_on_cells(const Flow *flow, const Field *exact, Vector **result) {
  const Mesh *mesh = flow->mesh;
  const FlowState *state = flow->state;
  const int degree = flow->setup.degree + 2;  // as for the norms
  if (field_width(exact) != 1) return FAIL(STATUS_INVALID, "a pressure has one component");
  OWNED Vector *error = NULL;
  TRY(vector_create((size_t)mesh->cell_count, &error));
  SCRATCH(scratch);
  double *earlier = ARRAY(scratch, double, mesh->cell_count);
  double *sums = ARRAY(scratch, double, mesh->part_count);
  TRY(object_status(scratch));
  TRY(interpolate_pressure(mesh, exact, state->pressure_since, degree, earlier, NULL));
  TRY(interpolate_pressure(mesh, exact, state->time, degree, error->values, NULL));
  for (int cell = 0; cell < mesh->cell_count; cell++)
    error->values[cell] = (earlier[cell] + error->values[cell]) / 2 - state->pressure[cell];
  space_centre_pressure(flow->space, error->values, sums);
  *result = object_retain(error);
  return STATUS_OK;
}
