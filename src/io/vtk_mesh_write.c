// A mesh and its named facets as a legacy VTK file, laid out as vtk_format.h says.
#include "base/file.h"
#include "base/object.h"
#include "io/mesh_file.h"
#include "io/mesh_groups.h"
#include "io/vtk_stream.h"

static void put_cells(VtkStream out, const Mesh *mesh) {
  const int dim = mesh->dim;
  const long cells = mesh->cell_count, facets = mesh_group_facets(mesh);
  fprintf(out.file, "CELLS %ld %ld\n", cells + facets, cells * (dim + 2) + facets * (dim + 1));
  for (int cell = 0; cell < cells; cell++) vtk_put_simplex(out, dim, mesh->cells[cell].vertices);
  for (int i = 0; i < mesh_group_count(mesh); i++) {
    const FacetGroup *group = mesh_group(mesh, i);
    for (int k = 0; k < group->count; k++) {
      int vertices[3];
      mesh_facet_vertices(mesh, group->facets[k], vertices);
      vtk_put_simplex(out, dim - 1, vertices);
    }
  }
  fprintf(out.file, "CELL_TYPES %ld\n", cells + facets);
  vtk_put_repeated(out, vtk_simplex_type(dim), cells);
  vtk_put_repeated(out, vtk_simplex_type(dim - 1), facets);
}

static void put_groups(VtkStream out, const Mesh *mesh) {
  fprintf(out.file, "FIELD FieldData %d\n", mesh_name_count(mesh));
  for (int i = 0; i < mesh_group_count(mesh); i++)
    if (mesh_group_tag(mesh, i) == i + 1)
      fprintf(out.file, "%s 1 1 int\n%d\n",
              vtk_encode_name(VTK_GROUP_PREFIX, mesh_group(mesh, i)->name).text, i + 1);
  fprintf(out.file, "CELL_DATA %ld\nSCALARS " VTK_GROUP_ARRAY " int 1\nLOOKUP_TABLE default\n",
          mesh->cell_count + mesh_group_facets(mesh));
  vtk_put_repeated(out, 0, mesh->cell_count);
  for (int i = 0; i < mesh_group_count(mesh); i++)
    vtk_put_repeated(out, mesh_group_tag(mesh, i), mesh_group(mesh, i)->count);
}

Status mesh_write_vtk(const Mesh *mesh, const char *path) {
  for (int i = 0; i < mesh_group_count(mesh); i++)
    TRY(vtk_check_name(VTK_GROUP_PREFIX, mesh_group(mesh, i)->name, path));
  OWNED OutputFile *file = NULL;
  TRY(output_open(path, &file));
  const VtkStream out = {file->stream, .binary = false};
  vtk_put_header(out, "egflow mesh");
  fprintf(out.file, "POINTS %d double\n", mesh->vertex_count);
  for (int v = 0; v < mesh->vertex_count; v++) vtk_put_reals(out, mesh->vertices[v].at, 3);
  put_cells(out, mesh);
  put_groups(out, mesh);
  return output_commit(file);
}
