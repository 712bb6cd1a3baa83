#include "fem/assembly.h"

#include <string.h>

#include "base/object.h"
#include "base/report.h"
#include "base/threads.h"

enum { BATCH = 256, PARALLEL_ITEMS = 2048 };

void local_matrix_start(LocalMatrix *local, const int *unknowns, int size) {
  local->size = size;
  memcpy(local->unknowns, unknowns, size * sizeof(int));
  memset(local->entries, 0, (size_t)size * size * sizeof(double));
}

// The first row of share number `share`, when the entries are dealt out evenly.
static int first_row(const Pattern *pattern, int share, int shares) {
  if (share == shares) return pattern->rows;
  const int64_t entry = pattern->starts[pattern->rows] * share / shares;
  int low = 0, high = pattern->rows;
  while (low < high) {
    const int middle = low + (high - low) / 2;
    if (pattern->starts[middle] < entry)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

Status assembly_add(Sparse *matrix, int count, LocalForm *form, const void *context) {
  SCRATCH(scratch);
  LocalMatrix *locals = ARRAY(scratch, LocalMatrix, count < BATCH ? count : BATCH);
  if (!locals) return STATUS_NO_MEMORY;
  const int shares = count > PARALLEL_ITEMS ? threads_count() : 1;
  for (int first = 0; first < count; first += BATCH) {
    const int size = count - first < BATCH ? count - first : BATCH;
    TRY(cancel_check());
#pragma omp parallel if (shares > 1)
    {
#pragma omp for
      for (int i = 0; i < size; i++) form(context, first + i, &locals[i]);
#pragma omp for nowait
      for (int share = 0; share < shares; share++) {
        const int begin = first_row(matrix->pattern, share, shares);
        const int end = first_row(matrix->pattern, share + 1, shares);
        for (int i = 0; i < size; i++)
          sparse_add_patch(matrix, locals[i].unknowns, locals[i].size, locals[i].entries, begin,
                           end);
      }
    }
  }
  return STATUS_OK;
}
