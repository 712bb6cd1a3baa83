// The spatial index finds exactly the cells at a point, on meshes of every shape and size.
#include "mesh/locator.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

// cmocka needs the three above.
#include <cmocka.h>

#include "base/memory.h"
#include "base/object.h"
#include "mesh/edit.h"
#include "mesh/geometry.h"
#include "mesh/grid.h"

// The unit grid under x → offset + scale x^power, with y squeezed and then all of it turned.
typedef struct {
  double power, squeeze, angle, scale, offset;
} Shape;

static const Shape PLAIN = {1, 1, 0, 1, 0};
static const Shape SHAPES[] = {
    {1, 1, 0, 1, 0},      {4, 1, 0, 1, 0},      {1, 1e-6, 0, 1, 0},  {2, 1e-3, 0.6, 1, 0},
    {1, 1, 0.6, 1e-9, 0}, {1, 1, 0.6, 1e12, 0}, {1, 1, 0.6, 1, 1e9},
};

static Vec3 place(Shape shape, int dim, Vec3 unit) {
  const double x = pow(unit.at[0], shape.power), y = shape.squeeze * pow(unit.at[1], shape.power);
  const double c = cos(shape.angle), s = sin(shape.angle);
  Vec3 point = {{c * x - s * y, s * x + c * y, unit.at[2]}};
  for (int k = 0; k < dim; k++) point.at[k] = shape.offset + shape.scale * point.at[k];
  return point;
}

static Mesh *shaped_mesh(Shape shape, int dim) {
  const double n = dim == 2 ? 23 : 6;
  OWNED Mesh *grid = NULL;
  assert_int_equal(mesh_grid(dim, (Vec3){{n, n, n}}, (Vec3){{0}}, (Vec3){{1, 1, 1}}, &grid), 0);
  Vec3 *vertices = ARRAY(grid, Vec3, grid->vertex_count);
  for (int v = 0; v < grid->vertex_count; v++) vertices[v] = place(shape, dim, grid->vertices[v]);
  Mesh *mesh = NULL;
  assert_int_equal(mesh_move(grid, vertices, &mesh), STATUS_OK);
  return mesh;
}

typedef struct {
  int count, cell;
  double weights[4];
} Found;

static void record(void *context, int cell, const double weights[4]) {
  Found *found = context;
  found->count++;
  found->cell = cell;
  for (int a = 0; a < 4; a++) found->weights[a] = weights[a];
}

static Found find(const Mesh *mesh, Vec3 point) {
  OWNED Locator *locator = NULL;
  assert_int_equal(mesh_locator(mesh, &locator), STATUS_OK);
  Found found = {0};
  const int count = locator_visit(locator, point, record, &found);
  assert_int_equal(count, found.count);
  return found;
}

static void on_every_shape(void (*check)(const Mesh *mesh)) {
  for (size_t i = 0; i < sizeof SHAPES / sizeof *SHAPES; i++)
    for (int dim = 2; dim <= 3; dim++) {
      OWNED Mesh *mesh = shaped_mesh(SHAPES[i], dim);
      check(mesh);
    }
}

static void check_centroids(const Mesh *mesh) {
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    const Found found = find(mesh, cell_centroid(mesh, cell));
    assert_int_equal(found.count, 1);
    assert_int_equal(found.cell, cell);
  }
}

static void check_facets(const Mesh *mesh) {
  for (int facet = 0; facet < mesh->facet_count; facet++)
    assert_int_equal(find(mesh, facet_centroid(mesh, facet)).count,
                     facet < mesh->boundary_facet_count ? 1 : 2);
}

static void check_vertices(const Mesh *mesh) {
  SCRATCH(scratch);
  int *cells_at = ARRAY(scratch, int, mesh->vertex_count);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (int a = 0; a <= mesh->dim; a++) cells_at[mesh->cells[cell].vertices[a]]++;
  for (int v = 0; v < mesh->vertex_count; v++)
    assert_int_equal(find(mesh, mesh->vertices[v]).count, cells_at[v]);
}

static void check_just_outside(const Mesh *mesh) {
  for (int facet = 0; facet < mesh->boundary_facet_count; facet++) {
    const Vec3 on = facet_centroid(mesh, facet);
    const Vec3 outward = vec3_sub(on, cell_centroid(mesh, mesh->facets[facet].cells[0]));
    assert_int_equal(find(mesh, vec3_add_scaled(on, 1e-2, outward)).count, 0);
  }
}

static void finds_the_right_cells(void **state) {
  (void)state;
  on_every_shape(check_centroids);
  on_every_shape(check_facets);
  on_every_shape(check_vertices);
  on_every_shape(check_just_outside);
}

static void weights_give_the_point_back(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    OWNED Mesh *mesh = shaped_mesh(PLAIN, dim);
    const Vec3 point = {{0.123, 0.789, dim == 3 ? 0.456 : 0}};
    const Found found = find(mesh, point);
    Vec3 rest = point;
    for (int a = 0; a <= dim; a++)
      rest = vec3_add_scaled(rest, -found.weights[a],
                             mesh->vertices[mesh->cells[found.cell].vertices[a]]);
    assert_true(vec3_norm(rest) < 1e-14);
  }
}

static void allows_rounding_and_no_more(void **state) {
  (void)state;
  OWNED Mesh *mesh = shaped_mesh(PLAIN, 2);
  assert_int_equal(find(mesh, (Vec3){{-1e-16, 0.3}}).count, 1);
  assert_int_equal(find(mesh, (Vec3){{1 + 4e-16, 0.3}}).count, 1);
  assert_int_equal(find(mesh, (Vec3){{1 + 1e-9, 0.3}}).count, 0);
  assert_int_equal(find(mesh, (Vec3){{NAN, 0.3}}).count, 0);
  assert_int_equal(find(mesh, (Vec3){{0.3, INFINITY}}).count, 0);
}

static void is_built_once_and_survives_a_lack_of_memory(void **state) {
  (void)state;
  OWNED Mesh *mesh = shaped_mesh(PLAIN, 2);
  OWNED Locator *first = NULL;
  OWNED Locator *second = NULL;
  const size_t before = memory_in_use();
  for (long allowed = 0; !first; allowed++) {
    assert_int_equal(memory_in_use(), before);
    memory_fail_after(allowed);
    const Status status = mesh_locator(mesh, &first);
    assert_int_equal(status, memory_fail_after(-1) < 0 ? STATUS_NO_MEMORY : STATUS_OK);
  }
  assert_int_equal(mesh_locator(mesh, &second), STATUS_OK);
  assert_ptr_equal(first, second);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(finds_the_right_cells),
      cmocka_unit_test(weights_give_the_point_back),
      cmocka_unit_test(allows_rounding_and_no_more),
      cmocka_unit_test(is_built_once_and_survives_a_lack_of_memory),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
