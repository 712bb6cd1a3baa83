// Sparse matrices, against dense ones.
#include "base/threads.h"
#include "support/matrices.h"

enum { SIZE = 50, WIDTH = 7, PATCHES = 30 };

static int below(int limit) {
  return (int)((noise() + 1) / 2 * limit);
}

static void assert_sorted(const Pattern *pattern) {
  for (int i = 0; i < pattern->rows; i++)
    for (int64_t k = pattern->starts[i] + 1; k < pattern->starts[i + 1]; k++)
      assert_true(pattern->indices[k - 1] < pattern->indices[k]);
}

// A missing entry is 0, and no other is.
static double value(const Sparse *matrix, int row, int column) {
  const double *place = entry(matrix, row, column);
  assert_true(!place || *place != 0);
  return place ? *place : 0;
}

// Patches with repeats and gaps, each added in two ranges of rows. The last unknown is in none.
static Sparse *assemble(double dense[SIZE][SIZE]) {
  int patches[PATCHES][WIDTH];
  for (int k = 0; k < PATCHES * WIDTH; k++) patches[k / WIDTH][k % WIDTH] = below(SIZE + 4) - 5;
  OWNED Pattern *pattern = NULL;
  Sparse *matrix = NULL;
  assert_ok(pattern_from_patches(SIZE, *patches, PATCHES, WIDTH, &pattern));
  assert_ok(sparse_create(pattern, &matrix));
  for (int p = 0; p < PATCHES; p++) {
    double local[WIDTH * WIDTH];
    for (int k = 0; k < WIDTH * WIDTH; k++) {
      const int row = patches[p][k / WIDTH], column = patches[p][k % WIDTH];
      local[k] = 1 + below(100);
      if (row >= 0 && column >= 0) dense[row][column] += local[k];
    }
    sparse_add_patch(matrix, patches[p], WIDTH, local, 0, 20);
    sparse_add_patch(matrix, patches[p], WIDTH, local, 20, SIZE);
  }
  return matrix;
}

static void assembles_multiplies_and_transposes(void **state) {
  (void)state;
  double dense[SIZE][SIZE] = {0}, x[SIZE], y[SIZE];
  OWNED Sparse *matrix = assemble(dense);
  OWNED Sparse *transposed = NULL;
  assert_ok(sparse_transpose(matrix, &transposed));
  assert_sorted(matrix->pattern);
  assert_sorted(transposed->pattern);
  for (int j = 0; j < SIZE; j++) x[j] = below(100);
  sparse_multiply(matrix, x, y);
  for (int i = 0; i < SIZE; i++) {
    for (int j = 0; j < SIZE; j++) {
      assert_true(value(matrix, i, j) == dense[i][j] && value(transposed, j, i) == dense[i][j]);
      y[i] -= dense[i][j] * x[j];
    }
    assert_true(y[i] == 0);
  }
}

static void selects_in_any_order_with_repeats(void **state) {
  (void)state;
  double dense[SIZE][SIZE] = {0};
  OWNED Sparse *matrix = assemble(dense);
  int rows[20], columns[70];
  for (int i = 0; i < 20; i++) rows[i] = below(SIZE);
  for (int j = 0; j < 70; j++) columns[j] = below(SIZE);
  OWNED Sparse *part = NULL;
  OWNED Sparse *corner = NULL;
  assert_ok(sparse_select(matrix, rows, 20, columns, 70, &part));
  assert_ok(sparse_select(matrix, NULL, 20, NULL, 30, &corner));
  assert_sorted(part->pattern);
  assert_true(part->pattern->rows == 20 && part->pattern->columns == 70);
  for (int i = 0; i < 20; i++)
    for (int j = 0; j < 70; j++) {
      assert_true(value(part, i, j) == dense[rows[i]][columns[j]]);
      assert_true(value(corner, i, j) == (j < 30 ? dense[i][j] : 0));
    }
  columns[3] = SIZE;
  assert_int_equal(sparse_select(matrix, rows, 20, columns, 70, &part), STATUS_INVALID);
  assert_string_equal(status_message(), "there is no column 51: the matrix has 50");
  assert_int_equal(sparse_select(matrix, NULL, SIZE + 1, NULL, 1, &part), STATUS_INVALID);
}

static void threads_build_the_same_pattern(void **state) {
  (void)state;
  OWNED Sparse *alone = grid_matrix(90, 80, 1, 0);
  threads_set(3);
  OWNED Sparse *shared = grid_matrix(90, 80, 1, 0);
  threads_set(1);
  const Pattern *a = alone->pattern, *b = shared->pattern;
  assert_int_equal(sparse_entries(alone), 4 * (3 * 90 - 2) * (3 * 80 - 2));
  assert_memory_equal(a->starts, b->starts, (a->rows + 1) * sizeof *a->starts);
  assert_memory_equal(a->indices, b->indices, sparse_entries(alone) * sizeof *a->indices);
}

static Status build_and_select(void) {
  OWNED Pattern *pattern = NULL;
  OWNED Sparse *matrix = NULL;
  OWNED Sparse *part = NULL;
  TRY(pattern_from_patches(3, (const int[]){0, 1, 1, 2}, 2, 2, &pattern));
  TRY(sparse_create(pattern, &matrix));
  return sparse_select(matrix, NULL, 2, NULL, 2, &part);
}

static void fails_each_allocation_cleanly(void **state) {
  (void)state;
  const size_t before = memory_in_use();
  for (long count = 0, left = -1; left < 0; count++) {
    memory_fail_after(count);
    const Status status = build_and_select();
    left = memory_fail_after(-1);
    assert_int_equal(status, left < 0 ? STATUS_NO_MEMORY : STATUS_OK);
    assert_int_equal(memory_in_use(), before);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(assembles_multiplies_and_transposes),
      cmocka_unit_test(selects_in_any_order_with_repeats),
      cmocka_unit_test(threads_build_the_same_pattern),
      cmocka_unit_test(fails_each_allocation_cleanly),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
