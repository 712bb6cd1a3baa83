// Gmsh's format 4.1, as text. Each group of facets is an entity; so are the cells, with every node.
#include <string.h>

#include "base/file.h"
#include "base/object.h"
#include "io/mesh_file.h"
#include "io/mesh_groups.h"

enum { LONGEST_NAME = 127 };

// The element types of the simplices, by dimension.
static const int SIMPLEX_TYPES[4] = {15, 1, 2, 4};

static Status check_names(const Mesh *mesh, const char *path) {
  for (int i = 0; i < mesh_group_count(mesh); i++) {
    const char *name = mesh_group(mesh, i)->name;
    if (strpbrk(name, "\"\r\n") || strlen(name) > LONGEST_NAME)
      return FAIL(STATUS_INVALID,
                  "cannot write '%s': Gmsh allows no double quote or line break in a name, and %d "
                  "bytes at most; rename the boundary '%s', or write a .vtk file",
                  path, LONGEST_NAME, name);
  }
  return STATUS_OK;
}

static int domain_tag(const Mesh *mesh) {
  return mesh_group_count(mesh) + 1;
}

static void write_names(FILE *stream, const Mesh *mesh) {
  fprintf(stream, "$PhysicalNames\n%d\n", mesh_name_count(mesh) + 1);
  for (int i = 0; i < mesh_group_count(mesh); i++)
    if (mesh_group_tag(mesh, i) == i + 1)
      fprintf(stream, "%d %d \"%s\"\n", mesh->dim - 1, i + 1, mesh_group(mesh, i)->name);
  fprintf(stream, "%d %d \"domain\"\n$EndPhysicalNames\n", mesh->dim, domain_tag(mesh));
}

static void write_point(FILE *stream, Vec3 point, char ending) {
  fprintf(stream, "%.17g %.17g %.17g%c", point.at[0], point.at[1], point.at[2], ending);
}

// The mesh's box serves for every entity.
static void write_entity(FILE *stream, const Mesh *mesh, int tag, int physical_tag) {
  fprintf(stream, "%d ", tag);
  write_point(stream, mesh->lower, ' ');
  write_point(stream, mesh->upper, ' ');
  fprintf(stream, "1 %d 0\n", physical_tag);
}

static void write_entities(FILE *stream, const Mesh *mesh) {
  const int count = mesh_group_count(mesh);
  fprintf(stream, mesh->dim == 2 ? "$Entities\n0 %d 1 0\n" : "$Entities\n0 0 %d 1\n", count);
  for (int i = 0; i < count; i++) write_entity(stream, mesh, i + 1, mesh_group_tag(mesh, i));
  write_entity(stream, mesh, 1, domain_tag(mesh));
  fputs("$EndEntities\n", stream);
}

static void write_nodes(FILE *stream, const Mesh *mesh) {
  const int count = mesh->vertex_count;
  fprintf(stream, "$Nodes\n1 %d 1 %d\n%d 1 0 %d\n", count, count, mesh->dim, count);
  for (int v = 0; v < count; v++) fprintf(stream, "%d\n", v + 1);
  for (int v = 0; v < count; v++) write_point(stream, mesh->vertices[v], '\n');
  fputs("$EndNodes\n", stream);
}

static void write_element(FILE *stream, long tag, const int *vertices, int count) {
  fprintf(stream, "%ld", tag);
  for (int k = 0; k < count; k++) fprintf(stream, " %d", vertices[k] + 1);
  fputc('\n', stream);
}

// The cells come last, but keep their own numbers as tags.
static void write_elements(FILE *stream, const Mesh *mesh) {
  const int dim = mesh->dim;
  const long total = mesh->cell_count + mesh_group_facets(mesh);
  fprintf(stream, "$Elements\n%d %ld 1 %ld\n", mesh_group_count(mesh) + 1, total, total);
  long tag = mesh->cell_count;
  for (int i = 0; i < mesh_group_count(mesh); i++) {
    const FacetGroup *group = mesh_group(mesh, i);
    fprintf(stream, "%d %d %d %d\n", dim - 1, i + 1, SIMPLEX_TYPES[dim - 1], group->count);
    for (int k = 0; k < group->count; k++) {
      int vertices[3];
      mesh_facet_vertices(mesh, group->facets[k], vertices);
      write_element(stream, ++tag, vertices, dim);
    }
  }
  fprintf(stream, "%d 1 %d %d\n", dim, SIMPLEX_TYPES[dim], mesh->cell_count);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    write_element(stream, cell + 1, mesh->cells[cell].vertices, dim + 1);
  fputs("$EndElements\n", stream);
}

Status mesh_write_gmsh(const Mesh *mesh, const char *path) {
  TRY(check_names(mesh, path));
  OWNED OutputFile *file = NULL;
  TRY(output_open(path, &file));
  fputs("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n", file->stream);
  write_names(file->stream, mesh);
  write_entities(file->stream, mesh);
  write_nodes(file->stream, mesh);
  write_elements(file->stream, mesh);
  return output_commit(file);
}
