#include "fem/transport.h"

#include "base/object.h"
#include "fem/batches.h"

struct Transport {
  const Space *space;
  KernelCall *call;
  Convection convection;
  int open_count;
  int *open_facets;
};

Status transport_create(const Space *space, Transport **result) {
  OWNED KernelCall *call = NULL;
  TRY(space->element->kernel->create(space, &call));
  OWNED Transport *transport = OBJECT(Transport);
  if (!transport) return STATUS_NO_MEMORY;
  *transport = (Transport){.space = space,
                           .call = object_hold(transport, call),
                           .open_facets = ARRAY(transport, int, space->mesh->boundary_facet_count)};
  TRY(object_status(transport));
  for (int facet = 0; facet < space->mesh->boundary_facet_count; facet++)
    if (is_open(space_facet_kind(space, facet)))
      transport->open_facets[transport->open_count++] = facet;
  *result = object_retain(transport);
  return STATUS_OK;
}

void transport_set_wind(Transport *transport, const Convection *convection) {
  transport->convection = *convection;
  transport->convection.newton = false;
  if (convection->weight == 0) return;
  transport->call->velocity = convection->wind;
  transport->call->weight = convection->weight;
  batches_visit(transport->call->batches, transport->space->element->kernel->set_wind,
                transport->call);
}

void transport_add(Transport *transport, const double *velocity, double *sum) {
  const Space *space = transport->space;
  if (transport->convection.weight == 0) return;
  const ConvectionKernel *kernel = space->element->kernel;
  const Batches *batches = transport->call->batches;
  transport->call->velocity = velocity;
  if (kernel->prepare) batches_visit(batches, kernel->prepare, transport->call);
  batches_visit(batches, kernel->convect, transport->call);
  batches_sum_terms(batches, sum, sum);
  for (int k = 0; k < transport->open_count; k++) {
    LocalMatrix local;
    space->element->facet_convection(space, &transport->convection, transport->open_facets[k],
                                     &local);
    for (int i = 0; i < local.size; i++)
      for (int j = 0; j < local.size; j++)
        sum[local.dofs[i]] += local.entries[i * local.size + j] * velocity[local.dofs[j]];
  }
}
