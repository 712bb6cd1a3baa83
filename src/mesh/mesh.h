// A conforming mesh of triangles or tetrahedra. It is an object, and never changes once made.
#pragma once

#include <stdbool.h>

#include "base/cache.h"
#include "base/status.h"
#include "base/vec3.h"

enum { MESH_MAX_CELLS = 100000000 };

// The boundary of the facets that were given no name.
#define MESH_UNTAGGED "untagged"

// The first dim + 1 entries count.
typedef struct {
  int vertices[4];
} Cell;

// A facet is the side of cells[k] opposite its corner corners[k]. Its normal leaves cells[0].
typedef struct {
  int cells[2];  // cells[1] is -1 on the boundary
  unsigned char corners[2];
} Facet;

// Named facets, in increasing order. Groups may overlap.
typedef struct {
  const char *name;
  int count;
  int *facets;
} FacetGroup;

typedef struct {
  int dim;
  int vertex_count, cell_count;
  int facet_count, boundary_facet_count;  // the boundary facets come first
  Vec3 *vertices;
  Cell *cells;  // positively oriented
  double *volumes;
  Facet *facets;
  int (*cell_facets)[4];  // the facet opposite each corner
  int part_count;         // cells joined through facets form a part
  int *cell_parts;
  int boundary_count, interface_count;
  FacetGroup *boundaries;  // they cover the boundary, and none is empty
  FacetGroup *interfaces;  // named interior facets, which take no condition
  Vec3 lower, upper;       // the bounding box
  Cache *cache;            // for work that depends on the mesh alone, such as orderings
} Mesh;

// Gives the facet with these dim vertices, in any order, the name names[name].
typedef struct {
  int vertices[3];
  int name;
} FacetLabel;

// What a mesh is made from. Cells may have either orientation. Unused vertices, and labels that
// match no facet, are dropped. Equal names make one group.
typedef struct {
  int dim;
  int vertex_count, cell_count, label_count, name_count;
  const Vec3 *vertices;
  const Cell *cells;
  const FacetLabel *labels;
  const char *const *names;
} MeshSource;

// Refuses coordinates that are not finite, indices out of range, and flat or overlapping cells.
Status mesh_create(const MeshSource *source, Mesh **result);

// Refuses a mesh beyond MESH_MAX_CELLS or the free memory, before any of it is made.
Status mesh_check_size(double cell_count);

// The boundary of that name, or NULL.
const FacetGroup *mesh_find_boundary(const Mesh *mesh, const char *name);

// The dim vertices of a facet, ordered so that its normal follows the right-hand rule.
void mesh_facet_vertices(const Mesh *mesh, int facet, int vertices[3]);

// The cell across the facet opposite `corner`, or -1.
static inline int mesh_neighbour(const Mesh *mesh, int cell, int corner) {
  const Facet *facet = &mesh->facets[mesh->cell_facets[cell][corner]];
  return facet->cells[facet->cells[0] == cell];
}
