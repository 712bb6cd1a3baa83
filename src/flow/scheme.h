// The time schemes. Each step solves for the velocity v = θ x' + (1 − θ) x between the old, x, and
// the new, x', and for the pressure at that level:
//
//   (σ M + μ A + C) v − Bᵀp = θ f' + (1 − θ) f + M (a x + b x_before),   B v = (1 − θ) B x
#pragma once

#include "fem/reconstruction.h"

// ST, SR or FPR: what the load, and the time difference, are tested with.
typedef struct {
  const char *name;
  Representation load, mass;
} SchemeFamily;

// BE, CN, CN-PI or BDF2.
typedef struct {
  const char *name;
  double theta;
  bool two_step;               // it looks back to the level before
  bool extrapolates_pressure;  // from the θ level to the new one
} TimeRule;

// Each table ends with a row whose name is NULL.
extern const SchemeFamily scheme_families[];
extern const TimeRule time_rules[];

typedef struct {
  const SchemeFamily *family;
  const TimeRule *rule;
} Scheme;

// From a name such as "FPR-CN", in any letter case.
Status scheme_parse(const char *name, Scheme *scheme);

typedef struct {
  double inertia;      // σ
  double now, before;  // a and b
} StepCoefficients;

// For a step of length τ that is `ratio` times the one before. A ratio of 0 starts afresh.
StepCoefficients step_coefficients(const TimeRule *rule, double tau, double ratio);
