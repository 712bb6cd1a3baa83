#include "linalg/direct/panel.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/lanes.h"
#include "base/threads.h"

_Static_assert(TILE == 2 * LANES, "a tile's column is two vectors");

// How far ahead of its use, in numbers, a line of the factor is asked for.
enum { AHEAD = 512 };

KERNEL int smaller(int a, int b) {
  return a < b ? a : b;
}

KERNEL int triangular(int side) {
  return side * (side + 1) / 2;
}

static double *pack_tile(const double *dense, int64_t stride, int count, int width, double *out) {
  for (int j = 0; j < width; j++, out += count) {
    if (count == TILE)
      memcpy(out, dense + j * stride, TILE * sizeof *out);
    else
      memcpy(out, dense + j * stride, count * sizeof *out);
  }
  return out;
}

void panel_pack(const Panel *panel, const double *dense, int64_t stride, double *values) {
  double *out = values + panel->start;
  for (int top = 0; top < panel->width; top += TILE) {
    const int count = smaller(TILE, panel->width - top);
    out = pack_tile(dense + top, stride, count, top, out);
    for (int i = top; i < top + count; i++) {
      for (int j = top; j < i; j++) *out++ = dense[i + j * stride];
      *out++ = 1 / dense[i + i * stride];
    }
  }
  for (int top = 0; top < panel->height; top += TILE)
    out = pack_tile(dense + panel->width + top, stride, smaller(TILE, panel->height - top),
                    panel->width, out);
}

// The reciprocals of the pivots are among the numbers, so this keeps them from being small too.
VECTORISED bool packed_can_round(const double *values, int64_t count) {
  static const double LARGEST = 1e20;
  int64_t large = 0;
  for (int64_t k = 0; k < count; k++) large += fabs(values[k]) > LARGEST;
  return large == 0;
}

typedef float Float __attribute__((may_alias));

// Subnormal numbers are slow on some machines, so they become zero.
VECTORISED void packed_round(double *values, int64_t count) {
  enum { RUN = 512 };
  for (int64_t first = 0; first < count; first += RUN) {
    const int size = count - first < RUN ? (int)(count - first) : RUN;
    float rounded[RUN];
    for (int k = 0; k < size; k++) rounded[k] = (float)values[first + k];
    for (int k = 0; k < size; k++) rounded[k] = fabsf(rounded[k]) < FLT_MIN ? 0 : rounded[k];
    memcpy((Float *)values + first, rounded, size * sizeof(float));
  }
}

KERNEL Packed ahead(Packed place, int64_t count) {
  const int64_t size = place.is_rounded ? sizeof(float) : sizeof(double);
  return (Packed){(const char *)place.at + count * size, place.is_rounded};
}

KERNEL double number_at(Packed place, int k) {
  return place.is_rounded ? ((const Float *)place.at)[k] : ((const double *)place.at)[k];
}

KERNEL Lanes lanes_at(Packed place, int k) {
  if (!place.is_rounded) return *(const Lanes *)ahead(place, k).at;
  const Float *at = ahead(place, k).at;
  return (Lanes){at[0], at[1], at[2], at[3]};
}

KERNEL void prefetch(Packed place, int k) {
  __builtin_prefetch(ahead(place, k).at);
}

// product = tile · x. A tile of fewer than TILE rows is read as a full one, and the extra results
// are to be ignored.
KERNEL void multiply_tile(Packed tile, int count, int width, const double *x,
                          double product[TILE]) {
  Lanes upper = {0}, lower = {0}, next_upper = {0}, next_lower = {0};
  int j = 0;
  for (; j + 2 <= width; j += 2, tile = ahead(tile, 2 * count)) {
    prefetch(tile, AHEAD);
    prefetch(tile, AHEAD + TILE);
    upper += lanes_at(tile, 0) * x[j];
    lower += lanes_at(tile, LANES) * x[j];
    next_upper += lanes_at(tile, count) * x[j + 1];
    next_lower += lanes_at(tile, count + LANES) * x[j + 1];
  }
  if (j < width) {
    prefetch(tile, AHEAD);
    upper += lanes_at(tile, 0) * x[j];
    lower += lanes_at(tile, LANES) * x[j];
  }
  *(Lanes *)product = upper + next_upper;
  *(Lanes *)(product + LANES) = lower + next_lower;
}

// The lanes of sums[j] gain the tile's column j times y, whose surplus lanes are zero.
KERNEL void add_tile_transposed(Packed tile, int count, int width, const double y[TILE],
                                Lanes *sums) {
  const Lanes upper = {y[0], y[1], y[2], y[3]}, lower = {y[4], y[5], y[6], y[7]};
  for (int j = width - 1; j >= 0; j--) {
    const Packed column = ahead(tile, j * count);
    prefetch(column, -AHEAD);
    sums[j] += lanes_at(column, 0) * upper + lanes_at(column, LANES) * lower;
  }
}

KERNEL double total(const Lanes *sum) {
  return ((*sum)[0] + (*sum)[2]) + ((*sum)[1] + (*sum)[3]);
}

KERNEL void forward_triangle(const Panel *panel, Packed values, double *x) {
  Packed next = ahead(values, panel->start);
  double *own = x + panel->first;
  for (int top = 0; top < panel->width; top += TILE) {
    const int count = smaller(TILE, panel->width - top);
    double y[TILE];
    multiply_tile(next, count, top, own, y);
    next = ahead(next, count * top);
#pragma GCC unroll 8
    for (int i = 0; i < TILE; i++) {
      if (i == count) break;
      prefetch(next, AHEAD);
      double rest = own[top + i] - y[i];
      for (int j = 0; j < i; j++) rest -= number_at(next, j) * y[j];
      own[top + i] = y[i] = rest * number_at(next, i);
      next = ahead(next, i + 1);
    }
  }
}

KERNEL void forward_rectangle(const Panel *panel, Packed values, int begin, int end, double *x) {
  const int width = panel->width, *rows = panel->rows;
  const Packed rectangle = ahead(values, panel->start + triangular(width));
  const double *own = x + panel->first;
  for (int top = begin; top < end; top += TILE) {
    const int count = smaller(TILE, end - top);
    double product[TILE];
    multiply_tile(ahead(rectangle, (int64_t)top * width), count, width, own, product);
#pragma GCC unroll 8
    for (int i = 0; i < TILE; i++)
      if (i < count) x[rows[top + i]] -= product[i];
  }
}

KERNEL void backward_rectangle(const Panel *panel, Packed values, int begin, int end,
                               const double *x, Lanes *sums) {
  const int width = panel->width, *rows = panel->rows;
  const Packed rectangle = ahead(values, panel->start + triangular(width));
  for (int top = (end + TILE - 1) / TILE * TILE - TILE; top >= begin; top -= TILE) {
    const int count = smaller(TILE, end - top);
    double y[TILE];
#pragma GCC unroll 8
    for (int i = 0; i < TILE; i++) y[i] = i < count ? x[rows[top + i]] : 0;
    add_tile_transposed(ahead(rectangle, (int64_t)top * width), count, width, y, sums);
  }
}

KERNEL void backward_triangle(const Panel *panel, Packed values, double *x, Lanes *sums) {
  double *own = x + panel->first;
  for (int top = (panel->width - 1) / TILE * TILE; top >= 0; top -= TILE) {
    const int count = smaller(TILE, panel->width - top);
    const Packed tile = ahead(values, panel->start + triangular(top));
    double y[TILE];
#pragma GCC unroll 8
    for (int i = 0; i < TILE; i++) y[i] = i < count ? own[top + i] - total(&sums[top + i]) : 0;
#pragma GCC unroll 8
    for (int i = TILE - 1; i >= 0; i--) {
      if (i >= count) continue;
      const Packed row = ahead(tile, count * top + triangular(i));
      prefetch(row, -AHEAD);
      own[top + i] = y[i] *= number_at(row, i);
      for (int j = 0; j < i; j++) y[j] -= number_at(row, j) * y[i];
    }
    add_tile_transposed(tile, count, top, y, sums);
  }
}

// Calls a kernel with a constant for the kind of number.
#define SPECIALISE(kernel, panel, values, ...)                                   \
  ((values).is_rounded ? kernel(panel, (Packed){(values).at, true}, __VA_ARGS__) \
                       : kernel(panel, (Packed){(values).at, false}, __VA_ARGS__))

VECTORISED void panel_forward_triangle(const Panel *panel, Packed values, double *x) {
  SPECIALISE(forward_triangle, panel, values, x);
}

VECTORISED void panel_forward_rectangle(const Panel *panel, Packed values, int begin, int end,
                                        double *x) {
  SPECIALISE(forward_rectangle, panel, values, begin, end, x);
}

VECTORISED void panel_backward_rectangle(const Panel *panel, Packed values, int begin, int end,
                                         const double *x, double *products) {
  Lanes sums[PANEL_WIDTH] = {0};
  SPECIALISE(backward_rectangle, panel, values, begin, end, x, sums);
  for (int j = 0; j < panel->width; j++) products[j] = total(&sums[j]);
}

VECTORISED void panel_backward_triangle(const Panel *panel, Packed values, double *x) {
  Lanes sums[PANEL_WIDTH] = {0};
  SPECIALISE(backward_triangle, panel, values, x, sums);
}

VECTORISED void panels_forward(const Panel *panels, int count, Packed values, double *x) {
  for (int p = 0; p < count; p++) {
    SPECIALISE(forward_triangle, &panels[p], values, x);
    SPECIALISE(forward_rectangle, &panels[p], values, 0, panels[p].height, x);
  }
}

VECTORISED void panels_backward(const Panel *panels, int count, Packed values, double *x) {
  Lanes sums[PANEL_WIDTH] __attribute__((aligned(64)));
  for (int p = count - 1; p >= 0; p--) {
    memset(sums, 0, panels[p].width * sizeof *sums);
    SPECIALISE(backward_rectangle, &panels[p], values, 0, panels[p].height, x, sums);
    SPECIALISE(backward_triangle, &panels[p], values, x, sums);
  }
}
