// Points and directions. In 2D the third component is zero.
#pragma once

#include <math.h>

typedef struct {
  double at[3];
} Vec3;

static inline Vec3 vec3_scale(double factor, Vec3 a) {
  return (Vec3){{factor * a.at[0], factor * a.at[1], factor * a.at[2]}};
}

static inline Vec3 vec3_add(Vec3 a, Vec3 b) {
  return (Vec3){{a.at[0] + b.at[0], a.at[1] + b.at[1], a.at[2] + b.at[2]}};
}

static inline Vec3 vec3_sub(Vec3 a, Vec3 b) {
  return (Vec3){{a.at[0] - b.at[0], a.at[1] - b.at[1], a.at[2] - b.at[2]}};
}

// a + factor b
static inline Vec3 vec3_add_scaled(Vec3 a, double factor, Vec3 b) {
  return vec3_add(a, vec3_scale(factor, b));
}

static inline double vec3_dot(Vec3 a, Vec3 b) {
  return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

static inline Vec3 vec3_cross(Vec3 a, Vec3 b) {
  return (Vec3){{a.at[1] * b.at[2] - a.at[2] * b.at[1], a.at[2] * b.at[0] - a.at[0] * b.at[2],
                 a.at[0] * b.at[1] - a.at[1] * b.at[0]}};
}

static inline double vec3_norm(Vec3 a) {
  return sqrt(vec3_dot(a, a));
}

// "(x, y)" or "(x, y, z)", for messages: FAIL(..., "at %s", vec3_text(point, dim).text)
typedef struct {
  char text[64];
} Vec3Text;

Vec3Text vec3_text(Vec3 point, int dim);
