#include "flow/scalar_equations.h"

#include <string.h>

#include "base/object.h"
#include "flow/materials.h"
#include "mesh/geometry.h"

// A steady scalar whose level nothing sets is given an inertia. It is the sum of these fractions of
// its slowest diffusion across the mesh, its fastest transport across it, and its fastest reaction.
// Its solves are then long steps in time, which keep its total.
static const double TRACE_OF_DIFFUSION = 0.1, TRACE_OF_TRANSPORT = 1e-3, TRACE_OF_REACTION = 1e-8;
static const double ROUNDING = 1e-14;

// A step with more than this multiple of the transport's rate changes little even far from steady.
static const double SHORT = 1e3;

static Status add_matrix(ScalarEquations *equations, Sparse **result) {
  OWNED Sparse *matrix = NULL;
  TRY(sparse_create(member_of(equations, 0)->space->pattern, &matrix));
  return (*result = object_hold(equations, matrix)) ? STATUS_OK : STATUS_NO_MEMORY;
}

static Status make_operator(ScalarEquations *equations) {
  const int count = equations->count;
  const ScalarSpace *space = member_of(equations, 0)->space;
  bool *is_fixed = ARRAY(equations, bool, equations->size);
  ScalarForm *forms = ARRAY(equations, ScalarForm, count);
  Sparse **slopes = ARRAY(equations, Sparse *, count * count);
  TRY(object_status(equations));
  for (int i = 0; i < count; i++) {
    const Scalar *member = member_of(equations, i);
    memcpy(is_fixed + i * equations->nodes, member->boundary->is_fixed,
           equations->nodes * sizeof(bool));
    OWNED Jumps *own = i == 0 ? object_retain(equations->commons->jumps) : NULL;
    if (!own) TRY(jumps_create_scalar(space->space, &own));
    forms[i].jumps = object_hold(equations, own);
    for (int j = 0; j < count; j++) {
      const bool uses = scalar_uses(member, member_of(equations, j)->name);
      equations->are_nonlinear |= uses;
      if (uses) TRY(add_matrix(equations, &slopes[i * count + j]));
    }
  }
  equations->op = (ScalarOperator){space, count, is_fixed, forms, slopes};
  return object_status(equations);
}

Status scalar_equations_create(const ScalarCommons *commons, int count, const int *members,
                               ScalarEquations **result) {
  OWNED ScalarEquations *equations = OBJECT(ScalarEquations);
  if (!equations) return STATUS_NO_MEMORY;
  const Scalar *first = commons->list[members[0]];
  const size_t size = (size_t)count * first->space->size;
  *equations = (ScalarEquations){.commons = commons,
                                 .flow = first->flow,
                                 .count = count,
                                 .members = ARRAY(equations, int, count),
                                 .nodes = first->space->size,
                                 .size = size,
                                 .right = ARRAY(equations, double, size),
                                 .reaction = ARRAY(equations, double, size)};
  TRY(object_status(equations));
  memcpy(equations->members, members, count * sizeof(int));
  TRY(make_operator(equations));
  const bool wants_mumps = equations->flow->setup.solver.kind == SOLVER_MUMPS;
  const SolverOptions solver = {wants_mumps ? SOLVER_MUMPS : SOLVER_AUTO, .diagonal_pivots = true};
  OWNED ScalarSystem *system = NULL;
  TRY(scalar_system_create(&equations->op, solver, &system));
  if (!(equations->system = object_hold(equations, system))) return STATUS_NO_MEMORY;
  *result = object_retain(equations);
  return STATUS_OK;
}

double scalar_scale(size_t size, const double *values, double former) {
  const Extent extent = extent_of(size, values);
  return fmax(extent.most - extent.least + 1e-2 * fmax(extent.most, -extent.least) + 1e-3 * former,
              1e-100);
}

ScalarMoment scalar_moment_of(const ScalarStage *stage) {
  return (ScalarMoment){stage->wind, stage->theta * stage->end + (1 - stage->theta) * stage->start,
                        stage->inertia == 0};
}

Status scalar_equations_impose(const ScalarEquations *equations, const ScalarStage *stage) {
  const double theta = stage->theta;
  for (int i = 0; i < equations->count; i++) {
    ScalarBoundary *boundary = member_of(equations, i)->boundary;
    double *values = member_values(equations, i);
    TRY(scalar_boundary_update_values(boundary, stage->end));
    for (int k = 0; k < boundary->fixed_count; k++) {
      const int node = boundary->fixed_nodes[k];
      values[node] = theta * boundary->fixed_values[node] +
                     (theta < 1 ? (1 - theta) * member_history(equations, i)->from[node] : 0);
    }
  }
  return STATUS_OK;
}

Status scalar_equations_update(const ScalarEquations *equations, const ScalarStage *stage) {
  const ScalarMoment at = scalar_moment_of(stage);
  for (int i = 0; i < equations->count; i++) TRY(scalar_update(member_of(equations, i), &at));
  return STATUS_OK;
}

static Extent diffusivities_of(const ScalarEquations *equations) {
  Extent k = {INFINITY, 0};
  for (int i = 0; i < equations->count; i++) {
    const Extent own =
        extent_of(equations->flow->mesh->cell_count, member_of(equations, i)->cell_diffusivities);
    k = (Extent){fmin(k.least, own.least), fmax(k.most, own.most)};
  }
  return k;
}

// A fluid at rest has rounding for a wind, so with no diffusion the viscosity gives a scale.
double scalar_equations_transport_rate(const ScalarEquations *equations, const ScalarStage *stage) {
  const Flow *flow = equations->flow;
  const double most = diffusivities_of(equations).most;
  const double k = most > 0 ? most : 1e-3 * flow->viscosity.number / flow->density;
  const double length = mesh_length(flow->mesh);
  const double rate = (k / length + nodal_speed(&flow->space->dofs, stage->wind)) / length;
  return rate > 0 ? rate : 1;
}

// All members get the same inertia, so that a sum of them which their sources keep is kept.
double scalar_equations_steady_inertia(ScalarEquations *equations, const ScalarStage *stage,
                                       Extent growth, double least) {
  const Mesh *mesh = equations->flow->mesh;
  bool is_felt = false, is_anchored = true;
  for (int i = 0; i < equations->count; i++) {
    const Scalar *scalar = member_of(equations, i);
    is_felt |= materials_use_scalar(equations->flow, scalar->name);
    for (int part = 0; part < mesh->part_count; part++)
      is_anchored &= scalar_boundary_anchors(scalar->boundary, part);
  }
  const Extent k = diffusivities_of(equations);
  const double transport = scalar_equations_transport_rate(equations, stage);
  double inertia = SCALAR_RESTRAINT * fmax(growth.most, 0);
  if (is_felt) inertia += stage->relaxation;
  if (!is_anchored || k.least == 0)
    inertia += TRACE_OF_DIFFUSION * k.least / pow(mesh_length(mesh), 2) +
               TRACE_OF_TRANSPORT * transport + TRACE_OF_REACTION * fmax(-growth.least, 0);
  inertia = fmax(inertia, least);
  const double h = pow(mesh_measure(mesh) / mesh->cell_count, 1.0 / mesh->dim);
  equations->settling = (Settling){.noise = is_anchored ? 0 : ROUNDING * k.most / (h * h * inertia),
                                   .shortness = fmax(1, inertia / (SHORT * transport)),
                                   .grows = growth.most > 0 || least > 0};
  return inertia;
}

Status scalar_equations_pose(ScalarEquations *equations, int i, const ScalarStage *stage,
                             double inertia, const double *start) {
  const Scalar *scalar = member_of(equations, i);
  const bool steady = stage->inertia == 0;
  double *right = equations->right + i * equations->nodes;
  scalar_transport_apply(&(ScalarTransport){scalar->space, .inertia = steady ? inertia : 1},
                         steady ? start : member_history(equations, i)->sum, scalar->source_load,
                         right);
  ScalarForm *form = &equations->op.forms[i];
  form->transport =
      (ScalarTransport){scalar->space, inertia, scalar->diffusion, equations->commons->carrier};
  form->boundary =
      scalar_boundary_pose(scalar->boundary, stage->wind, scalar->cell_diffusivities, right);
  const Convection convection = {.wind = stage->wind,
                                 .weight = 1,
                                 .stabilise = equations->flow->stabilise,
                                 .viscosities = scalar->cell_diffusivities};
  return jumps_set_wind(form->jumps, &convection, 0);
}
