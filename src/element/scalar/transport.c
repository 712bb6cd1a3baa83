// The wind changes at every step, and assembling a matrix would cost more than the few products
// that a step needs. So the terms are applied cell by cell, several cells at a time.
#include "base/object.h"
#include "base/threads.h"
#include "element/scalar/forms.h"

Status carrier_create(const Space *velocities, Carrier **result) {
  OWNED Carrier *carrier = NULL;
  TRY(velocities->element->kernel->create(velocities, &carrier));
  if (!object_hold(carrier, velocities)) return STATUS_NO_MEMORY;
  carrier->weight = 1;
  carrier->only_carries = true;
  *result = object_retain(carrier);
  return STATUS_OK;
}

void carrier_set_wind(Carrier *carrier, const double *wind) {
  carrier->velocity = wind;
  batches_visit(carrier->batches, carrier->space->element->kernel->set_wind, carrier);
}

// terms = (inertia · mass + diffusion) c, on cells with that many nodes.
KERNEL void multiply_symmetric(const ScalarTransport *transport, int batch, int nodes,
                               const Lanes *restrict c, Lanes *restrict terms) {
  const ScalarSpace *space = transport->space;
  const int size = nodes * (nodes + 1) / 2;
  const Lanes *mass = scalar_masses_of(space, batch);
  const Lanes *diffusion = transport->diffusion ? transport->diffusion + (long)batch * size : NULL;
  const Lanes scale = transport->inertia * space->mass_scales[batch];
#pragma GCC unroll 10
  for (int a = 0; a < nodes; a++) {
    terms[a] = (Lanes){0};
#pragma GCC unroll 10
    for (int b = 0; b <= a; b++) {
      Lanes entry = scale * *mass++;
      if (diffusion) entry += *diffusion++;
      terms[a] += entry * c[b];
      if (b < a) terms[b] += entry * c[a];
    }
  }
}

KERNEL void find_terms(const ScalarTransport *transport, int batch, const Lanes *c, Lanes *terms) {
  switch (transport->space->batches->width) {
    case 3: multiply_symmetric(transport, batch, 3, c, terms); break;
    case 4: multiply_symmetric(transport, batch, 4, c, terms); break;
    case 6: multiply_symmetric(transport, batch, 6, c, terms); break;
    default: multiply_symmetric(transport, batch, CELL_NODES_MAX, c, terms);
  }
  const Carrier *carrier = transport->carrier;
  if (carrier) carrier->space->element->kernel->carry(carrier, batch, c, terms);
}

typedef struct {
  const ScalarTransport *transport;
  const double *values;
} Product;

VECTORISED static void multiply_batch(const void *context, int batch) {
  const Product *product = context;
  const Batches *batches = product->transport->space->batches;
  const long first = (long)batch * batches->width;
  Lanes c[CELL_NODES_MAX];
  for (int a = 0; a < batches->width; a++)
    c[a] = LANES_GATHER(product->values, batches->dofs[first + a]);
  find_terms(product->transport, batch, c, batches->terms + first);
}

void scalar_transport_apply(const ScalarTransport *transport, const double *values,
                            const double *load, double *sum) {
  batches_visit(transport->space->batches, multiply_batch, &(Product){transport, values});
  batches_sum_terms(transport->space->batches, load, sum);
}

void scalar_transport_add_on(const ScalarTransport *transport, const bool *is_chosen,
                             const double *values, double *sum) {
  const Batches *batches = transport->space->batches;
  for (int batch = 0; batch < batches->count; batch++) {
    const int *cells = batches->cells[batch];
    bool is_wanted = false;
    for (int lane = 0; lane < LANES; lane++) is_wanted |= is_chosen[cells[lane]];
    if (!is_wanted) continue;
    multiply_batch(&(Product){transport, values}, batch);
    for (long at = (long)batch * batches->width; at < (batch + 1L) * batches->width; at++)
      for (int lane = 0; lane < LANES && !batch_repeats(cells, lane); lane++)
        sum[batches->dofs[at][lane]] += batches->terms[at][lane];
  }
}

// Column b of a cell's matrix is the product with its polynomial b.
VECTORISED static void add_batch(const ScalarTransport *transport, int batch, double *values) {
  const int nodes = transport->space->batches->width;
  const int *cells = transport->space->batches->cells[batch];
  for (int b = 0; b < nodes; b++) {
    Lanes unit[CELL_NODES_MAX] = {{0}}, column[CELL_NODES_MAX];
    unit[b] += 1;
    find_terms(transport, batch, unit, column);
    for (int lane = 0; lane < LANES && !batch_repeats(cells, lane); lane++) {
      const int *places = transport->space->places + (long)cells[lane] * nodes * nodes;
      for (int a = 0; a < nodes; a++) values[places[a * nodes + b]] += column[a][lane];
    }
  }
}

void scalar_transport_assemble(const ScalarTransport *transport, Sparse *matrix) {
  for (int batch = 0; batch < transport->space->batches->count; batch++)
    add_batch(transport, batch, matrix->values);
}
