// What a scalar's boundaries let out.
#pragma once

#include "flow/scalar.h"

// What is carried and diffused out through each boundary facet. The reaction, if there is one,
// gives the diffusion where c is fixed; otherwise the gradient does.
void scalar_outflows(const Scalar *scalar, const double *velocity, const double *values,
                     const double *reaction, double *outflows);
