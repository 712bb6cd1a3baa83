// Defaults for the settings that the thread pools read from the environment as they are loaded,
// before main can run. The executable has its own getenv, which the libraries call in place of the
// C library's. What the user sets still counts, and other programs inherit nothing.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *look_up(const char *name) {
  const size_t length = strlen(name);
  for (char **entry = environ; entry && *entry; entry++)
    if (strncmp(*entry, name, length) == 0 && (*entry)[length] == '=') return *entry + length + 1;
  return NULL;
}

// An idle thread of libgomp would spin for milliseconds, and one of OpenBLAS for tens of them. Each
// pool would then steal a core from the other, and beside any other busy process a run would be ten
// times slower. OpenBLAS would also start a thread for each core, wanted or not.
char *getenv(const char *name) {
  static char spins[] = "2000", log2_cycles[] = "19", one[] = "1";
  char *value = look_up(name);
  if (value) return value;
  if (strcmp(name, "GOMP_SPINCOUNT") == 0 && !look_up("OMP_WAIT_POLICY")) return spins;
  if (strcmp(name, "OPENBLAS_THREAD_TIMEOUT") == 0) return log2_cycles;
  return strcmp(name, "OPENBLAS_NUM_THREADS") == 0 ? one : NULL;
}
