// New meshes from old. Each keeps the names of the facets that remain.
#pragma once

#include "mesh/mesh.h"

// Without the cells marked in `removed`; the facets laid bare are called `name`.
Status mesh_carve(const Mesh *mesh, const bool *removed, const char *name, Mesh **result);

// With the boundary facets marked in `chosen` called `name`, and nothing else.
Status mesh_tag(const Mesh *mesh, const bool *chosen, const char *name, Mesh **result);

// With the vertices at new places.
Status mesh_move(const Mesh *mesh, const Vec3 *vertices, Mesh **result);

// With every edge halved: 4 triangles, or 8 tetrahedra, for each cell.
Status mesh_refine(const Mesh *mesh, Mesh **result);

// The source that would make `mesh` again, its new arrays belonging to `owner`. The names are the
// boundaries' and then the interfaces'.
Status mesh_as_source(const Mesh *mesh, void *owner, MeshSource *source);
