#include "mesh/section.h"

#include "base/object.h"
#include "base/report.h"
#include "mesh/locator.h"

// Where the quantity is being sampled, and its value there.
typedef struct {
  const SectionQuantity *quantity;
  int corners;
  Vec3 value;
} Sample;

// On a facet, the last cell to be visited decides.
static void interpolate(void *context, int cell, const double weights[4]) {
  Sample *sample = context;
  const int width = sample->quantity->width;
  const double *values = sample->quantity->values + (size_t)cell * sample->corners * width;
  sample->value = (Vec3){{0}};
  for (int a = 0; a < sample->corners; a++)
    for (int k = 0; k < width; k++)
      sample->value.at[k] += (sample->corners > 1 ? weights[a] : 1) * values[a * width + k];
}

// The pixels of one row that are inside the mesh.
typedef struct {
  int count;
  int *columns;
  Vec3 *points, *values;
  double *reference;
} Row;

static Status subtract_reference(const SectionQuantity *quantity, Row *row) {
  if (!quantity->reference || row->count == 0) return STATUS_OK;
  const int width = field_width(quantity->reference);
  if (width > quantity->width) return FAIL(STATUS_INVALID, "the reference has too many components");
  TRY(field_evaluate(quantity->reference, row->points, row->count, quantity->time, row->reference));
  for (int i = 0; i < row->count; i++)
    for (int k = 0; k < width; k++) row->values[i].at[k] -= row->reference[i * width + k];
  return STATUS_OK;
}

Status section_sample(const Mesh *mesh, const Section *section, const SectionQuantity *quantity,
                      int columns, int rows, double *pixels) {
  OWNED Locator *locator = NULL;
  TRY(mesh_locator(mesh, &locator));
  SCRATCH(scratch);
  Row row = {.columns = ARRAY(scratch, int, columns),
             .points = ARRAY(scratch, Vec3, columns),
             .values = ARRAY(scratch, Vec3, columns),
             .reference = ARRAY(scratch, double, 3 * columns)};
  TRY(object_status(scratch));

  Sample sample = {.quantity = quantity, .corners = quantity->at_corners ? mesh->dim + 1 : 1};
  for (int j = 0; j < rows; j++, pixels += columns) {
    TRY(cancel_check());
    row.count = 0;
    for (int i = 0; i < columns; i++) {
      Vec3 point = section->lower;
      point.at[section->across] += section->width * (i + 0.5) / columns;
      point.at[section->up] += section->height * (j + 0.5) / rows;
      pixels[i] = NAN;
      if (locator_visit(locator, point, interpolate, &sample) == 0) continue;
      row.columns[row.count] = i;
      row.points[row.count] = point;
      row.values[row.count++] = sample.value;
    }
    TRY(subtract_reference(quantity, &row));
    for (int i = 0; i < row.count; i++)
      pixels[row.columns[i]] = quantity->component == SECTION_LENGTH
                                   ? vec3_norm(row.values[i])
                                   : row.values[i].at[quantity->component];
  }
  return STATUS_OK;
}

// The points where a triangle's edges cross the section's plane: two, or none.
static bool cut_triangle(const Section *section, const Vec3 corners[3], Vec3 ends[2]) {
  const int normal = 3 - section->across - section->up;
  int count = 0;
  for (int a = 0; a < 3; a++) {
    const Vec3 from = corners[a], to = corners[(a + 1) % 3];
    const double start = from.at[normal] - section->lower.at[normal];
    const double end = to.at[normal] - section->lower.at[normal];
    if ((start > 0) != (end > 0) && count < 2)
      ends[count++] = vec3_add_scaled(from, start / (start - end), vec3_sub(to, from));
  }
  return count == 2;
}

bool section_trace(const Mesh *mesh, const Section *section, int facet, double line[4]) {
  static const double UNSEEN = 1e-6;  // as a share of the section
  int vertices[3];
  mesh_facet_vertices(mesh, facet, vertices);
  Vec3 corners[3] = {{{0}}};
  for (int a = 0; a < mesh->dim; a++) corners[a] = mesh->vertices[vertices[a]];
  Vec3 ends[2] = {corners[0], corners[1]};
  if (mesh->dim == 3 && !cut_triangle(section, corners, ends)) return false;
  for (int end = 0; end < 2; end++) {
    const Vec3 offset = vec3_sub(ends[end], section->lower);
    line[2 * end] = offset.at[section->across] / section->width;
    line[2 * end + 1] = offset.at[section->up] / section->height;
  }
  for (int k = 0; k < 2; k++)
    if (fmax(line[k], line[k + 2]) < -UNSEEN || fmin(line[k], line[k + 2]) > 1 + UNSEEN)
      return false;
  return mesh->dim == 2 || hypot(line[2] - line[0], line[3] - line[1]) > UNSEEN;
}
