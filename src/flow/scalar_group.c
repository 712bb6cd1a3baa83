#include "flow/scalar_group.h"

#include <string.h>

#include "base/object.h"
#include "flow/scalar_newton.h"
#include "solve/predictor.h"

struct ScalarGroup {
  ScalarEquations *equations;
  ScalarNewton *newton;  // if they are nonlinear
  Predictor *predictor;  // for linear steps without shortcuts
};

Status scalar_group_create(const ScalarCommons *commons, int count, const int *members,
                           ScalarGroup **result) {
  OWNED ScalarEquations *equations = NULL;
  OWNED ScalarNewton *newton = NULL;
  OWNED Predictor *predictor = NULL;
  TRY(scalar_equations_create(commons, count, members, &equations));
  if (equations->are_nonlinear)
    TRY(scalar_newton_create(equations, &newton));
  else if (!equations->flow->takes_shortcuts)
    TRY(predictor_create(equations->size, &predictor));
  OWNED ScalarGroup *group = OBJECT(ScalarGroup);
  if (!group) return STATUS_NO_MEMORY;
  *group = (ScalarGroup){object_hold(group, equations), object_hold(group, newton),
                         object_hold(group, predictor)};
  TRY(object_status(group));
  *result = object_retain(group);
  return STATUS_OK;
}

static Status solve_steady(ScalarEquations *equations, const ScalarStage *stage) {
  double *values = member_values(equations, 0);
  TRY(scalar_equations_update(equations, stage));
  const double inertia = scalar_equations_steady_inertia(equations, stage, (Extent){0}, 0);
  TRY(scalar_equations_pose(equations, 0, stage, inertia, values));
  TRY(scalar_equations_impose(equations, stage));
  return scalar_system_solve(equations->system, &(ScalarProblem){.right = equations->right}, values,
                             equations->reaction);
}

// The predictor follows on from step to step whenever the flow's own do.
static Status solve_step(const ScalarGroup *group, const ScalarStage *stage) {
  ScalarEquations *equations = group->equations;
  double *values = member_values(equations, 0);
  TRY(scalar_equations_update(equations, stage));
  TRY(scalar_equations_pose(equations, 0, stage, stage->inertia, NULL));
  const bool predicts = group->predictor && equations->flow->predictors_ready;
  if (stage->guess) history_combine(member_history(equations, 0), stage->guess, values);
  if (predicts) predictor_guess(group->predictor, values);
  TRY(scalar_equations_impose(equations, stage));
  const ScalarProblem problem = {.right = equations->right,
                                 .leeway = stage->leeway,
                                 .is_step = true,
                                 .takes_shortcuts = equations->flow->takes_shortcuts};
  TRY(scalar_system_solve(equations->system, &problem, values, equations->reaction));
  if (predicts)
    predictor_record(group->predictor, values, equations->op.space->volumes);
  else if (group->predictor)
    predictor_restart(group->predictor, values);
  return STATUS_OK;
}

Status scalar_group_solve(ScalarGroup *group, const ScalarStage *stage) {
  ScalarEquations *equations = group->equations;
  equations->settling = (Settling){0};
  const Status status = group->newton         ? scalar_newton_solve(group->newton, stage)
                        : stage->inertia == 0 ? solve_steady(equations, stage)
                                              : solve_step(group, stage);
  if (status == STATUS_NOT_CONVERGED)
    return FAIL(status, "for the scalar '%s'%s, %s%s", member_of(equations, 0)->name,
                equations->count > 1 ? " and those that it reacts with" : "", status_message(),
                group->newton ? "; `bounds` keep a law from values that it is not meant for" : "");
  TRY(status);
  const ScalarCommons *commons = equations->commons;
  const size_t nodes = equations->nodes;
  for (int i = 0; i < equations->count; i++) {
    commons->settlings[equations->members[i]] = equations->settling;
    memcpy(commons->reactions + equations->members[i] * nodes, equations->reaction + i * nodes,
           nodes * sizeof(double));
  }
  return STATUS_OK;
}
