#include "flow/state.h"

#include "base/object.h"

Status flow_state_create(const Space *space, FlowState **result) {
  OWNED FlowState *state = OBJECT(FlowState);
  if (!state) return STATUS_NO_MEMORY;
  state->velocity = ARRAY(state, double, space->extended_size);
  for (int k = 0; k < EARLIER_LEVELS; k++)
    state->earlier[k] = ARRAY(state, double, space->extended_size);
  state->pressure = ARRAY(state, double, space->mesh->cell_count);
  state->solved_pressure = ARRAY(state, double, space->mesh->cell_count);
  state->reaction = ARRAY(state, double, space_cell_unknown(space, 0));
  TRY(object_status(state));
  *result = object_retain(state);
  return STATUS_OK;
}
