// Where each degree of freedom sits in a velocity vector.
//
// A velocity is `extended_size` numbers: the continuous part u^C by node and component, then the
// enrichment c_T by cell (if the element has one), then the flux correction δ_e by boundary facet.
// The δ_e are data and never unknown. With them in the vector, the velocity U is a linear map of
// it, and div U = 0 reads B x = 0. The pressure is one number for each cell.
#pragma once

#include "base/mat3.h"
#include "fem/nodes.h"
#include "fem/quadrature.h"

enum { FACET_POINTS_MAX = 16 };  // of the facet rule

typedef struct {
  const Mesh *mesh;
  const Nodes *nodes;
  const Quadrature *facet_rule;  // for the forms' integrals over facets
  int order;                     // of u^C; this and the next four are those of the nodes
  int node_count;
  int nodes_per_cell, nodes_per_facet;
  const Vec3 *positions;
  int nodal_size;     // of u^C
  int size;           // with the c_T
  int extended_size;  // with the δ_e
} Numbering;

// The numbering borrows the mesh, and its nodes belong to the object `owner`.
Status numbering_make(void *owner, const Mesh *mesh, int order, bool enriched,
                      Numbering *numbering);

static inline const int *numbering_cell_nodes(const Numbering *numbering, int cell) {
  return nodes_of_cell(numbering->nodes, cell);
}

// Lists the entries that `unknowns`, which is by node, has for a cell's nodes. Gives their number.
static inline int numbering_cell_unknowns(const Numbering *numbering, const int *unknowns, int cell,
                                          int *list) {
  for (int k = 0; k < numbering->nodes_per_cell; k++)
    list[k] = unknowns[numbering_cell_nodes(numbering, cell)[k]];
  return numbering->nodes_per_cell;
}

// A facet's nodes, in the order of fem/lagrange.h for the corners of mesh_facet_vertices.
// On a periodic seam the second side has nodes of its own, which are given in the same order.
void numbering_facet_nodes_on(const Numbering *numbering, int facet, int side,
                              int nodes[FACET_NODES_MAX]);

static inline void numbering_facet_nodes(const Numbering *numbering, int facet,
                                         int nodes[FACET_NODES_MAX]) {
  numbering_facet_nodes_on(numbering, facet, 0, nodes);
}

// ∫_e N n for the Lagrange polynomial N of each of the facet's nodes.
void facet_node_areas(const Numbering *numbering, int facet, Vec3 areas[FACET_NODES_MAX]);

static inline bool numbering_is_enriched(const Numbering *numbering) {
  return numbering->size > numbering->nodal_size;
}

// The places of c_T and of δ_e.
static inline int numbering_cell_dof(const Numbering *numbering, int cell) {
  return numbering->nodal_size + cell;
}

static inline int numbering_facet_dof(const Numbering *numbering, int boundary_facet) {
  return numbering->size + boundary_facet;
}

// u^C at a node.
static inline Vec3 nodal_value(const Numbering *numbering, const double *velocity, int node) {
  const int dim = numbering->mesh->dim;
  const double *at = velocity + node * dim;
  return (Vec3){{at[0], at[1], dim == 3 ? at[2] : 0}};
}

// u^C at a point of a cell, and its gradient unless that is NULL.
Vec3 continuous_at(const Numbering *numbering, const double *velocity, int cell, const double at[4],
                   Mat3 *gradient);

// The greatest |u^C| at a node.
double nodal_speed(const Numbering *numbering, const double *velocity);
