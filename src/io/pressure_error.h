// The pressure's error on each cell, to be drawn.
#pragma once

#include "flow/flow.h"
#include "linalg/vector.h"

// P0 p − p_h, with zero mean on each closed part. Where p_h stands for the mean of two time levels,
// so does p.
Status pressure_error_on_cells(const Flow *flow, const Field *exact, Vector **result);
