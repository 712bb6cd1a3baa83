// Nested dissection, by METIS.
#include <metis.h>
#include <signal.h>

#include "base/memory.h"
#include "base/object.h"
#include "base/threads.h"
#include "linalg/graph.h"

// What OpenBLAS calls before a fork: it ends the workers, which start again when needed.
int blas_thread_shutdown_(void) __attribute__((weak));

typedef struct {
  sigset_t mask;
  struct sigaction on_terminate, on_abort;
} Signals;

// METIS takes SIGTERM and SIGABRT for its own errors, with handlers that jump out of whatever they
// interrupt, and it puts the old ones back without their flags. So SIGTERM is made to wait: it is
// blocked in this thread, and the worker threads, which would be given it instead, are ended.
static void hold_signals(Signals *saved) {
  threads_prepare_fork();
  if (blas_thread_shutdown_) blas_thread_shutdown_();
  sigset_t held;
  sigemptyset(&held);
  sigaddset(&held, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &held, &saved->mask);
  sigaction(SIGTERM, NULL, &saved->on_terminate);
  sigaction(SIGABRT, NULL, &saved->on_abort);
}

static void restore_signals(const Signals *saved) {
  sigaction(SIGTERM, &saved->on_terminate, NULL);
  sigaction(SIGABRT, &saved->on_abort, NULL);
  pthread_sigmask(SIG_SETMASK, &saved->mask, NULL);
}

static Status dissect(const Graph *graph, int *nodes) {
  const int64_t edge_count = graph->edges->starts[graph->size];
  idx_t size = graph->size, options[METIS_NOPTIONS];
  SCRATCH(scratch);
  idx_t *starts = ARRAY(scratch, idx_t, size + 1L), *edges = ARRAY(scratch, idx_t, edge_count);
  idx_t *weights = ARRAY(scratch, idx_t, size);
  idx_t *order = ARRAY(scratch, idx_t, size), *inverse = ARRAY(scratch, idx_t, size);
  TRY(object_status(scratch));
  for (int64_t k = 0; k < edge_count; k++) edges[k] = graph->edges->indices[k];
  for (int node = 0; node < size; node++) {
    starts[node + 1] = (idx_t)graph->edges->starts[node + 1];
    weights[node] = graph_weight(graph, node);
  }
  METIS_SetDefaultOptions(options);
  Signals signals;
  hold_signals(&signals);
  const int outcome = METIS_NodeND(&size, starts, edges, weights, options, order, inverse);
  restore_signals(&signals);
  if (outcome == METIS_ERROR_MEMORY)
    return FAIL(STATUS_NO_MEMORY, "out of memory while ordering the matrix; use a coarser mesh");
  if (outcome != METIS_OK) return FAIL(STATUS_INVALID, "METIS failed with code %d", outcome);
  for (int k = 0; k < size; k++) nodes[k] = (int)order[k];
  return STATUS_OK;
}

Status order_by_dissection(const Graph *graph, Order **result) {
  const int64_t edge_count = graph->edges->starts[graph->size];
  if (edge_count > IDX_MAX)
    return FAIL(STATUS_INVALID,
                "the matrix's graph has %.3g edges, and METIS takes %.3g; use a coarser mesh",
                (double)edge_count / 2, (double)IDX_MAX / 2);
  // METIS prints when it runs out of memory, so it is not let try. The bound is CHOLMOD's.
  TRY(memory_require((10.0 * (double)edge_count + 50.0 * graph->size) * sizeof(idx_t),
                     "ordering the matrix", "use a coarser mesh"));
  SCRATCH(scratch);
  int *nodes = ARRAY(scratch, int, graph->size);
  TRY(object_status(scratch));
  for (int k = 0; k < graph->size; k++) nodes[k] = k;
  if (edge_count > 0) TRY(dissect(graph, nodes));
  return order_from_nodes(graph, nodes, result);
}
