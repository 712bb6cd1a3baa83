#include "app/cores.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "base/threads.h"

#define CGROUP_ROOT "/sys/fs/cgroup"

// The number that is word `index` (0 or 1) of a file, or 0 if there is none, as for "max".
static double read_figure(const char *folder, const char *name, int index) {
  char path[2 * PATH_MAX], words[2][32] = {"", ""};
  snprintf(path, sizeof path, "%s/%s", folder, name);
  FILE *file = fopen(path, "re");
  if (!file) return 0;
  const int count = fscanf(file, "%31s %31s", words[0], words[1]);
  fclose(file);
  return index < count ? strtod(words[index], NULL) : 0;
}

static double quota_in_cores(double quota, double period) {
  return quota > 0 && period > 0 ? quota / period : INFINITY;
}

// One group's own quota, under either version of the interface.
static double group_quota(const char *folder) {
  return fmin(quota_in_cores(read_figure(folder, "cpu.max", 0), read_figure(folder, "cpu.max", 1)),
              quota_in_cores(read_figure(folder, "cpu.cfs_quota_us", 0),
                             read_figure(folder, "cpu.cfs_period_us", 0)));
}

// The least quota of a group and those above it. `entry` is "number:controllers:/path".
static double inherited_quota(const char *entry) {
  const char *controllers = strchr(entry, ':');
  const char *path = controllers ? strchr(++controllers, ':') : NULL;
  if (!path) return INFINITY;
  char folder[PATH_MAX];
  snprintf(folder, sizeof folder, CGROUP_ROOT "/%.*s%.*s", (int)(path - controllers), controllers,
           (int)strcspn(path + 1, "\n"), path + 1);
  double least = INFINITY;
  for (; strlen(folder) > strlen(CGROUP_ROOT); *strrchr(folder, '/') = '\0')
    least = fmin(least, group_quota(folder));
  return least;
}

static double process_quota(void) {
  FILE *groups = fopen("/proc/self/cgroup", "re");
  if (!groups) return INFINITY;
  double least = INFINITY;
  char entry[PATH_MAX];
  while (fgets(entry, sizeof entry, groups)) least = fmin(least, inherited_quota(entry));
  fclose(groups);
  return least;
}

// OpenMP's own default already follows the variable and the affinity mask.
int cores_default_threads(void) {
  const char *chosen = getenv("OMP_NUM_THREADS");
  const double quota = chosen && *chosen ? INFINITY : ceil(process_quota());
  return (int)fmin(fmin(threads_count(), quota), THREADS_MAX);
}

int cores_affordable_threads(int wanted) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return wanted;
  return (int)fmin(wanted, fmax(1, (double)limit.rlim_cur / 500e6));
}
