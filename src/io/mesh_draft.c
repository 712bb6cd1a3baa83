// Collecting a file's vertices, elements and names.
#include "io/mesh_draft.h"

#include <stdio.h>
#include <string.h>

#include "base/object.h"
#include "base/report.h"

MeshDraft *draft_create(const char *bytes, size_t size) {
  MeshDraft *draft = OBJECT(MeshDraft);
  if (!draft) return NULL;
  draft->in = scan_start(bytes, size);
  draft->vertices = LIST(draft, Vec3);
  draft->names = LIST(draft, const char *);
  for (int dim = 0; dim <= 3; dim++) {
    draft->simplices[dim] = LIST(draft, Cell);
    draft->labels[dim] = LIST(draft, FacetLabel);
    draft->groups[dim] = MAP(draft);
  }
  return draft;
}

// Does nothing once the reading has failed.
static void append(MeshDraft *draft, List *list, const void *item) {
  if (!scan_ok(&draft->in) || !scan_adopt(&draft->in, cancel_check())) return;
  if (list->count >= 4 * (size_t)MESH_MAX_CELLS) {
    scan_fail(&draft->in, "the limit is %d million cells; use a coarser mesh",
              MESH_MAX_CELLS / 1000000);
    return;
  }
  void *place = list_extend(list, 1);
  if (place) memcpy(place, item, list->item_size);
  scan_adopt(&draft->in, object_status(draft));
}

void draft_read_vertex(MeshDraft *draft, int dim, int width) {
  Vec3 vertex = {{0}};
  for (int i = 0; i < dim; i++) {
    vertex.at[i] = scan_real(&draft->in, width, "a coordinate");
    if (!isfinite(vertex.at[i]))
      scan_fail(&draft->in, "a coordinate is not finite; correct the file, or export it again");
  }
  append(draft, &draft->vertices, &vertex);
}

int draft_vertex_index(MeshDraft *draft, int64_t number, int first) {
  const int64_t last = (int64_t)draft->vertices.count + first - 1;
  if (number >= first && number <= last) return (int)(number - first);
  scan_fail(&draft->in,
            "an element uses vertex %lld, but the vertices are %d to %lld; correct the file, or "
            "export it again",
            (long long)number, first, (long long)last);
  return 0;
}

void draft_add_element(MeshDraft *draft, const Element *element) {
  const Shape shape = element->shape;
  if (draft->counts[shape]++ == 0) draft->first_places[shape] = draft->in.mark;
  if (shape != SHAPE_TRIANGLE && shape != SHAPE_TETRAHEDRON) return;
  draft->high_order |= element->node_count > (int)shape + 1;
  append(draft, &draft->simplices[shape], &element->corners);
}

// The group with that tag, which is made if it is new; or -1 after a failure.
static int find_group(MeshDraft *draft, int dim, int64_t tag) {
  int group = map_get(&draft->groups[dim], (uint64_t)tag);
  if (group < 0 && scan_ok(&draft->in)) {
    char digits[24];
    snprintf(digits, sizeof digits, "%lld", (long long)tag);
    const char *name = object_string(draft, digits);
    group = (int)draft->names.count;
    append(draft, &draft->names, &name);
    scan_adopt(&draft->in, map_put(&draft->groups[dim], (uint64_t)tag, group));
  }
  return scan_ok(&draft->in) ? group : -1;
}

void draft_label(MeshDraft *draft, const Element *element, int64_t tag) {
  if (element->shape != SHAPE_LINE && element->shape != SHAPE_TRIANGLE) return;
  FacetLabel label = {.name = find_group(draft, (int)element->shape, tag)};
  memcpy(label.vertices, element->corners.vertices, sizeof label.vertices);
  append(draft, &draft->labels[element->shape], &label);
}

void draft_name_group(MeshDraft *draft, int dim, int64_t tag, Span name) {
  if (name.size == 0 || *name.start == '\0') return;
  const int group = find_group(draft, dim, tag);
  if (group < 0) return;
  char *copy = ARRAY(draft, char, name.size + 1);
  if (copy) ((const char **)draft->names.items)[group] = memcpy(copy, name.start, name.size);
  scan_adopt(&draft->in, object_status(draft));
}

void draft_read_rows(MeshDraft *draft, int count, Shape shape, int node_count) {
  Scanner *in = &draft->in;
  for (int row = 0; row < count && scan_ok(in); row++) {
    Element element = {.shape = shape, .node_count = node_count};
    for (int k = 0; k < node_count; k++) {
      const int vertex = draft_vertex_index(draft, scan_integer(in, 4, "a vertex number"), 1);
      if (k < 4) element.corners.vertices[k] = vertex;
    }
    draft_add_element(draft, &element);
    draft_label(draft, &element, scan_integer(in, 4, "an element's label"));
  }
}
