// Compiled expressions give their formulas' values, and separate into the terms that they should.
#include "expr/field.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

// cmocka needs the three above.
#include <cmocka.h>

#include "base/hash.h"
#include "base/memory.h"
#include "base/object.h"
#include "base/report.h"
#include "base/threads.h"

#define NUMBER(value) expr_constant(pool, value)
#define X expr_variable(pool, OP_X)
#define Y expr_variable(pool, OP_Y)
#define T expr_variable(pool, OP_T)
#define PLUS(a, b) EXPR(pool, OP_ADD, a, b)
#define TIMES(a, b) EXPR(pool, OP_MULTIPLY, a, b)
#define SIN(a) EXPR(pool, OP_SIN, a)

enum { POINTS = 1001, WIDTH = 2 };

static const double TIME = 0.7;
static Vec3 points[POINTS];

static uint64_t random_bits(void) {
  static uint64_t state;
  return hash_mix(1, state++);
}

static double random_unit(void) {
  return ldexp((double)random_bits(), -64);
}

static int scatter_points(void **state) {
  (void)state;
  for (int i = 0; i < POINTS; i++)
    points[i] = (Vec3){{random_unit(), random_unit(), random_unit()}};
  return 0;
}

static Field *compile(const Expr *first, const Expr *second) {
  Field *field = NULL;
  const Expr *components[WIDTH] = {first, second};
  assert_int_equal(field_from_expressions("force", 3, WIDTH, components, &field), STATUS_OK);
  return field;
}

static void assert_close(double actual, double expected) {
  if (!(fabs(actual - expected) <= 1e-11 * (1 + fabs(expected))))
    fail_msg("got %.17g, expected %.17g", actual, expected);
}

// Checks that the terms add up to the field, and returns them.
static FieldTerms *separate(const Field *field) {
  static double whole[POINTS * WIDTH], sum[POINTS * WIDTH], shape[POINTS * WIDTH];
  double amplitudes[FIELD_MAX_TERMS] = {0};
  FieldTerms *terms = NULL;
  assert_int_equal(field_separate(field, &terms), STATUS_OK);
  memset(sum, 0, sizeof sum);
  if (terms->rest) assert_int_equal(field_evaluate(terms->rest, points, POINTS, TIME, sum), 0);
  if (terms->count)
    assert_int_equal(field_evaluate(terms->amplitudes, points, 1, TIME, amplitudes), 0);
  for (int k = 0; k < terms->count; k++) {
    assert_true(field_is_steady(terms->shapes[k]));
    assert_int_equal(field_evaluate(terms->shapes[k], points, POINTS, -1, shape), STATUS_OK);
    for (int i = 0; i < POINTS * WIDTH; i++) sum[i] += amplitudes[k] * shape[i];
  }
  assert_int_equal(field_evaluate(field, points, POINTS, TIME, whole), STATUS_OK);
  for (int i = 0; i < POINTS * WIDTH; i++) assert_close(sum[i], whole[i]);
  return terms;
}

static void assert_terms(const Expr *first, const Expr *second, int count, bool has_rest) {
  OWNED Field *field = compile(first, second);
  OWNED FieldTerms *terms = separate(field);
  assert_int_equal(terms->count, count);
  assert_int_equal(terms->rest != NULL, has_rest);
  assert_int_equal(terms->amplitudes ? field_width(terms->amplitudes) : 0, count);
}

// An expression, and its values worked out one number at a time, with no simplification.
typedef struct {
  const Expr *expression;
  double values[POINTS];
} Sample;

// A random operation on earlier samples. Returns whether its values are tame enough to compare.
static bool combine(void *pool, const Sample *earlier, int count, Sample *sample) {
  const int any = OP_SIN + (int)(random_bits() % (OP_WHERE - OP_SIN + 1));
  const Operation operation = random_bits() % 2 ? any : OP_ADD + (int)(random_bits() % 4);
  const Sample *a = &earlier[random_bits() % count], *b = &earlier[random_bits() % count];
  const Sample *c = &earlier[random_bits() % count];
  sample->expression = EXPR(pool, operation, a->expression, b->expression, c->expression);
  for (int i = 0; i < POINTS; i++) {
    sample->values[i] = operation_value(operation, a->values[i], b->values[i], c->values[i]);
    if (!(fabs(sample->values[i]) < 20 && fabs(sample->values[i]) > 1e-5)) return false;
  }
  return true;
}

static void random_graphs_keep_their_values(void **state) {
  (void)state;
  enum { LEAVES = VARIABLE_COUNT + 3, NODES = 40 };
  static const double constants[LEAVES] = {[OP_T] = TIME, -1, 2, 0.3};
  static Sample samples[NODES];
  static double values[POINTS * WIDTH];
  for (int trial = 0; trial < 200; trial++) {
    SCRATCH(pool);
    for (int n = 0; n < LEAVES; n++) {
      samples[n].expression = n <= OP_T ? expr_variable(pool, n) : NUMBER(constants[n]);
      for (int i = 0; i < POINTS; i++)
        samples[n].values[i] = n < 3 ? points[i].at[n] : constants[n];
    }
    for (int n = LEAVES; n < NODES;) n += combine(pool, samples, n, &samples[n]);
    const Sample *last = &samples[NODES - WIDTH];
    OWNED Field *field = compile(last[0].expression, last[1].expression);
    assert_int_equal(field_evaluate(field, points, POINTS, TIME, values), STATUS_OK);
    for (int i = 0; i < POINTS * WIDTH; i++)
      assert_close(values[i], last[i % WIDTH].values[i / WIDTH]);
    object_release(separate(field));
  }
}

static void whole_powers_match_pow(void **state) {
  (void)state;
  static double values[POINTS * WIDTH];
  for (int n = -18; n <= 18; n++) {
    SCRATCH(pool);
    const Expr *base = PLUS(X, NUMBER(-1.5));
    OWNED Field *field =
        compile(EXPR(pool, OP_POWER, base, NUMBER(n)), EXPR(pool, OP_POWER, base, T));
    assert_int_equal(field_evaluate(field, points, POINTS, n, values), STATUS_OK);
    for (int i = 0; i < POINTS * WIDTH; i++)
      assert_close(values[i], pow(points[i / WIDTH].at[0] - 1.5, n));
  }
}

static void common_forces_separate(void **state) {
  (void)state;
  SCRATCH(pool);
  const Expr *g = SIN(TIMES(NUMBER(1.5), T)), *u = TIMES(SIN(X), g), *v = TIMES(g, TIMES(X, Y));
  const Expr *square = EXPR(pool, OP_POWER, u, NUMBER(2));
  const Expr *root = EXPR(pool, OP_SQRT, PLUS(X, NUMBER(-0.5)));
  assert_terms(NUMBER(0), NUMBER(0), 0, false);
  assert_terms(NUMBER(1), X, 1, false);
  assert_terms(TIMES(NUMBER(3), u), v, 1, false);
  assert_terms(PLUS(TIMES(u, v), u), PLUS(square, TIMES(T, Y)), 3, false);
  assert_terms(EXPR(pool, OP_DIVIDE, PLUS(u, Y), PLUS(T, NUMBER(1))), NUMBER(0), 2, false);
  assert_terms(SIN(PLUS(X, T)), EXPR(pool, OP_COS, PLUS(T, Y)), 2, false);
  assert_terms(TIMES(Y, PLUS(u, SIN(TIMES(X, T)))), v, 1, true);
  assert_terms(EXPR(pool, OP_WHERE, PLUS(X, NUMBER(-0.5)), TIMES(T, root), Y), NUMBER(0), 0, true);
}

static const Expr *fourier_sum(void *pool, int count, bool one_amplitude) {
  const Expr *sum = NUMBER(0);
  for (int k = 1; k <= count; k++) {
    const Expr *amplitude = SIN(expr_scale(pool, one_amplitude ? 1 : k, T));
    sum = PLUS(sum, expr_scale(pool, 1.0 / k, TIMES(SIN(expr_scale(pool, k, X)), amplitude)));
  }
  return sum;
}

static void long_sums_separate_as_far_as_there_is_room(void **state) {
  (void)state;
  SCRATCH(pool);
  assert_terms(fourier_sum(pool, 10000, true), NUMBER(0), 1, false);
  assert_terms(fourier_sum(pool, 10000, false), TIMES(T, Y), FIELD_MAX_TERMS, true);
}

static void depth_needs_no_stack(void **state) {
  (void)state;
  SCRATCH(pool);
  const Expr *chain = X;
  for (int k = 0; k < 300000; k++) chain = SIN(chain);
  char text[EXPR_TEXT_SIZE];
  assert_int_equal(expr_format(chain, text), STATUS_OK);
  OWNED Field *field = compile(chain, chain);
  double values[WIDTH];
  assert_int_equal(field_evaluate(field, &(Vec3){{1}}, 1, 0, values), STATUS_OK);
  assert_true(fabs(values[0] / sqrt(3.0 / 300000) - 1) < 1e-4);  // sin(sin(…)) tends to √(3/n)
}

static void threads_do_not_change_a_bit(void **state) {
  (void)state;
  static double values[2][POINTS * WIDTH];
  SCRATCH(pool);
  threads_set(3);
  OWNED Field *field = compile(fourier_sum(pool, 50, false), EXPR(pool, OP_POWER, X, Y));
  assert_int_equal(field_evaluate(field, points, POINTS, TIME, values[0]), STATUS_OK);
  threads_set(1);
  assert_int_equal(field_evaluate(field, points, POINTS, TIME, values[1]), STATUS_OK);
  assert_memory_equal(values[0], values[1], sizeof values[0]);
  cancel_set(true);
  assert_int_equal(field_evaluate(field, points, POINTS, TIME, values[0]), STATUS_CANCELLED);
  cancel_set(false);
}

static Status use_everything(void) {
  SCRATCH(pool);
  OWNED Expr *formula = NULL, *slope = NULL;
  OWNED Field *field = NULL;
  OWNED FieldTerms *terms = NULL;
  char text[EXPR_TEXT_SIZE];
  const Expr *wave = EXPR(pool, OP_ABS, SIN(PLUS(X, T)));
  TRY(expr_give(PLUS(TIMES(fourier_sum(pool, 2, false), Y), wave), &formula));
  TRY(expr_differentiate(formula, OP_X, &slope));
  TRY(expr_format(slope, text));
  TRY(field_from_expressions("force", 2, WIDTH, (const Expr *[]){formula, slope}, &field));
  return field_separate(field, &terms);
}

static void each_failed_allocation_is_reported_and_leaks_nothing(void **state) {
  (void)state;
  const size_t before = memory_in_use();
  bool failed = true;
  for (long count = 0; failed; count++) {
    memory_fail_after(count);
    const Status status = use_everything();
    failed = memory_fail_after(-1) < 0;
    // A part that could not be made does no harm if it was to be dropped.
    assert_true(status == STATUS_OK || (failed && status == STATUS_NO_MEMORY));
    assert_int_equal(memory_in_use(), before);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_graphs_keep_their_values),
      cmocka_unit_test(whole_powers_match_pow),
      cmocka_unit_test(common_forces_separate),
      cmocka_unit_test(long_sums_separate_as_far_as_there_is_room),
      cmocka_unit_test(depth_needs_no_stack),
      cmocka_unit_test(threads_do_not_change_a_bit),
      cmocka_unit_test(each_failed_allocation_is_reported_and_leaks_nothing),
  };
  return cmocka_run_group_tests(tests, scatter_points, NULL);
}
