// A few columns of a Cholesky factor L that have the same rows, stored for substitution.
//
// A panel is a triangle above a rectangle, both cut into tiles of TILE rows, and each tile is
// stored by columns. A tile of the triangle is followed by its own small triangle, by rows, with
// reciprocals on the diagonal. So the forward pass reads the whole factor from its first number to
// its last, and the backward pass from its last to its first.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// The kernels may read, and ignore, TILE finite numbers beyond the last panel.
enum { TILE = 8, PANEL_WIDTH = 128 };

typedef struct {
  int first, width;     // its columns; at most PANEL_WIDTH
  int height;           // of the rectangle
  const int *rows;      // of the rectangle, as places in x
  int64_t start;        // among the factor's values
  int64_t dense_start;  // of its columns, of width + height each, until they are packed
} Panel;

static inline int64_t panel_entries(const Panel *panel) {
  return (int64_t)panel->width * (panel->width + 1) / 2 + (int64_t)panel->width * panel->height;
}

// Stores the panel whose entry (i, j) is dense[i + j * stride].
void panel_pack(const Panel *panel, const double *dense, int64_t stride, double *values);

// A place among the packed numbers of a factor, which are doubles, or floats once they are rounded.
typedef struct {
  const void *at;
  bool is_rounded;
} Packed;

// Whether rounding leaves all that matters of the numbers within the range of a float.
bool packed_can_round(const double *values, int64_t count);

// Rounds them in place.
void packed_round(double *values, int64_t count);

// L y = x: solves with the triangle, and then takes the rectangle's rows from `begin` (a multiple
// of TILE) up to `end` off x.
void panel_forward_triangle(const Panel *panel, Packed values, double *x);
void panel_forward_rectangle(const Panel *panel, Packed values, int begin, int end, double *x);

// Lᵀ y = x: gives each column's product with x over those rows, for the caller to take off x; and
// then solves with the triangle.
void panel_backward_rectangle(const Panel *panel, Packed values, int begin, int end,
                              const double *x, double *products);
void panel_backward_triangle(const Panel *panel, Packed values, double *x);

// Both steps, for each of `count` panels in turn (backward, from the last).
void panels_forward(const Panel *panels, int count, Packed values, double *x);
void panels_backward(const Panel *panels, int count, Packed values, double *x);
