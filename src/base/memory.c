#include "base/memory.h"

#include <malloc.h>
#include <math.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { HUGE_PAGE = 2 << 20, ALWAYS_FITS = 16 << 20 };

static atomic_size_t bytes_in_use;
static atomic_long allocations_until_failure = -1;

static bool failure_is_due(void) {
  return allocations_until_failure >= 0 && allocations_until_failure-- == 0;
}

// Large arrays are streamed, and huge pages spare them most page faults and TLB misses.
static void prefer_huge_pages(char *block, size_t bytes) {
  if (bytes < 2 * (size_t)HUGE_PAGE) return;
  const size_t into_page = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
  madvise(block - into_page, bytes + into_page, MADV_HUGEPAGE);
}

static void *record(void *block, double bytes) {
  if (!block) {
    status_describe("out of memory (asked for %.3g MB more)", bytes / 1e6);
    return NULL;
  }
  const size_t size = malloc_usable_size(block);
  bytes_in_use += size;
  prefer_huge_pages(block, size);
  return block;
}

void *memory_allocate(size_t bytes) {
  return record(failure_is_due() ? NULL : malloc(bytes ? bytes : 1), (double)bytes);
}

void *memory_allocate_zeroed(size_t count, size_t size) {
  void *block = failure_is_due() ? NULL : calloc(count ? count : 1, size ? size : 1);
  return record(block, (double)count * (double)size);
}

void *memory_resize(void *block, size_t bytes) {
  const size_t old_size = malloc_usable_size(block);
  void *moved = failure_is_due() ? NULL : realloc(block, bytes ? bytes : 1);
  if (moved) bytes_in_use -= old_size;
  return record(moved, (double)bytes);
}

void memory_free(void *block) {
  bytes_in_use -= malloc_usable_size(block);
  free(block);
}

size_t memory_in_use(void) {
  return bytes_in_use;
}

long memory_fail_after(long count) {
  return atomic_exchange(&allocations_until_failure, count);
}

// The number after `key` at the start of a line of a kernel file, or `otherwise`.
static double kernel_figure(const char *path, const char *key, double otherwise) {
  FILE *file = fopen(path, "re");
  if (!file) return otherwise;
  char line[256], *end = NULL;
  double figure = otherwise;
  while (!end && fgets(line, sizeof line, file)) {
    if (strncmp(line, key, strlen(key)) != 0) continue;
    const double value = strtod(line + strlen(key), &end);
    if (end != line + strlen(key)) figure = value;
  }
  fclose(file);
  return figure;
}

static double process_bytes(const char *key) {
  return 1024 * kernel_figure("/proc/self/status", key, 0);
}

double memory_peak(void) {
  return process_bytes("VmHWM:");
}

static double memory_available(void) {
  const double machine = 1024 * kernel_figure("/proc/meminfo", "MemAvailable:", INFINITY);
  const double group =
      fmin(kernel_figure("/sys/fs/cgroup/memory.max", "", INFINITY),
           kernel_figure("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", INFINITY));
  double available = fmin(machine, group - process_bytes("VmRSS:"));
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    available = fmin(available, (double)limit.rlim_cur - process_bytes("VmSize:"));
  return fmax(available, 0);
}

Status memory_require(double bytes, const char *what, const char *remedy) {
  if (bytes < ALWAYS_FITS) return STATUS_OK;
  const double available = memory_available();
  if (bytes <= available) return STATUS_OK;
  return FAIL(STATUS_NO_MEMORY, "%s needs about %.3g GB of memory, and %.3g GB is free; %s", what,
              bytes / 1e9, available / 1e9, remedy);
}
