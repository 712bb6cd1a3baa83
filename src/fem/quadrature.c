#include "fem/quadrature.h"

#include <math.h>

#include "base/object.h"

enum { MAX_NODES = QUADRATURE_MAX_DEGREE / 2 + 1 };

// Gauss's rule on [0, 1] for the weight (α + 1)(1 − s)^α.
typedef struct {
  double nodes[MAX_NODES], weights[MAX_NODES];
} GaussRule;

typedef struct {
  double value, slope;
} Tangent;

// The Jacobi polynomial P_n^(α,0) at x, by its three-term recurrence.
static Tangent jacobi(int n, double alpha, double x) {
  double lower = 1, value = (alpha + (alpha + 2) * x) / 2;
  for (int k = 2; k <= n; k++) {
    const double c = 2 * k + alpha;
    const double next = ((c - 1) * (c * (c - 2) * x + alpha * alpha) * value -
                         2 * (k + alpha - 1) * (k - 1) * c * lower) /
                        (2 * k * (k + alpha) * (c - 2));
    lower = value;
    value = next;
  }
  const double c = 2 * n + alpha;
  return (Tangent){value,
                   n * ((alpha - c * x) * value + 2 * (n + alpha) * lower) / c / (1 - x * x)};
}

// Newton's method from Chebyshev's points, with the roots already found divided out.
static GaussRule gauss_jacobi(int n, int alpha) {
  GaussRule rule = {{0}, {0}};
  double roots[MAX_NODES];
  for (int k = 0; k < n; k++) {
    double x = -cos((2 * k + 1) * M_PI / (2 * n));
    if (k > 0) x = (x + roots[k - 1]) / 2;
    for (int iteration = 0; iteration < 20; iteration++) {
      const Tangent p = jacobi(n, alpha, x);
      double repulsion = 0;
      for (int j = 0; j < k; j++) repulsion += 1 / (x - roots[j]);
      x -= p.value / (p.slope - repulsion * p.value);
    }
    const double slope = jacobi(n, alpha, x).slope;
    roots[k] = x;
    rule.nodes[k] = (1 + x) / 2;
    rule.weights[k] = (alpha + 1) / ((1 - x * x) * slope * slope);
  }
  return rule;
}

// Stroud's conical product: a cube of Gauss points, collapsed onto the simplex.
static void fill_conical(Quadrature *rule, int n) {
  GaussRule axes[3];
  for (int k = 0; k < rule->dim; k++) axes[k] = gauss_jacobi(n, rule->dim - 1 - k);
  for (int q = 0; q < rule->count; q++) {
    QuadraturePoint *point = &rule->points[q];
    point->at[0] = point->weight = 1;
    for (int k = 0, digits = q; k < rule->dim; k++, digits /= n) {
      point->at[k + 1] = point->at[0] * axes[k].nodes[digits % n];
      point->at[0] -= point->at[k + 1];
      point->weight *= axes[k].weights[digits % n];
    }
  }
}

// Adds every point with `many` coordinates equal to `a`, and the others equal among themselves.
static QuadraturePoint *add_orbit(QuadraturePoint *point, int dim, int many, double a,
                                  double weight) {
  for (unsigned chosen = 0; chosen < 1U << (dim + 1); chosen++) {
    if (__builtin_popcount(chosen) != many) continue;
    for (int k = 0; k <= dim; k++)
      point->at[k] = chosen >> k & 1 ? a : (1 - many * a) / (dim + 1 - many);
    point++->weight = weight;
  }
  return point;
}

// The symmetric rules of degree 5: Radon's 7 points, and Stroud's 15.
static void fill_quintic(Quadrature *rule) {
  const double root = sqrt(15);
  QuadraturePoint *next = rule->points;
  if (rule->dim == 2) {
    next = add_orbit(next, 2, 3, 1.0 / 3, 9.0 / 40);
    next = add_orbit(next, 2, 2, (6 - root) / 21, (155 - root) / 1200);
    add_orbit(next, 2, 2, (6 + root) / 21, (155 + root) / 1200);
  } else {
    next = add_orbit(next, 3, 4, 1.0 / 4, 16.0 / 135);
    next = add_orbit(next, 3, 3, (7 - root) / 34, (2665 + 14 * root) / 37800);
    next = add_orbit(next, 3, 3, (7 + root) / 34, (2665 - 14 * root) / 37800);
    add_orbit(next, 3, 2, (5 - root) / 20, 10.0 / 189);
  }
}

Status quadrature_create(int dim, int degree, Quadrature **result) {
  if (dim < 1 || dim > 3 || degree < 0 || degree > QUADRATURE_MAX_DEGREE)
    return FAIL(STATUS_INVALID, "there is no quadrature rule of degree %d in %dD", degree, dim);
  OWNED Quadrature *rule = OBJECT(Quadrature);
  if (!rule) return STATUS_NO_MEMORY;
  const int n = degree / 2 + 1;
  const int quintic = dim > 1 && n == 3;
  rule->dim = dim;
  rule->count = quintic ? 8 * dim - 9 : (int)lround(pow(n, dim));
  if (!(rule->points = ARRAY(rule, QuadraturePoint, rule->count))) return STATUS_NO_MEMORY;
  if (quintic)
    fill_quintic(rule);
  else
    fill_conical(rule, n);
  *result = object_retain(rule);
  return STATUS_OK;
}
