// The two passes: up the elimination tree with L, and down it with Lᵀ.
#include <stdbool.h>
#include <string.h>

#include "linalg/direct/supernodal.h"

// The fewest entries for which a factor, and a panel of its top, is worth splitting among threads.
enum { PARALLEL_FACTOR = 100000, PARALLEL_PANEL = 16000 };

static bool is_split(const Panel *panel) {
  return (int64_t)panel->width * panel->height >= PARALLEL_PANEL;
}

// The first row of a chunk of the rectangle: a multiple of TILE, or the end.
static int chunk_start(const Schedule *schedule, const Panel *panel, int chunk) {
  if (chunk == schedule->chunks) return panel->height;
  return panel->height / TILE * chunk / schedule->chunks * TILE;
}

static void forward_split(const Schedule *schedule, const Panel *panel, Packed values, double *x) {
  panel_forward_triangle(panel, values, x);
#pragma omp parallel for
  for (int chunk = 0; chunk < schedule->chunks; chunk++)
    panel_forward_rectangle(panel, values, chunk_start(schedule, panel, chunk),
                            chunk_start(schedule, panel, chunk + 1), x);
}

static void backward_split(const Schedule *schedule, const Panel *panel, Packed values, double *x) {
  double *products = x + schedule->size + schedule->spare - schedule->chunks * PANEL_WIDTH;
#pragma omp parallel for
  for (int chunk = 0; chunk < schedule->chunks; chunk++)
    panel_backward_rectangle(panel, values, chunk_start(schedule, panel, chunk),
                             chunk_start(schedule, panel, chunk + 1), x,
                             products + chunk * PANEL_WIDTH);
  for (int chunk = 0; chunk < schedule->chunks; chunk++)
    for (int j = 0; j < panel->width; j++) x[panel->first + j] -= products[chunk * PANEL_WIDTH + j];
  panel_backward_triangle(panel, values, x);
}

static void forward(const Schedule *schedule, Packed values, double *x) {
#pragma omp parallel for schedule(dynamic) if (schedule->entries >= PARALLEL_FACTOR)
  for (int t = 0; t < schedule->subtree_count; t++) {
    const Subtree *subtree = &schedule->subtrees[t];
    memset(x + subtree->copy, 0, subtree->top_row_count * sizeof *x);
    panels_forward(subtree->panels, subtree->panel_count, values, x);
  }
  for (int t = 0; t < schedule->subtree_count; t++) {
    const Subtree *subtree = &schedule->subtrees[t];
    for (int k = 0; k < subtree->top_row_count; k++)
      x[subtree->top_rows[k]] += x[subtree->copy + k];
  }
  for (int k = 0; k < schedule->top_count; k++) {
    const Panel *panel = &schedule->panels[schedule->top[k]];
    if (is_split(panel))
      forward_split(schedule, panel, values, x);
    else
      panels_forward(panel, 1, values, x);
  }
}

static void backward(const Schedule *schedule, Packed values, double *x) {
  for (int k = schedule->top_count - 1; k >= 0; k--) {
    const Panel *panel = &schedule->panels[schedule->top[k]];
    if (is_split(panel))
      backward_split(schedule, panel, values, x);
    else
      panels_backward(panel, 1, values, x);
  }
#pragma omp parallel for schedule(dynamic) if (schedule->entries >= PARALLEL_FACTOR)
  for (int t = 0; t < schedule->subtree_count; t++) {
    const Subtree *subtree = &schedule->subtrees[t];
    for (int k = 0; k < subtree->top_row_count; k++) x[subtree->copy + k] = x[subtree->top_rows[k]];
    panels_backward(subtree->panels, subtree->panel_count, values, x);
  }
}

void schedule_solve(const Schedule *schedule, Packed l, Packed m, double *x) {
  forward(schedule, l, x);
  backward(schedule, m, x);
}
