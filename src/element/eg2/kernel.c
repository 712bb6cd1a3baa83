// The wind is held on the reference cell, as ω_k = volume(λ) W·∇λ_(k+1) at each point of the rule.
// Then volume · W·∇v^C = ω·∇̂v^C, with the reference gradient that all cells share.
#include "element/eg2/kernel.h"

#include "base/object.h"
#include "base/threads.h"
#include "element/eg2/reconstruction.h"
#include "fem/batches.h"

// The degrees of freedom of a cell that follow u^C's, at most.
#define EXTRAS(dim) ((dim) == 2 ? 3 : 5)

// Some numbers for each batch.
typedef struct {
  int strides[2];  // for a straight batch, and for a curved one
  Lanes *numbers;
} Table;

typedef struct {
  KernelCall call;
  Table winds;  // the wind at each point, and the damping rate s
  // Each flux F_k for each extra degree of freedom, and the map's tangents (at each corner, if the
  // cells are curved).
  Table geometry;
} Room;

typedef struct {
  int dim, nodes;
  bool curved;
  const Reference *reference;
  const int (*dofs)[LANES];
  Lanes *wind, *damping, *fluxes, *tangents;
} Batch;

KERNEL Lanes *numbers_in(const Table *table, const Batches *batches, long index, bool curved) {
  const long first = curved ? batches->straight_count : 0;
  return table->numbers + first * table->strides[0] + (index - first) * table->strides[curved];
}

KERNEL Batch open_batch(const Room *room, int index, int dim, bool curved) {
  Batch batch = {.dim = dim,
                 .nodes = dim == 2 ? 6 : 10,
                 .curved = curved,
                 .reference = reference_for(room->call.space, curved),
                 .dofs = room->call.batches->dofs + (long)index * room->call.batches->width};
  batch.wind = numbers_in(&room->winds, room->call.batches, index, curved);
  batch.damping = batch.wind + batch.reference->point_count * dim;
  batch.fluxes = numbers_in(&room->geometry, room->call.batches, index, curved);
  batch.tangents = batch.fluxes + (dim + 1) * EXTRAS(dim);
  return batch;
}

// The map at a point: its tangents t_k, the normals volume · ∇λ_(k+1), and the volume.
typedef struct {
  Lanes tangents[3][3], normals[3][3], volume, per_volume;
} Frame;

KERNEL void find_frame(const Batch *batch, const double at[4], Frame *frame) {
  const int dim = batch->dim;
  Lanes(*t)[3] = frame->tangents;
  for (int k = 0; k < dim; k++)
    for (int i = 0; i < dim; i++) {
      t[k][i] = batch->tangents[k * dim + i] * (batch->curved ? at[0] : 1);
      for (int a = 1; a <= dim && batch->curved; a++)
        t[k][i] += at[a] * batch->tangents[(a * dim + k) * dim + i];
    }
  for (int k = 0; k < dim; k++)
    for (int i = 0; i < dim; i++) {
      const int l = (k + 1) % 3, m = (k + 2) % 3, j = (i + 1) % 3, n = (i + 2) % 3;
      frame->normals[k][i] = dim == 2 ? t[1 - k][1 - i] * (k == i ? 0.5 : -0.5)
                                      : (t[l][j] * t[m][n] - t[l][n] * t[m][j]) * (1.0 / 6);
    }
  frame->volume = (Lanes){0};
  for (int i = 0; i < dim; i++) frame->volume += t[0][i] * frame->normals[0][i];
  frame->per_volume = 1 / frame->volume;
}

// A velocity on a batch, or a load that is tested with its functions: u^C by node, and v^R by mode.
typedef struct {
  Lanes nodal[LAGRANGE_NODES_MAX][3], modes[MODES_MAX];
} Local;

KERNEL int sample_count(const Batch *batch) {
  return batch->curved ? batch->reference->bubbles.sample_count : batch->dim + 1;
}

// It leaves a straight batch's frame in `frame`.
KERNEL void read_velocity(const Batch *batch, const double *velocity, Frame *frame, Local *u) {
  const int dim = batch->dim;
  for (int j = 0; j < batch->nodes * dim; j++)
    u->nodal[j / dim][j % dim] = LANES_GATHER(velocity, batch->dofs[j]);
  for (int a = 0; a <= dim; a++) u->modes[a] = (Lanes){0};
  for (int e = 0; e < EXTRAS(dim); e++) {
    const Lanes extra = LANES_GATHER(velocity, batch->dofs[batch->nodes * dim + e]);
    for (int a = 0; a <= dim; a++) u->modes[a] += batch->fluxes[a * EXTRAS(dim) + e] * extra;
  }
  for (int m = 0; m < sample_count(batch); m++) {
    if (m == 0 || batch->curved) find_frame(batch, batch->reference->bubbles.samples[m], frame);
    Lanes divergence = {0};
    for (int k = 0; k < dim; k++)
      for (int i = 0; i < dim; i++) {
        Lanes slope = {0};
        for (int n = 0; n < batch->nodes; n++)
          slope += batch->reference->sample_slopes[m][n].at[k] * u->nodal[n][i];
        divergence += frame->normals[k][i] * slope;
      }
    u->modes[dim + 1 + m] = divergence;
  }
}

// The transpose of read_velocity.
KERNEL void write_load(const Batch *batch, Frame *frame, Local *load, Lanes *terms) {
  const int dim = batch->dim;
  for (int m = 0; m < sample_count(batch); m++) {
    if (batch->curved) find_frame(batch, batch->reference->bubbles.samples[m], frame);
    for (int k = 0; k < dim; k++)
      for (int i = 0; i < dim; i++) {
        const Lanes push = frame->normals[k][i] * load->modes[dim + 1 + m];
        for (int n = 0; n < batch->nodes; n++)
          load->nodal[n][i] += batch->reference->sample_slopes[m][n].at[k] * push;
      }
  }
  for (int j = 0; j < batch->nodes * dim; j++) *terms++ = load->nodal[j / dim][j % dim];
  for (int e = 0; e < EXTRAS(dim); e++) {
    terms[e] = (Lanes){0};
    for (int a = 0; a <= dim; a++) terms[e] += batch->fluxes[a * EXTRAS(dim) + e] * load->modes[a];
  }
}

// The field on the reference cell whose Piola image is u^R.
KERNEL void find_remainder(const Batch *batch, const ReferencePoint *at, const Local *u,
                           Lanes r[3]) {
  for (int k = 0; k < batch->dim; k++) r[k] = (Lanes){0};
  for (int m = 0; m <= batch->dim + sample_count(batch); m++)
    for (int k = 0; k < batch->dim; k++) r[k] += at->modes[m].at[k] * u->modes[m];
}

KERNEL void set_batch_wind(const Room *room, int index, int dim, bool curved) {
  const Batch batch = open_batch(room, index, dim, curved);
  Frame frame;
  Local w;
  read_velocity(&batch, room->call.velocity, &frame, &w);
  const double weight = room->call.weight;
  const bool damps = !room->call.only_carries;
  Lanes squares = {0}, volume = {0};
  for (int q = 0; q < batch.reference->point_count; q++) {
    const ReferencePoint *at = &batch.reference->points[q];
    if (curved) find_frame(&batch, at->point.at, &frame);
    Lanes omega[3], first = {0};  // the second is for λ_0
    find_remainder(&batch, at, &w, omega);
    for (int i = 0; i < dim; i++) {
      Lanes value = {0};
      for (int n = 0; n < batch.nodes; n++) value += at->shapes[n] * w.nodal[n][i];
      for (int k = 0; k < dim; k++) omega[k] += frame.normals[k][i] * value;
    }
    for (int k = 0; k < dim; k++) batch.wind[q * dim + k] = weight * at->point.weight * omega[k];
    if (!damps) continue;
    for (int k = 0; k < dim; k++) {
      squares += at->point.weight * frame.per_volume * omega[k] * omega[k];
      first += omega[k];
    }
    squares += at->point.weight * frame.per_volume * first * first;
    volume += at->point.weight * frame.volume;
  }
  for (int lane = 0; lane < LANES && damps; lane++)
    (*batch.damping)[lane] = weight * sqrt(squares[lane] / volume[lane]);
}

KERNEL void convect_point(const Batch *batch, int q, const Frame *frame, const Local *u,
                          Local *load) {
  const ReferencePoint *at = &batch->reference->points[q];
  const int dim = batch->dim;
  Lanes r[3], rates[LAGRANGE_NODES_MAX], tested[3] = {{0}};
  find_remainder(batch, at, u, r);
  for (int n = 0; n < batch->nodes; n++) {  // W·∇ of each node's polynomial
    rates[n] = (Lanes){0};
    for (int k = 0; k < dim; k++) rates[n] += at->slopes[n].at[k] * batch->wind[q * dim + k];
  }
  for (int i = 0; i < dim; i++) {
    Lanes advected = {0}, remainder = {0};
    for (int n = 0; n < batch->nodes; n++) advected += rates[n] * u->nodal[n][i];
    for (int k = 0; k < dim; k++) remainder += r[k] * frame->tangents[k][i];
    const Lanes on_remainder =
        (advected + at->point.weight * *batch->damping * remainder) * frame->per_volume;
    remainder *= frame->per_volume;
    for (int n = 0; n < batch->nodes; n++)
      load->nodal[n][i] += at->shapes[n] * advected - rates[n] * remainder;
    for (int k = 0; k < dim; k++) tested[k] += frame->tangents[k][i] * on_remainder;
  }
  for (int m = 0; m <= dim + sample_count(batch); m++)
    for (int k = 0; k < dim; k++) load->modes[m] += at->modes[m].at[k] * tested[k];
}

KERNEL void convect_batch(const Room *room, int index, int dim, bool curved) {
  const Batch batch = open_batch(room, index, dim, curved);
  Frame frame;
  Local u, load;
  read_velocity(&batch, room->call.velocity, &frame, &u);
  for (int j = 0; j < batch.nodes * dim; j++) load.nodal[j / dim][j % dim] = (Lanes){0};
  for (int m = 0; m <= dim + sample_count(&batch); m++) load.modes[m] = (Lanes){0};
  for (int q = 0; q < batch.reference->point_count; q++) {
    if (curved) find_frame(&batch, batch.reference->points[q].point.at, &frame);
    convect_point(&batch, q, &frame, &u, &load);
  }
  write_load(&batch, &frame, &load,
             room->call.batches->terms + (long)index * room->call.batches->width);
}

// Differences from node 0 make the terms of a constant exactly zero.
KERNEL void carry_batch(const Room *room, int index, int dim, const Lanes *c, Lanes *terms) {
  const Batch batch = open_batch(room, index, dim, index >= room->call.batches->straight_count);
  Lanes rises[LAGRANGE_NODES_MAX], sums[LAGRANGE_NODES_MAX] = {{0}};
  for (int n = 0; n < batch.nodes; n++) rises[n] = c[n] - c[0];
  for (int q = 0; q < batch.reference->point_count; q++) {
    const ReferencePoint *at = &batch.reference->points[q];
    Lanes rate = {0};
    for (int k = 0; k < dim; k++) {
      Lanes slope = {0};
      for (int n = 1; n < batch.nodes; n++) slope += at->slopes[n].at[k] * rises[n];
      rate += batch.wind[q * dim + k] * slope;
    }
    for (int n = 0; n < batch.nodes; n++) sums[n] += at->shapes[n] * rate;
  }
  for (int n = 0; n < batch.nodes; n++) terms[n] += sums[n];
}

// Calls a kernel with constants for the dimension and the kind of cell.
#define SPECIALISE(kernel, room, index)                                      \
  do {                                                                       \
    const bool curved = (index) >= (room)->call.batches->straight_count;     \
    if ((room)->call.space->mesh->dim == 2)                                  \
      curved ? kernel(room, index, 2, true) : kernel(room, index, 2, false); \
    else                                                                     \
      curved ? kernel(room, index, 3, true) : kernel(room, index, 3, false); \
  } while (0)

VECTORISED static void visit_for_wind(const void *context, int index) {
  const Room *room = context;
  SPECIALISE(set_batch_wind, room, index);
}

VECTORISED static void visit_to_convect(const void *context, int index) {
  const Room *room = context;
  SPECIALISE(convect_batch, room, index);
}

VECTORISED static void carry(const void *context, int index, const Lanes *c, Lanes *terms) {
  const Room *room = context;
  if (room->call.space->mesh->dim == 2)
    carry_batch(room, index, 2, c, terms);
  else
    carry_batch(room, index, 3, c, terms);
}

static void store_geometry(const void *context, int index) {
  const Room *room = context;
  const int dim = room->call.space->mesh->dim;
  const Batch batch = open_batch(room, index, dim, index >= room->call.batches->straight_count);
  for (int lane = 0; lane < LANES; lane++) {
    Patch patch;
    patch_make(room->call.space, room->call.batches->cells[index][lane], &patch);
    for (int a = 0; a <= dim; a++)
      for (int e = 0; e < EXTRAS(dim); e++)
        batch.fluxes[a * EXTRAS(dim) + e][lane] = patch.modes[a][batch.nodes * dim + e];
    for (int a = 0; a <= (batch.curved ? dim : 0); a++) {
      const CellMap map = patch_map(&patch, (double[4]){a == 0, a == 1, a == 2, a == 3});
      for (int j = 0; j < dim * dim; j++)
        batch.tangents[a * dim * dim + j][lane] = map.tangents[j / dim].at[j % dim];
    }
  }
}

static void allocate_table(Room *room, Table *table) {
  const size_t straight = room->call.batches->straight_count;
  const size_t curved = room->call.batches->count - straight;
  table->numbers = ARRAY(room, Lanes, straight * table->strides[0] + curved * table->strides[1]);
}

static Status create(const Space *space, KernelCall **result) {
  const int dim = space->mesh->dim;
  OWNED Batches *batches = NULL;
  TRY(batches_create(space, space->dofs.nodes_per_cell * dim + EXTRAS(dim), &batches));
  OWNED Room *room = OBJECT(Room);
  if (!room) return STATUS_NO_MEMORY;
  *room = (Room){.call = {.space = space, .batches = object_hold(room, batches)}};
  for (int curved = 0; curved < 2; curved++) {
    room->winds.strides[curved] = reference_for(space, curved)->point_count * dim + 1;
    room->geometry.strides[curved] = (dim + 1) * EXTRAS(dim) + (curved ? dim + 1 : 1) * dim * dim;
  }
  allocate_table(room, &room->winds);
  allocate_table(room, &room->geometry);
  TRY(object_status(room));
  batches_visit(batches, store_geometry, room);
  *result = object_retain(room);
  return STATUS_OK;
}

const ConvectionKernel eg2_kernel = {create, visit_for_wind, NULL, visit_to_convect, carry};
