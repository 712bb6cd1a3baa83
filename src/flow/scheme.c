#include "flow/scheme.h"

#include <stdio.h>
#include <strings.h>

const SchemeFamily scheme_families[] = {
    {"ST", STANDARD, STANDARD},
    {"SR", RECONSTRUCTED, STANDARD},
    {"FPR", RECONSTRUCTED, RECONSTRUCTED},
    {0},
};

const TimeRule time_rules[] = {
    {.name = "BE", .theta = 1},
    {.name = "CN", .theta = 0.5},
    {.name = "CN-PI", .theta = 0.5, .extrapolates_pressure = true},
    {.name = "BDF2", .theta = 1, .two_step = true},
    {0},
};

Status scheme_parse(const char *name, Scheme *scheme) {
  for (const SchemeFamily *family = scheme_families; family->name; family++)
    for (const TimeRule *rule = time_rules; rule->name; rule++) {
      char full_name[32];
      snprintf(full_name, sizeof full_name, "%s-%s", family->name, rule->name);
      if (strcasecmp(name, full_name) != 0) continue;
      *scheme = (Scheme){family, rule};
      return STATUS_OK;
    }
  return FAIL(STATUS_INVALID, "there is no scheme '%s'", name);
}

// With ω the ratio, BDF2's derivative is ((1 + 2ω) x' − (1 + ω)² x + ω² x_before) / ((1 + ω) τ).
// At ω = 0 that is (x' − x) / τ, which is also (v − x) / (θ τ).
StepCoefficients step_coefficients(const TimeRule *rule, double tau, double ratio) {
  const double omega = rule->two_step ? ratio : 0;
  const double scale = 1 / ((1 + omega) * rule->theta * tau);
  return (StepCoefficients){.inertia = (1 + 2 * omega) * scale,
                            .now = (1 + omega) * (1 + omega) * scale,
                            .before = -omega * omega * scale};
}
