#include "mesh/edit.h"

#include "base/list.h"
#include "base/object.h"

// A source whose labels may still grow. It has one name to spare, after the mesh's own.
typedef struct {
  const Mesh *mesh;
  List labels;
  const char **names;
  int spare_name;
} Draft;

static Status add_label(Draft *draft, int facet, int name) {
  FacetLabel *label = list_extend(&draft->labels, 1);
  if (!label) return STATUS_NO_MEMORY;
  mesh_facet_vertices(draft->mesh, facet, label->vertices);
  label->name = name;
  return STATUS_OK;
}

// Starts with the mesh's labels, but for those of the facets marked in `unnamed` (if given).
static Status start_draft(const Mesh *mesh, const bool *unnamed, void *owner, Draft *draft) {
  const int count = mesh->boundary_count + mesh->interface_count;
  *draft = (Draft){mesh, LIST(owner, FacetLabel), ARRAY(owner, const char *, count + 1), count};
  TRY(object_status(owner));
  for (int name = 0; name < count; name++) {
    const FacetGroup *group = name < mesh->boundary_count
                                  ? &mesh->boundaries[name]
                                  : &mesh->interfaces[name - mesh->boundary_count];
    draft->names[name] = group->name;
    for (int i = 0; i < group->count; i++)
      if (!unnamed || !unnamed[group->facets[i]]) TRY(add_label(draft, group->facets[i], name));
  }
  return STATUS_OK;
}

static MeshSource source_of(const Draft *draft) {
  return (MeshSource){.dim = draft->mesh->dim,
                      .vertex_count = draft->mesh->vertex_count,
                      .cell_count = draft->mesh->cell_count,
                      .label_count = (int)draft->labels.count,
                      .name_count = draft->spare_name + (draft->names[draft->spare_name] != NULL),
                      .vertices = draft->mesh->vertices,
                      .cells = draft->mesh->cells,
                      .labels = draft->labels.items,
                      .names = draft->names};
}

// The source of `mesh`, with the facets marked in `renamed` called `name` alone.
static Status rename_facets(const Mesh *mesh, const bool *renamed, const char *name, void *owner,
                            MeshSource *source) {
  Draft draft;
  TRY(start_draft(mesh, renamed, owner, &draft));
  draft.names[draft.spare_name] = name;
  for (int facet = 0; renamed && facet < mesh->facet_count; facet++)
    if (renamed[facet]) TRY(add_label(&draft, facet, draft.spare_name));
  *source = source_of(&draft);
  return STATUS_OK;
}

Status mesh_as_source(const Mesh *mesh, void *owner, MeshSource *source) {
  return rename_facets(mesh, NULL, NULL, owner, source);
}

Status mesh_carve(const Mesh *mesh, const bool *removed, const char *name, Mesh **result) {
  SCRATCH(scratch);
  bool *bared = ARRAY(scratch, bool, mesh->facet_count);
  Cell *kept = ARRAY(scratch, Cell, mesh->cell_count);
  TRY(object_status(scratch));
  for (int facet = mesh->boundary_facet_count; facet < mesh->facet_count; facet++)
    bared[facet] = removed[mesh->facets[facet].cells[0]] != removed[mesh->facets[facet].cells[1]];
  MeshSource source;
  TRY(rename_facets(mesh, bared, name, scratch, &source));
  source.cells = kept;
  source.cell_count = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    if (!removed[cell]) kept[source.cell_count++] = mesh->cells[cell];
  return mesh_create(&source, result);
}

Status mesh_tag(const Mesh *mesh, const bool *chosen, const char *name, Mesh **result) {
  SCRATCH(scratch);
  bool *renamed = ARRAY(scratch, bool, mesh->facet_count);
  TRY(object_status(scratch));
  for (int facet = 0; facet < mesh->boundary_facet_count; facet++) renamed[facet] = chosen[facet];
  MeshSource source;
  TRY(rename_facets(mesh, renamed, name, scratch, &source));
  return mesh_create(&source, result);
}

Status mesh_move(const Mesh *mesh, const Vec3 *vertices, Mesh **result) {
  SCRATCH(scratch);
  MeshSource source;
  TRY(mesh_as_source(mesh, scratch, &source));
  source.vertices = vertices;
  return mesh_create(&source, result);
}
