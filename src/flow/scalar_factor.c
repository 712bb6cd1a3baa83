#include "flow/scalar_factor.h"

#include <string.h>

#include "base/object.h"

struct ScalarFactor {
  const ScalarOperator *op;
  SolverOptions solver;
  int *nodes;          // as factor_plan takes them
  double *magnitudes;  // Σ_j |A_ij|, by row
  // Without the jumps, and with them:
  FactorPlan *plans[2][2];  // for other solves, and for steps
  Sparse *blocks[2];        // A_i + S_ii
  Sparse *wholes[2];        // all the blocks in one matrix, if there are several
  Factor *numbers;
};

static void release_parts(void *object) {
  const ScalarFactor *factor = object;
  object_release(factor->numbers);
  for (int wide = 0; wide < 2; wide++) {
    object_release(factor->plans[wide][0]);
    object_release(factor->plans[wide][1]);
    object_release(factor->blocks[wide]);
    object_release(factor->wholes[wide]);
  }
}

Status scalar_factor_create(const ScalarOperator *op, SolverOptions solver, ScalarFactor **result) {
  OWNED ScalarFactor *factor = object_create(sizeof(ScalarFactor), release_parts);
  if (!factor) return STATUS_NO_MEMORY;
  const size_t size = (size_t)op->count * op->space->size;
  *factor = (ScalarFactor){op, solver, ARRAY(factor, int, size),
                           .magnitudes = ARRAY(factor, double, size)};
  TRY(object_status(factor));
  for (size_t row = 0; row < size; row++) {
    const int node = (int)(row % op->space->size);
    factor->nodes[row] = op->is_fixed[row] || op->space->unknowns[node] != node ? -1 : node;
  }
  TRY(sparse_create(op->space->pattern, &factor->blocks[0]));
  *result = object_retain(factor);
  return STATUS_OK;
}

static double row_magnitude(const Sparse *block, int row) {
  double sum = 0;
  for (int64_t at = block->pattern->starts[row]; at < block->pattern->starts[row + 1]; at++)
    sum += fabs(block->values[at]);
  return sum;
}

// Leaves A_i + S_ii in blocks[wide].
static Status assemble_block(ScalarFactor *factor, int i, bool wide) {
  const ScalarOperator *op = factor->op;
  const ScalarForm *form = &op->forms[i];
  for (int k = 0; k <= wide; k++)
    memset(factor->blocks[k]->values, 0, sparse_entries(factor->blocks[k]) * sizeof(double));
  Sparse *narrow = factor->blocks[0];
  scalar_transport_assemble(&form->transport, narrow);
  if (form->boundary) sparse_add_within(form->boundary, narrow);
  for (int node = 0; node < op->space->size; node++)
    factor->magnitudes[(size_t)i * op->space->size + node] = row_magnitude(narrow, node);
  if (op->slopes[i * op->count + i]) sparse_add_within(op->slopes[i * op->count + i], narrow);
  if (wide) sparse_add_within(narrow, factor->blocks[1]);
  return jumps_assemble_scalar(form->jumps, op->space->unknowns, wide, factor->blocks[wide]);
}

// Each row has the blocks' rows one after another: `own` on the diagonal, and the cells' elsewhere.
static Status make_whole(const ScalarOperator *op, const Pattern *own, Sparse **result) {
  const Pattern *other = op->space->pattern;
  const int size = op->space->size, count = op->count;
  OWNED Pattern *pattern = NULL;
  TRY(pattern_create(count * size, count * size,
                     count * (own->starts[size] + (count - 1) * other->starts[size]), &pattern));
  int64_t next = pattern->starts[0] = 0;
  for (int row = 0; row < count * size; row++) {
    for (int j = 0; j < count; j++) {
      const Pattern *part = j == row / size ? own : other;
      for (int64_t at = part->starts[row % size]; at < part->starts[row % size + 1]; at++)
        pattern->indices[next++] = j * size + part->indices[at];
    }
    pattern->starts[row + 1] = next;
  }
  return sparse_create(pattern, result);
}

static void place_block(const Sparse *block, int i, int j, Sparse *whole) {
  const Pattern *part = block->pattern;
  for (int node = 0; node < part->rows; node++) {
    const int64_t length = part->starts[node + 1] - part->starts[node];
    int64_t at = whole->pattern->starts[i * part->rows + node];
    while (length > 0 && whole->pattern->indices[at] < j * part->rows) at++;
    memcpy(whole->values + at, block->values + part->starts[node], length * sizeof(double));
  }
}

static Status assemble_whole(ScalarFactor *factor, bool wide) {
  const ScalarOperator *op = factor->op;
  if (!factor->wholes[wide])
    TRY(make_whole(op, factor->blocks[wide]->pattern, &factor->wholes[wide]));
  for (int i = 0; i < op->count; i++) {
    TRY(assemble_block(factor, i, wide));
    for (int j = 0; j < op->count; j++) {
      const Sparse *block = i == j ? factor->blocks[wide] : op->slopes[i * op->count + j];
      if (block) place_block(block, i, j, factor->wholes[wide]);
    }
  }
  return STATUS_OK;
}

// On a small mesh "auto" takes a banded factor. Its pivoting can save a steady solve, but a step's
// mass needs none, and the sparse factor is much quicker to solve with.
static SolverOptions solver_for(const ScalarFactor *factor, bool is_step) {
  SolverOptions options = factor->solver;
  if (is_step && solver_kind_meant(options) == SOLVER_AUTO) options.kind = SOLVER_SPARSE;
  return options;
}

Status scalar_factor_renew(ScalarFactor *factor, bool is_step, bool holds_jumps) {
  const ScalarOperator *op = factor->op;
  const bool wide = holds_jumps;
  object_assign(&factor->numbers, NULL);
  if (!factor->blocks[wide]) {
    OWNED Pattern *pattern = NULL;
    TRY(jumps_scalar_pattern(op->forms[0].jumps, op->space->unknowns, &pattern));
    TRY(sparse_create(pattern, &factor->blocks[wide]));
  }
  TRY(op->count == 1 ? assemble_block(factor, 0, wide) : assemble_whole(factor, wide));
  const Sparse *matrix = (op->count == 1 ? factor->blocks : factor->wholes)[wide];
  FactorPlan **plan = &factor->plans[wide][is_step];
  if (!*plan)
    TRY(factor_plan(matrix->pattern, factor->nodes, FACTOR_LU, solver_for(factor, is_step), plan));
  const Status status = factor_create(*plan, matrix, &factor->numbers);
  return status == STATUS_SINGULAR ? FAIL(STATUS_NOT_CONVERGED, "the matrix is singular") : status;
}

void scalar_factor_round(ScalarFactor *factor) {
  factor_round(factor->numbers);
}

Status scalar_factor_solve(ScalarFactor *factor, const double *residual, double *correction) {
  const ScalarSpace *space = factor->op->space;
  TRY(factor_solve(factor->numbers, residual, correction));
  for (size_t i = 0; i < (size_t)factor->op->count; i++)
    scalar_spread(space, correction + i * space->size);
  return STATUS_OK;
}

double scalar_factor_row_size(const ScalarFactor *factor, size_t row, const double *sizes) {
  const ScalarOperator *op = factor->op;
  const int i = (int)(row / op->space->size), node = (int)(row % op->space->size);
  double sum = (sizes ? sizes[i] : 1) * factor->magnitudes[row];
  for (int j = 0; j < op->count; j++)
    if (op->slopes[i * op->count + j])
      sum += (sizes ? sizes[j] : 1) * row_magnitude(op->slopes[i * op->count + j], node);
  return sum;
}
