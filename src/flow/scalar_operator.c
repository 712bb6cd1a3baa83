#include "flow/scalar_operator.h"

#include "base/object.h"
#include "linalg/array.h"

void scalar_form_apply(const ScalarForm *form, const double *values, double *product) {
  scalar_transport_apply(&form->transport, values, NULL, product);
  if (form->boundary) sparse_multiply_add(form->boundary, 1, values, product);
  jumps_add_scalar(form->jumps, NULL, values, product);
  scalar_fold(form->transport.space, product);
}

Status free_nodes_make(void *owner, const ScalarSpace *space, const bool *is_fixed,
                       FreeNodes *nodes) {
  const Numbering *dofs = space->dofs;
  const Mesh *mesh = dofs->mesh;
  *nodes = (FreeNodes){ARRAY(owner, double, space->size), ARRAY(owner, double, space->size),
                       ARRAY(owner, bool, mesh->cell_count), ARRAY(owner, bool, mesh->facet_count)};
  TRY(object_status(owner));
  for (int node = 0; node < space->size; node++) {
    nodes->indicator[node] = !is_fixed[node];
    nodes->dips[node] = -is_fixed[node];
  }
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    for (int k = 0; k < dofs->nodes_per_cell; k++)
      nodes->cells[cell] |= is_fixed[numbering_cell_nodes(dofs, cell)[k]];
    for (int k = 0; k <= mesh->dim; k++)
      nodes->facets[mesh->cell_facets[cell][k]] |= nodes->cells[cell];
  }
  return STATUS_OK;
}

// Inside the mesh, a constant has no terms but its mass. So only the dips need cells and facets.
void scalar_form_apply_to_free(const ScalarForm *form, const FreeNodes *nodes, double *product) {
  const ScalarSpace *space = form->transport.space;
  array_combine(space->size, form->transport.inertia, space->integrals, 0, space->integrals,
                product);
  scalar_transport_add_on(&form->transport, nodes->cells, nodes->dips, product);
  if (form->boundary) sparse_multiply_add(form->boundary, 1, nodes->indicator, product);
  jumps_add_scalar(form->jumps, nodes->facets, nodes->dips, product);
  scalar_fold(space, product);
}

void scalar_operator_apply(const ScalarOperator *op, const double *values, double *product) {
  const size_t size = op->space->size;
  for (int i = 0; i < op->count; i++) {
    scalar_form_apply(&op->forms[i], values + i * size, product + i * size);
    for (int j = 0; j < op->count; j++)
      if (op->slopes[i * op->count + j])
        sparse_multiply_add(op->slopes[i * op->count + j], 1, values + j * size,
                            product + i * size);
  }
}

bool scalar_operator_has_jumps(const ScalarOperator *op) {
  for (int i = 0; i < op->count; i++)
    if (jumps_are_active(op->forms[i].jumps)) return true;
  return false;
}
