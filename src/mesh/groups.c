// Turns a source's facet labels into the mesh's boundaries and interfaces, in order of name.
#include <stdlib.h>
#include <string.h>

#include "base/object.h"
#include "mesh/topology.h"

typedef struct {
  const char *name;
  int facet;
  bool interior;
} Member;

static int compare_groups(const Member *a, const Member *b) {
  if (a->interior != b->interior) return a->interior - b->interior;
  return a->name == b->name ? 0 : strcmp(a->name, b->name);
}

static int compare_members(const void *left, const void *right) {
  const Member *a = left, *b = right;
  const int order = compare_groups(a, b);
  return order ? order : a->facet - b->facet;
}

// Sets `facet` to the one that a label means, or -1.
static Status find_labelled(const FacetIndex *index, const MeshSource *source,
                            const int *renumbered, const FacetLabel *label, int *facet) {
  if (label->name < 0 || label->name >= source->name_count)
    return FAIL(STATUS_INVALID, "a facet has name %d of %d", label->name + 1, source->name_count);
  int vertices[3] = {0};
  for (int k = 0; k < source->dim; k++) {
    if (label->vertices[k] < 0 || label->vertices[k] >= source->vertex_count)
      return FAIL(STATUS_INVALID, "a facet of '%s' has a vertex that does not exist",
                  source->names[label->name]);
    vertices[k] = renumbered[label->vertices[k]];
  }
  *facet = topology_find_facet(index, vertices);
  return STATUS_OK;
}

static Status store_groups(Mesh *mesh, const Member *members, int count) {
  int group_count = 0;
  for (int i = 0; i < count; i++)
    group_count += i == 0 || compare_groups(&members[i - 1], &members[i]) != 0;
  FacetGroup *groups = ARRAY(mesh, FacetGroup, group_count);
  int *facets = ARRAY(mesh, int, count);
  TRY(object_status(mesh));
  for (int i = 0, last = -1; i < count; i++) {
    if (i == 0 || compare_groups(&members[i - 1], &members[i]) != 0) {
      groups[++last] = (FacetGroup){object_string(mesh, members[i].name), 0, facets + i};
      mesh->boundary_count += !members[i].interior;
    } else if (members[i - 1].facet == members[i].facet) {
      continue;
    }
    groups[last].facets[groups[last].count++] = members[i].facet;
  }
  mesh->boundaries = groups;
  mesh->interfaces = groups + mesh->boundary_count;
  mesh->interface_count = group_count - mesh->boundary_count;
  return object_status(mesh);
}

Status topology_name_facets(Mesh *mesh, const FacetIndex *index, const MeshSource *source,
                            const int *renumbered) {
  SCRATCH(scratch);
  Member *members = ARRAY(scratch, Member, source->label_count + mesh->boundary_facet_count);
  bool *named = ARRAY(scratch, bool, mesh->facet_count);
  TRY(object_status(scratch));
  int count = 0;
  for (int i = 0; i < source->label_count; i++) {
    const FacetLabel *label = &source->labels[i];
    int facet;
    TRY(find_labelled(index, source, renumbered, label, &facet));
    if (facet < 0) continue;
    members[count++] =
        (Member){source->names[label->name], facet, facet >= mesh->boundary_facet_count};
    named[facet] = true;
  }
  for (int facet = 0; facet < mesh->boundary_facet_count; facet++)
    if (!named[facet]) members[count++] = (Member){MESH_UNTAGGED, facet, false};
  qsort(members, (size_t)count, sizeof(Member), compare_members);
  return store_groups(mesh, members, count);
}

const FacetGroup *mesh_find_boundary(const Mesh *mesh, const char *name) {
  for (int i = 0; i < mesh->boundary_count; i++)
    if (strcmp(mesh->boundaries[i].name, name) == 0) return &mesh->boundaries[i];
  return NULL;
}
