// Forward and back substitution with a supernodal Cholesky factor, on all threads.
//
// The elimination tree is cut into subtrees, which go to different threads, and a top, whose panels
// the threads work on together. Subtrees meet only in rows of the top, and each has its own copy of
// those rows, beyond the end of x. The cut follows the machine's cores and not the threads in use,
// so the result does not depend on their number.
#pragma once

#include <stddef.h>

#include "base/status.h"
#include "linalg/direct/panel.h"

// A factor as CHOLMOD holds it, in postorder. Supernode s has the columns from columns[s] up to
// columns[s + 1], and the sorted rows[row_starts[s] .. row_starts[s + 1]), which begin with those.
typedef struct {
  int count;
  const int64_t *columns, *row_starts, *rows;
} Supernodes;

typedef struct {
  const Panel *panels;
  int panel_count;
  int64_t entries;
  int top_row_count;        // how many rows of the top it updates
  const int64_t *top_rows;  // those rows, in increasing order
  int copy;                 // where in x its own copy of them starts
} Subtree;

// An object, which refers to the rows of the Supernodes that it was made from.
typedef struct {
  int size, panel_count, subtree_count, top_count;
  int chunks;             // the parts into which a large panel of the top is cut
  Panel *panels;          // by column
  Subtree *subtrees;      // the largest first
  int *top;               // the panels that are in no subtree, by column
  int64_t entries, room;  // in a triangle, and the numbers to allocate for one
  size_t spare;  // the room needed beyond x: the subtrees' copies, then PANEL_WIDTH for each chunk
} Schedule;

Status schedule_create(Supernodes supernodes, Schedule **result);

// The panels fall into tasks: each subtree, and then each panel of the top. A task needs only those
// before it, and its numbers lie together.
typedef struct {
  int first, end;
} PanelRange;

static inline int schedule_task_count(const Schedule *schedule) {
  return schedule->subtree_count + schedule->top_count;
}

PanelRange schedule_task(const Schedule *schedule, int task);

// x = (L Mᵀ)⁻¹ x, for two packed lower triangles, which for Cholesky are the same. The array x has
// `size` entries, followed by `spare` more as work space.
void schedule_solve(const Schedule *schedule, Packed l, Packed m, double *x);
