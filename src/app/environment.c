// Defaults for two settings that the thread pools read from the environment as they are loaded,
// before main can run, and for which they have no call.
//
// An idle thread of libgomp spins for milliseconds, and one of OpenBLAS for tens of them. Each pool
// then steals a core from the other, and beside any other busy process a run is ten times slower.
// So the executable has its own getenv, which the libraries call in place of the C library's. What
// the user sets still counts, and other programs inherit nothing.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *look_up(const char *name) {
  const size_t length = strlen(name);
  for (char **entry = environ; entry && *entry; entry++)
    if (strncmp(*entry, name, length) == 0 && (*entry)[length] == '=') return *entry + length + 1;
  return NULL;
}

char *getenv(const char *name) {
  static char spins[] = "2000", log2_cycles[] = "19";  // tens and hundreds of microseconds
  char *value = look_up(name);
  if (value) return value;
  if (strcmp(name, "GOMP_SPINCOUNT") == 0 && !look_up("OMP_WAIT_POLICY")) return spins;
  return strcmp(name, "OPENBLAS_THREAD_TIMEOUT") == 0 ? log2_cycles : NULL;
}
