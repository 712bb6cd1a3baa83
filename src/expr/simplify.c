// The rules that keep formulas, and above all their derivatives, small. Each looks at most two
// levels down.
#include <math.h>

#include "expr/expression.h"

static const Expr *binary(void *pool, Operation operation, const Expr *a, const Expr *b) {
  return expr_node(pool, operation, (const Expr *[MAX_OPERANDS]){a, b});
}

Scaled expr_as_scaled(const Expr *a) {
  if (a->operation == OP_CONSTANT) return (Scaled){a->value, NULL};
  if (a->operation == OP_MULTIPLY && a->operands[0]->operation == OP_CONSTANT)
    return (Scaled){a->operands[0]->value, a->operands[1]};
  return (Scaled){1, a};
}

const Expr *expr_scale(void *pool, double factor, const Expr *a) {
  if (!a || factor == 1) return a;
  if (a->operation == OP_CONSTANT) return expr_constant(pool, factor * a->value);
  if (factor == 0) return expr_constant(pool, 0);
  const Scaled scaled = expr_as_scaled(a);
  const double product = factor * scaled.coefficient;
  if (!isnormal(product)) return binary(pool, OP_MULTIPLY, expr_constant(pool, factor), a);
  if (product == 1) return scaled.body;
  return binary(pool, OP_MULTIPLY, expr_constant(pool, product), scaled.body);
}

// a + sign b
static const Expr *add(void *pool, const Expr *a, double sign, const Expr *b) {
  if (expr_is(b, 0)) return a;
  if (expr_is(a, 0)) return expr_scale(pool, sign, b);
  const Scaled left = expr_as_scaled(a), right = expr_as_scaled(b);
  if (left.body && right.body && expr_equal(left.body, right.body))
    return expr_scale(pool, left.coefficient + sign * right.coefficient, left.body);
  if (right.coefficient < 0)
    return binary(pool, sign > 0 ? OP_SUBTRACT : OP_ADD, a, expr_scale(pool, -1, b));
  return binary(pool, sign > 0 ? OP_ADD : OP_SUBTRACT, a, b);
}

static const Expr *multiply(void *pool, const Expr *a, const Expr *b) {
  const Scaled left = expr_as_scaled(a), right = expr_as_scaled(b);
  if (!left.body) return expr_scale(pool, a->value, b);
  if (!right.body) return expr_scale(pool, b->value, a);
  const double coefficient = left.coefficient * right.coefficient;
  if (!isnormal(coefficient)) return binary(pool, OP_MULTIPLY, a, b);
  return expr_scale(pool, coefficient, binary(pool, OP_MULTIPLY, left.body, right.body));
}

static const Expr *divide(void *pool, const Expr *a, const Expr *b) {
  if (expr_is(a, 0) || expr_is(b, 1)) return a;
  const Scaled top = expr_as_scaled(a);
  if (!top.body || top.coefficient == 1) return binary(pool, OP_DIVIDE, a, b);
  if (b->operation == OP_CONSTANT && isnormal(top.coefficient / b->value))
    return expr_scale(pool, top.coefficient / b->value, top.body);
  return expr_scale(pool, top.coefficient, binary(pool, OP_DIVIDE, top.body, b));
}

static const Expr *power(void *pool, const Expr *base, const Expr *exponent) {
  if (expr_is(exponent, 0)) return expr_constant(pool, 1);
  return expr_is(exponent, 1) ? base : binary(pool, OP_POWER, base, exponent);
}

static const Expr *choose(void *pool, const Expr *const *operands) {
  if (operands[0]->operation == OP_CONSTANT) return operands[operands[0]->value > 0 ? 1 : 2];
  return expr_equal(operands[1], operands[2]) ? operands[1] : expr_node(pool, OP_WHERE, operands);
}

const Expr *expr_apply(void *pool, Operation operation, const Expr *const *operands) {
  double values[MAX_OPERANDS] = {0};
  unsigned variables = 0;
  for (int i = 0; i < operation_arity(operation); i++) {
    if (!operands[i]) return NULL;
    values[i] = operands[i]->value;
    variables |= operands[i]->variables;
  }
  if (!variables)
    return expr_constant(pool, operation_value(operation, values[0], values[1], values[2]));
  switch (operation) {
    case OP_ADD: return add(pool, operands[0], 1, operands[1]);
    case OP_SUBTRACT: return add(pool, operands[0], -1, operands[1]);
    case OP_MULTIPLY: return multiply(pool, operands[0], operands[1]);
    case OP_DIVIDE: return divide(pool, operands[0], operands[1]);
    case OP_POWER: return power(pool, operands[0], operands[1]);
    case OP_WHERE: return choose(pool, operands);
    default: return expr_node(pool, operation, operands);
  }
}
