#include "base/vec3.h"

#include <stdio.h>

Vec3Text vec3_text(Vec3 point, int dim) {
  Vec3Text result;
  const double *x = point.at;
  if (dim == 2)
    snprintf(result.text, sizeof result.text, "(%.8g, %.8g)", x[0], x[1]);
  else
    snprintf(result.text, sizeof result.text, "(%.8g, %.8g, %.8g)", x[0], x[1], x[2]);
  return result;
}
