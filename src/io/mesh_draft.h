// What a reader has found so far. A reader only reports vertices, elements and names; the draft
// decides which elements are the cells, and whether they make a mesh that the schemes can use.
// Failures go to the draft's scanner.
#pragma once

#include "base/list.h"
#include "base/map.h"
#include "io/scanner.h"
#include "mesh/mesh.h"

// A simplex's value is its dimension.
typedef enum {
  SHAPE_POINT,
  SHAPE_LINE,
  SHAPE_TRIANGLE,
  SHAPE_TETRAHEDRON,
  SHAPE_QUADRILATERAL,
  SHAPE_POLYGON,
  SHAPE_POLYHEDRON,
  SHAPE_PYRAMID,
  SHAPE_PRISM,
  SHAPE_HEXAHEDRON,
  SHAPE_COUNT,
} Shape;

typedef struct {
  Shape shape;
  int node_count;  // more than a simplex's corners if its order is above one
  Cell corners;    // indices of the draft's vertices; only a simplex needs them
} Element;

// An object.
typedef struct {
  Scanner in;
  bool repeats_cells;  // the format lists a cell once for each of its groups
  bool has_volumes;    // the file describes a solid, whether or not it has meshed it
  bool high_order;
  List vertices;               // of Vec3
  List simplices[4];           // of Cell, by dimension
  List labels[4];              // of FacetLabel, by dimension
  List names;                  // of strings, by group
  Map groups[4];               // from a tag to its group, by dimension
  size_t counts[SHAPE_COUNT];  // of elements
  const char *first_places[SHAPE_COUNT];
} MeshDraft;

// An empty draft, or NULL. The bytes must outlive it.
MeshDraft *draft_create(const char *bytes, size_t size);

// Reads a vertex's `dim` coordinates, and adds it.
void draft_read_vertex(MeshDraft *draft, int dim, int width);

// The index of the vertex that the file calls `number`, if it calls the first one `first`.
int draft_vertex_index(MeshDraft *draft, int64_t number, int first);

void draft_add_element(MeshDraft *draft, const Element *element);

// Puts an element in the group with that tag. Only those that turn out to be facets matter.
void draft_label(MeshDraft *draft, const Element *element, int64_t tag);

// Names a group, before or after it is used. Until then, its name is its tag.
void draft_name_group(MeshDraft *draft, int dim, int64_t tag, Span name);

// Reads `count` rows of an element's vertex numbers, from 1, and a tag; adds and labels them.
void draft_read_rows(MeshDraft *draft, int count, Shape shape, int node_count);

// Makes the mesh, or says why not. `origin` names the file in warnings.
Status draft_finish(MeshDraft *draft, const char *origin, Mesh **result);
