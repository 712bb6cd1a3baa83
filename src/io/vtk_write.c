#include "io/vtk_write.h"

#include <string.h>

#include "base/file.h"
#include "base/object.h"
#include "io/vtk_stream.h"
#include "mesh/geometry.h"

size_t vtk_place_count(const Mesh *mesh, VtkPlace place) {
  if (place == VTK_ON_VERTICES) return (size_t)mesh->vertex_count;
  return (size_t)mesh->cell_count * (size_t)(place == VTK_ON_CORNERS ? mesh->dim + 1 : 1);
}

static int vertex_of_corner(const Mesh *mesh, size_t corner) {
  const size_t corners = (size_t)mesh->dim + 1;
  return mesh->cells[corner / corners].vertices[corner % corners];
}

static Vec3 position(const Mesh *mesh, VtkPlace place, size_t index) {
  if (place == VTK_ON_CELLS) return cell_centroid(mesh, (int)index);
  return mesh->vertices[place == VTK_ON_CORNERS ? (size_t)vertex_of_corner(mesh, index) : index];
}

static Status check_array(const VtkContents *contents, const VtkArray *array, const char *path) {
  const Mesh *mesh = contents->mesh;
  TRY(vtk_check_name("", array->name, path));
  if (array->width < 1 || array->width > VTK_MOST_COMPONENTS ||
      (array->place == VTK_ON_CORNERS && !contents->discontinuous))
    return FAIL(STATUS_INVALID, "cannot write '%s': '%s' does not fit the file", path, array->name);
  const size_t width = (size_t)array->width, count = vtk_place_count(mesh, array->place) * width;
  for (size_t i = 0; i < count; i++)
    if (!isfinite(array->values[i]))
      return FAIL(STATUS_INVALID,
                  "cannot write '%s': '%s' is not finite at %s, t = %g; correct it or leave it out",
                  path, array->name,
                  vec3_text(position(mesh, array->place, i / width), mesh->dim).text,
                  contents->time);
  return STATUS_OK;
}

static VtkPlace point_place(const VtkContents *contents) {
  return contents->discontinuous ? VTK_ON_CORNERS : VTK_ON_VERTICES;
}

static void put_grid(VtkStream out, const VtkContents *contents) {
  const Mesh *mesh = contents->mesh;
  const size_t point_count = vtk_place_count(mesh, point_place(contents));
  fprintf(out.file, "POINTS %zu double\n", point_count);
  for (size_t i = 0; i < point_count; i++)
    vtk_put_reals(out, position(mesh, point_place(contents), i).at, 3);
  vtk_end_array(out);
  fprintf(out.file, "CELLS %d %d\n", mesh->cell_count, mesh->cell_count * (mesh->dim + 2));
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    const int first = cell * (mesh->dim + 1), own[4] = {first, first + 1, first + 2, first + 3};
    vtk_put_simplex(out, mesh->dim, contents->discontinuous ? own : mesh->cells[cell].vertices);
  }
  vtk_end_array(out);
  fprintf(out.file, "CELL_TYPES %d\n", mesh->cell_count);
  vtk_put_repeated(out, vtk_simplex_type(mesh->dim), mesh->cell_count);
  vtk_end_array(out);
}

static int padded_width(const VtkArray *array) {
  return array->width == 2 ? 3 : array->width;
}

// `place` is that of the file's tuples: a vertex's value is repeated at each corner that it is.
static void put_values(VtkStream out, const Mesh *mesh, const VtkArray *array, VtkPlace place) {
  const size_t count = vtk_place_count(mesh, place), width = (size_t)array->width;
  for (size_t i = 0; i < count; i++) {
    const size_t from = array->place == place ? i : (size_t)vertex_of_corner(mesh, i);
    double tuple[VTK_MOST_COMPONENTS] = {0};
    memcpy(tuple, array->values + from * width, width * sizeof *tuple);
    vtk_put_reals(out, tuple, padded_width(array));
  }
  vtk_end_array(out);
}

static bool belongs(const VtkArray *array, VtkPlace place) {
  return (array->place == VTK_ON_CELLS) == (place == VTK_ON_CELLS);
}

// The first array of the points is their VECTORS, and the first of the cells their SCALARS, if it
// has that width. The rest go in a FIELD, since VTK skips a second SCALARS unless told otherwise.
static void put_arrays(VtkStream out, const VtkContents *contents, VtkPlace place) {
  const bool on_cells = place == VTK_ON_CELLS;
  const size_t tuples = vtk_place_count(contents->mesh, place);
  int left = 0;
  for (int i = 0; i < contents->array_count; i++) left += belongs(&contents->arrays[i], place);
  if (left) fprintf(out.file, "%s %zu\n", on_cells ? "CELL_DATA" : "POINT_DATA", tuples);
  bool first = true, in_field = false;
  for (int i = 0; i < contents->array_count; i++) {
    const VtkArray *array = &contents->arrays[i];
    if (!belongs(array, place)) continue;
    const VtkName name = vtk_encode_name("", array->name);
    if (first && padded_width(array) == (on_cells ? 1 : 3)) {
      fprintf(out.file,
              on_cells ? "SCALARS %s double 1\nLOOKUP_TABLE default\n" : "VECTORS %s double\n",
              name.text);
    } else {
      if (!in_field) fprintf(out.file, "FIELD FieldData %d\n", left);
      in_field = true;
      fprintf(out.file, "%s %d %zu double\n", name.text, padded_width(array), tuples);
    }
    put_values(out, contents->mesh, array, place);
    first = false;
    left--;
  }
}

Status vtk_write(const VtkContents *contents, const char *path) {
  for (int i = 0; i < contents->array_count; i++)
    TRY(check_array(contents, &contents->arrays[i], path));
  OWNED OutputFile *file = NULL;
  TRY(output_open(path, &file));
  const VtkStream out = {file->stream, contents->binary};
  vtk_put_header(out, "egflow solution");
  put_grid(out, contents);
  fputs("FIELD FieldData 1\nTIME 1 1 double\n", out.file);
  vtk_put_reals(out, &contents->time, 1);
  vtk_end_array(out);
  put_arrays(out, contents, point_place(contents));
  put_arrays(out, contents, VTK_ON_CELLS);
  return output_commit(file);
}
