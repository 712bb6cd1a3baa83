// L² norms of discrete fields, and of their errors.
#pragma once

#include "expr/field.h"
#include "fem/reconstruction.h"

// ‖U‖, or ‖u_h‖
double norm_of_velocity(const Space *space, Representation representation, const double *velocity);

// ‖div U‖, or ‖div u_h‖ cell by cell
double norm_of_divergence(const Space *space, Representation representation,
                          const double *velocity);

// div U, or div u_h, on a cell.
double divergence_on_cell(const Space *space, Representation representation, const double *velocity,
                          int cell);

typedef struct {
  double reconstructed;  // ‖u − U‖
  double raw;            // ‖u − u_h‖
  double discrete;       // ‖R(Π_h u − u_h)‖
  double energy;         // (‖∇(u − u_h)‖² + Σ_e σ_e |e| |J_e(u_h)|²)^½
} VelocityErrors;

// `gradient` has ∂u_i/∂x_j as its component i·d + j; if it is NULL, differences stand in for it.
Status errors_of_velocity(const Space *space, const double *velocity, const Field *exact,
                          const Field *gradient, double time, int degree, VelocityErrors *errors);

typedef struct {
  double full;      // ‖p − p_h‖
  double discrete;  // ‖P0 p − p_h‖
} PressureErrors;

// P0 p − p_h on each cell, where p is the mean of `exact` at the two times; on closed parts the
// pressures are matched by their means. If `variances` is given it gets ‖p − P0 p‖² on each cell.
Status pressure_gaps(const Space *space, const double *pressure, const Field *exact,
                     const double times[2], int degree, double *gaps, double *variances);

// Their norms. Unless `pinned_cell` is negative, the pressures on its part are matched on it.
Status errors_of_pressure(const Space *space, const double *pressure, const Field *exact,
                          const double times[2], int pinned_cell, int degree,
                          PressureErrors *errors);
