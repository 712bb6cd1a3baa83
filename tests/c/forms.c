// Properties of the discretisation that hold on every mesh: here jittered, stretched, renumbered,
// inverted and curved ones, at both orders, in 2D and 3D, from fixed seeds.
#include "fem/forms.h"

#include "element/elements.h"
#include "fem/cell_map.h"
#include "fem/jumps.h"
#include "fem/transport.h"
#include "flow/scalar_operator.h"
#include "linalg/factor.h"
#include "measure/norms.h"
#include "mesh/create.h"
#include "mesh/edges.h"
#include "mesh/grid.h"
#include "support/matrices.h"

static int random_below(int count) {
  return (int)((noise() + 1) / 2 * count);
}

static void shuffle(int *items, int count) {
  for (int i = 0; i < count; i++) {
    const int j = random_below(i + 1);
    items[i] = items[j];
    items[j] = i;
  }
}

// Each cell's corners are shuffled too, which turns about half of them inside out.
static Mesh *rough_mesh(int dim, double stretch, bool curved) {
  const double n = dim == 2 ? 6 : 3;
  OWNED Mesh *grid = NULL;
  assert_ok(mesh_grid(dim, (Vec3){{n, n, n}}, (Vec3){{0}}, (Vec3){{1, 1, 1}}, &grid));
  SCRATCH(scratch);
  int *new_vertex = ARRAY(scratch, int, grid->vertex_count);
  int *new_cell = ARRAY(scratch, int, grid->cell_count);
  Vec3 *vertices = ARRAY(scratch, Vec3, grid->vertex_count);
  Cell *cells = ARRAY(scratch, Cell, grid->cell_count);
  shuffle(new_vertex, grid->vertex_count);
  shuffle(new_cell, grid->cell_count);
  for (int v = 0; v < grid->vertex_count; v++)
    for (int i = 0; i < dim; i++)
      vertices[new_vertex[v]].at[i] =
          (grid->vertices[v].at[i] + 0.15 * noise() / n) * (i == 0 ? stretch : 1);
  for (int cell = 0; cell < grid->cell_count; cell++) {
    int corners[4] = {0};
    shuffle(corners, dim + 1);
    for (int a = 0; a <= dim; a++)
      cells[new_cell[cell]].vertices[a] = new_vertex[grid->cells[cell].vertices[corners[a]]];
  }
  MeshSource source = {.dim = dim,
                       .vertex_count = grid->vertex_count,
                       .cell_count = grid->cell_count,
                       .vertices = vertices,
                       .cells = cells};
  Mesh *mesh = NULL;
  assert_ok(mesh_create(&source, &mesh));
  if (!curved) return mesh;
  OWNED EdgeList *edges = NULL;
  assert_ok(mesh_list_edges(mesh, &edges));
  source.curved_edges = edges->edges;
  source.curved_edge_count = edges->count / 3;
  for (int e = 0; e < edges->count; e++)
    for (int i = 0; i < dim; i++)
      edges->edges[e].midpoint.at[i] += 0.03 * noise() / n * (i == 0 ? stretch : 1);
  object_release(mesh);
  assert_ok(mesh_create(&source, &mesh));
  assert_true(mesh->curved_count > 0 && mesh->curved_count < mesh->cell_count);
  return mesh;
}

// Runs `check` on meshes of each kind, closed and with about a quarter of their boundary open.
static void for_spaces_of(int order, void (*check)(const Space *space)) {
  for (int trial = 0; trial < (order == 1 ? 24 : 16); trial++) {
    OWNED Mesh *mesh = rough_mesh(2 + trial % 2, trial / 2 % 2 ? 50 : 1, order == 2 && trial >= 8);
    FacetKind *kinds = ARRAY(mesh, FacetKind, mesh->boundary_facet_count);
    for (int facet = 0; facet < mesh->boundary_facet_count; facet++)
      kinds[facet] = trial / 4 % 2 && noise() > 0.5 ? FACET_OPEN : FACET_WALL;
    OWNED Space *space = NULL;
    assert_ok(space_create(
        mesh, element_of_order(order),
        (SpaceOptions){.kinds = kinds, .stress = trial % 3 ? STRESS_GRADIENT : STRESS_SYMMETRIC},
        &space));
    check(space);
  }
}

static void for_each_space(void (*check)(const Space *space)) {
  for_spaces_of(1, check);
  for_spaces_of(2, check);
}

static double *random_velocity(void *owner, const Space *space) {
  double *velocity = ARRAY(owner, double, space->dofs.extended_size);
  for (int i = 0; i < space->dofs.extended_size; i++) velocity[i] = noise();
  return velocity;
}

// y · A x
static double pair(const Sparse *matrix, const double *y, const double *x) {
  double sum = 0;
  for (int row = 0; row < matrix->pattern->rows; row++)
    sum += y[row] * sparse_row_dot(matrix, row, x);
  return sum;
}

static void check_symmetry(const Space *space) {
  const FormWeights forms[] = {{.viscous = 1},
                               {.mass = 1, .mass_representation = STANDARD},
                               {.mass = 1, .mass_representation = RECONSTRUCTED}};
  for (size_t k = 0; k < sizeof forms / sizeof *forms; k++) {
    OWNED Sparse *matrix = NULL;
    OWNED Sparse *transpose = NULL;
    assert_ok(forms_matrix(space, forms[k], &matrix));
    assert_ok(sparse_transpose(matrix, &transpose));
    assert_memory_equal(matrix->pattern->indices, transpose->pattern->indices,
                        sparse_entries(matrix) * sizeof(int));
    assert_memory_equal(matrix->values, transpose->values, sparse_entries(matrix) * sizeof(double));
  }
}

static void matrices_are_symmetric(void **state) {
  (void)state;
  for_each_space(check_symmetry);
}

static Status factor_viscous_form(const Space *space) {
  OWNED Sparse *matrix = NULL;
  OWNED FactorPlan *plan = NULL;
  OWNED Factor *factor = NULL;
  assert_ok(forms_matrix(space, (FormWeights){.viscous = 1}, &matrix));
  int *nodes = ARRAY(matrix, int, space->dofs.extended_size);
  for (int i = 0; i < space->dofs.extended_size; i++)
    nodes[i] = space->constraints.is_fixed[i] ? -1 : i;
  assert_ok(factor_plan(matrix->pattern, nodes, FACTOR_CHOLESKY, (SolverOptions){0}, &plan));
  return factor_create(plan, matrix, &factor);
}

static void check_coercivity(const Space *space) {
  assert_ok(factor_viscous_form(space));
  if (space->dofs.order > 1) return;
  SpaceOptions options = {.kinds = space->constraints.facet_kinds,
                          .penalty = 0.1,
                          .stress = space->symmetric ? STRESS_SYMMETRIC : STRESS_GRADIENT};
  OWNED Space *weak = NULL;
  OWNED Space *sufficient = NULL;
  assert_ok(space_create(space->mesh, space->element, options, &weak));
  const double safer = space->element->safer_penalty(weak);
  assert_true(safer > 0.1);
  assert_int_equal(factor_viscous_form(weak), STATUS_INDEFINITE);
  options.penalty = safer;
  assert_ok(space_create(space->mesh, space->element, options, &sufficient));
  assert_true(space->element->safer_penalty(sufficient) == 0);
  assert_ok(factor_viscous_form(sufficient));
}

static void the_automatic_penalty_is_coercive(void **state) {
  (void)state;
  for_each_space(check_coercivity);
}

static Vec3 value_at_vertex(const Space *space, const double *velocity, int cell, int vertex) {
  QuadraturePoint point = {0};
  for (int a = 0; a <= space->mesh->dim; a++)
    point.at[a] = space->mesh->cells[cell].vertices[a] == vertex;
  Vec3 value;
  space->element->evaluate(space, RECONSTRUCTED, velocity, cell, &point, 1, &value, NULL);
  return value;
}

static void check_continuous_fields(const Space *space) {
  SCRATCH(scratch);
  const Mesh *mesh = space->mesh;
  double *velocity = random_velocity(scratch, space);
  for (int i = space->dofs.nodal_size; i < space->dofs.extended_size; i++) velocity[i] = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    for (int a = 0; a <= mesh->dim; a++) {
      const int vertex = mesh->cells[cell].vertices[a];
      const Vec3 value = nodal_value(&space->dofs, velocity, vertex);
      assert_true(vec3_norm(vec3_sub(value_at_vertex(space, velocity, cell, vertex), value)) == 0);
    }
  }
}

static void reconstruction_keeps_continuous_fields(void **state) {
  (void)state;
  for_spaces_of(1, check_continuous_fields);
}

static Vec3 value_on_facet(const Space *space, const double *velocity, int facet, int side,
                           const QuadraturePoint *on_facet) {
  const QuadraturePoint point = facet_point_in_cell(space->mesh, facet, side, on_facet);
  const int cell = space->mesh->facets[facet].cells[side];
  Vec3 value;
  space->element->evaluate(space, RECONSTRUCTED, velocity, cell, &point, 1, &value, NULL);
  return value;
}

// On a wall, the flux is that of u^C, and δ_e.
static void check_normal_flux(const Space *space) {
  SCRATCH(scratch);
  const Mesh *mesh = space->mesh;
  const double *velocity = random_velocity(scratch, space);
  for (int facet = 0; facet < mesh->facet_count; facet++)
    for (int q = 0;
         q < space->dofs.facet_rule->count && space_facet_kind(space, facet) != FACET_OPEN; q++) {
      const QuadraturePoint *point = &space->dofs.facet_rule->points[q];
      const Vec3 area = facet_area_at(mesh, facet, point);
      const Vec3 inside = value_on_facet(space, velocity, facet, 0, point);
      const bool wall = facet < mesh->boundary_facet_count;
      const Vec3 outside = wall
                               ? continuous_at(&space->dofs, velocity, mesh->facets[facet].cells[0],
                                               facet_point_in_cell(mesh, facet, 0, point).at, NULL)
                               : value_on_facet(space, velocity, facet, 1, point);
      const double correction = wall ? velocity[numbering_facet_dof(&space->dofs, facet)] : 0;
      assert_true(fabs(vec3_dot(vec3_sub(inside, outside), area) - correction) <
                  1e-13 * vec3_norm(area) * (1 + vec3_norm(inside) + vec3_norm(outside)));
    }
}

static void reconstruction_has_continuous_normal_flux(void **state) {
  (void)state;
  for_each_space(check_normal_flux);
}

static void check_norms(const Space *space) {
  SCRATCH(scratch);
  const double *velocity = random_velocity(scratch, space);
  for (Representation kind = STANDARD; kind <= RECONSTRUCTED && space->dofs.order == 1; kind++) {
    OWNED Sparse *mass = NULL;
    assert_ok(forms_matrix(space, (FormWeights){.mass = 1, .mass_representation = kind}, &mass));
    double norm;
    assert_ok(norm_of_velocity(space, kind, velocity, &norm));
    assert_true(fabs(sqrt(pair(mass, velocity, velocity)) / norm - 1) < 1e-12);
  }
  OWNED Sparse *divergence = NULL;
  assert_ok(forms_divergence(space, &divergence));
  for (int cell = 0; cell < space->mesh->cell_count; cell++) {
    QuadraturePoint point = quadrature_centroid(space->mesh->dim);
    const double shift = 0.2 * noise();
    point.at[0] += shift, point.at[1] -= shift;
    Mat3 gradient;
    space->element->evaluate(space, RECONSTRUCTED, velocity, cell, &point, 1, NULL, &gradient);
    assert_true(fabs(sparse_row_dot(divergence, cell, velocity) -
                     mat3_trace(&gradient) * cell_volume_at(space->mesh, cell, point.at)) < 1e-12);
  }
}

static void matrices_agree_with_the_fields(void **state) {
  (void)state;
  for_each_space(check_norms);
}

static Sparse *convection_matrix(const Space *space, const double *wind, bool newton) {
  OWNED Pattern *pattern = NULL;
  Sparse *matrix = NULL;
  assert_ok(forms_pattern(space, STENCIL_FACETS, &pattern));
  assert_ok(sparse_create(pattern, &matrix));
  const Backflow *backflow = ARRAY(matrix, Backflow, space->mesh->boundary_facet_count);
  assert_ok(forms_add_convection(
      space, &(Convection){.wind = wind, .weight = 1, .backflow = backflow, .newton = newton},
      matrix));
  return matrix;
}

// A uniform wind is solenoidal.
static void check_convective_energy(const Space *space) {
  SCRATCH(scratch);
  double *wind = ARRAY(scratch, double, space->dofs.extended_size);
  const Vec3 direction = {{noise(), noise(), noise()}};
  for (int i = 0; i < space->dofs.nodal_size; i++) wind[i] = direction.at[i % space->mesh->dim];
  OWNED Sparse *matrix = convection_matrix(space, wind, false);
  for (int trial = 0; trial < 20; trial++) {
    double *velocity = random_velocity(scratch, space);
    for (int i = 0; i < space->dofs.extended_size; i++)
      if (space->constraints.is_fixed[i] || (trial % 2 && i >= space->dofs.nodal_size))
        velocity[i] = 0;
    assert_true(pair(matrix, velocity, velocity) > -1e-12);
  }
}

static void convection_adds_no_energy(void **state) {
  (void)state;
  for_each_space(check_convective_energy);
}

static void check_jacobian(const Space *space) {
  SCRATCH(scratch);
  const double *wind = random_velocity(scratch, space), *change = random_velocity(scratch, space);
  const double *test = random_velocity(scratch, space), step = 1e-6;
  double *moved = ARRAY(scratch, double, space->dofs.extended_size), difference = 0;
  for (int sign = -1; sign <= 1; sign += 2) {
    for (int i = 0; i < space->dofs.extended_size; i++)
      moved[i] = wind[i] + sign * step * change[i];
    OWNED Sparse *matrix = convection_matrix(space, moved, false);
    difference += sign * pair(matrix, test, moved) / (2 * step);
  }
  OWNED Sparse *jacobian = convection_matrix(space, wind, true);
  assert_true(fabs(pair(jacobian, test, change) / difference - 1) < 1e-6);
}

static void the_jacobian_matches_differences(void **state) {
  (void)state;
  for_each_space(check_jacobian);
}

static void check_kernel(const Space *space) {
  SCRATCH(scratch);
  const double *wind = random_velocity(scratch, space), *velocity = random_velocity(scratch, space);
  const Backflow *backflow = ARRAY(scratch, Backflow, space->mesh->boundary_facet_count);
  double *product = ARRAY(scratch, double, space->dofs.extended_size), largest = 0;
  OWNED Sparse *matrix = convection_matrix(space, wind, false);
  OWNED Transport *transport = NULL;
  assert_ok(transport_create(space, &transport));
  transport_set_wind(transport, &(Convection){.wind = wind, .weight = 0.5, .backflow = backflow});
  transport_add(transport, velocity, product);
  for (int i = 0; i < space->dofs.extended_size; i++) largest = fmax(largest, fabs(product[i]));
  for (int i = 0; i < space->dofs.extended_size; i++)
    assert_true(fabs(product[i] - sparse_row_dot(matrix, i, velocity) / 2) < 1e-13 * largest);
}

static void the_kernel_matches_the_matrix(void **state) {
  (void)state;
  for_each_space(check_kernel);
}

// test · (the terms of the jumps with this wind) velocity
static double apply_jumps(Jumps *jumps, const Space *space, JumpTerms terms, const double *wind,
                          const double *velocity, const double *test) {
  SCRATCH(scratch);
  double *product = ARRAY(scratch, double, space->dofs.extended_size), sum = 0;
  assert_ok(
      jumps_set_wind(jumps, &(Convection){.wind = wind, .weight = 0.7, .stabilise = 2}, 1e-3));
  jumps_add(jumps, terms, velocity, product);
  for (int i = 0; i < space->dofs.extended_size; i++) sum += test[i] * product[i];
  return sum;
}

static void check_jumps(const Space *space) {
  SCRATCH(scratch);
  const double *wind = random_velocity(scratch, space), *change = random_velocity(scratch, space);
  const double *test = random_velocity(scratch, space), step = 1e-6;
  double *moved = ARRAY(scratch, double, space->dofs.extended_size), difference = 0;
  OWNED Jumps *jumps = NULL;
  assert_ok(jumps_create(space, &jumps));
  for (int sign = -1; sign <= 1; sign += 2) {
    for (int i = 0; i < space->dofs.extended_size; i++)
      moved[i] = wind[i] + sign * step * change[i];
    difference += sign * apply_jumps(jumps, space, JUMPS_FROZEN, moved, moved, test) / (2 * step);
  }
  const double derivative = apply_jumps(jumps, space, JUMPS_JACOBIAN, wind, change, test);
  assert_true(fabs(derivative / difference - 1) < 1e-6);
  OWNED Pattern *pattern = NULL;
  OWNED Sparse *exact = NULL;
  OWNED Sparse *stand_in = NULL;
  assert_ok(forms_pattern(space, STENCIL_JUMPS, &pattern));
  assert_ok(sparse_create(pattern, &exact));
  assert_ok(sparse_create(pattern, &stand_in));
  assert_ok(jumps_assemble(jumps, JUMPS_JACOBIAN, exact));
  assert_ok(jumps_assemble_within_cells(jumps, stand_in));
  assert_true(fabs(pair(exact, test, change) / derivative - 1) < 1e-10);
  const double energy = apply_jumps(jumps, space, JUMPS_FROZEN, wind, test, test);
  assert_true(energy > 0 && energy < 2 * pair(stand_in, test, test));
}

static void the_jumps_agree_in_all_their_forms(void **state) {
  (void)state;
  for_each_space(check_jumps);
}

// 3 (c, q) + (k ∇c, ∇q) + (U·∇c, q), straight from the fields.
static double integrate_transport(const ScalarSpace *scalars, const double *k, const double *wind,
                                  const double *c, const double *q) {
  const Space *space = scalars->space;
  OWNED Quadrature *fine = NULL;
  assert_ok(quadrature_create(space->mesh->dim, CURVED_FORM_DEGREE, &fine));
  double sum = 0;
  for (int cell = 0; cell < space->mesh->cell_count; cell++)
    for (int i = 0; i < scalars->rule->count + fine->count; i++) {
      const bool convects = i >= scalars->rule->count;
      const QuadraturePoint *point =
          convects ? &fine->points[i - scalars->rule->count] : &scalars->rule->points[i];
      Vec3 u, of_c, of_q;
      space->element->evaluate(space, RECONSTRUCTED, wind, cell, point, 1, &u, NULL);
      const double trial = scalar_at(&space->dofs, c, cell, point->at, &of_c);
      const double test = scalar_at(&space->dofs, q, cell, point->at, &of_q);
      sum +=
          point->weight * cell_volume_at(space->mesh, cell, point->at) *
          (convects ? vec3_dot(u, of_c) * test
                    : 3 * trial * test + k[cell * scalars->rule->count + i] * vec3_dot(of_c, of_q));
    }
  return sum;
}

static void assert_close(int size, const double *a, const double *b) {
  double largest = 0;
  for (int i = 0; i < size; i++) largest = fmax(largest, fabs(a[i]));
  for (int i = 0; i < size; i++) assert_true(fabs(a[i] - b[i]) < 1e-13 * largest);
}

static void check_scalar_products(const ScalarForm *form, const double *c) {
  const ScalarSpace *scalars = form->transport.space;
  SCRATCH(scratch);
  double *product = ARRAY(scratch, double, scalars->size),
         *other = ARRAY(scratch, double, scalars->size);
  OWNED Pattern *pattern = NULL;
  OWNED Sparse *narrow = NULL;
  OWNED Sparse *wide = NULL;
  assert_ok(jumps_scalar_pattern(form->jumps, scalars->unknowns, &pattern));
  assert_ok(sparse_create(scalars->pattern, &narrow));
  assert_ok(sparse_create(pattern, &wide));
  scalar_transport_assemble(&form->transport, narrow);
  sparse_add_within(narrow, wide);
  assert_ok(jumps_assemble_scalar(form->jumps, scalars->unknowns, true, wide));
  scalar_form_apply(form, c, product);
  sparse_multiply(wide, c, other);
  assert_close(scalars->size, product, other);

  bool *is_fixed = ARRAY(scratch, bool, scalars->size);
  is_fixed[0] = is_fixed[scalars->size - 1] = true;
  FreeNodes nodes;
  assert_ok(free_nodes_make(scratch, scalars, is_fixed, &nodes));
  scalar_form_apply_to_free(form, &nodes, product);
  sparse_multiply(wide, nodes.indicator, other);
  assert_close(scalars->size, product, other);
}

static void check_scalar_form(const Space *space) {
  OWNED ScalarSpace *scalars = NULL;
  OWNED Carrier *carrier = NULL;
  OWNED Jumps *jumps = NULL;
  assert_ok(scalar_space_create(space, &scalars));
  assert_ok(carrier_create(space, &carrier));
  assert_ok(jumps_create_scalar(space, &jumps));
  SCRATCH(scratch);
  const double *wind = random_velocity(scratch, space), *c = random_velocity(scratch, space);
  const double *q = random_velocity(scratch, space);
  const int places = space->mesh->cell_count * scalars->rule->count;
  double *k = ARRAY(scratch, double, places), *product = ARRAY(scratch, double, scalars->size);
  for (int i = 0; i < places; i++) k[i] = (1 + noise()) / 100;
  Lanes *diffusion = ARRAY(scratch, Lanes, scalars->batches->count * scalar_triangle_size(scalars));
  scalar_set_diffusion(scalars, k, diffusion);
  carrier_set_wind(carrier, wind);
  const ScalarForm form = {{scalars, 3, diffusion, carrier}, .jumps = jumps};
  scalar_transport_apply(&form.transport, c, NULL, product);
  double sum = 0, size = 0;
  for (int i = 0; i < scalars->size; i++) sum += q[i] * product[i], size += fabs(product[i]);
  assert_true(fabs(sum - integrate_transport(scalars, k, wind, c, q)) < 1e-13 * size);
  assert_ok(jumps_set_wind(jumps, &(Convection){.wind = wind, .weight = 1, .stabilise = 1}, 1e-3));
  assert_true(jumps_are_active(jumps));
  check_scalar_products(&form, c);
}

static void a_scalar_has_the_same_form_with_or_without_a_matrix(void **state) {
  (void)state;
  for_each_space(check_scalar_form);
}

// The mean of λ_0^a λ_d^b over a simplex is d! a! b! / (d + a + b)!.
static void quadrature_is_exact_to_its_degree(void **state) {
  (void)state;
  for (int dim = 1; dim <= 3; dim++)
    for (int degree = 0; degree <= QUADRATURE_MAX_DEGREE; degree++) {
      OWNED Quadrature *rule = NULL;
      assert_ok(quadrature_create(dim, degree, &rule));
      for (int a = 0, b = degree; b >= 0; a++, b--) {
        double sum = 0;
        for (const QuadraturePoint *point = rule->points; point < rule->points + rule->count;
             point++)
          sum += point->weight * pow(point->at[a % 2 && dim > 1], a) * pow(point->at[dim], b);
        const double exact =
            tgamma(dim + 1) * tgamma(a + 1) * tgamma(b + 1) / tgamma(dim + degree + 1);
        assert_true(fabs(sum / exact - 1) < 1e-12);
      }
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(matrices_are_symmetric),
      cmocka_unit_test(the_automatic_penalty_is_coercive),
      cmocka_unit_test(reconstruction_keeps_continuous_fields),
      cmocka_unit_test(reconstruction_has_continuous_normal_flux),
      cmocka_unit_test(matrices_agree_with_the_fields),
      cmocka_unit_test(convection_adds_no_energy),
      cmocka_unit_test(the_jacobian_matches_differences),
      cmocka_unit_test(the_kernel_matches_the_matrix),
      cmocka_unit_test(the_jumps_agree_in_all_their_forms),
      cmocka_unit_test(a_scalar_has_the_same_form_with_or_without_a_matrix),
      cmocka_unit_test(quadrature_is_exact_to_its_degree),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
