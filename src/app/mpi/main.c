// egflow-mpi: rank 0 is the whole of egflow, and the other ranks help it to factor and solve.
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "app/app.h"
#include "app/cores.h"
#include "base/threads.h"
#include "linalg/mumps/service.h"
#include "linalg/mumps/team.h"

static int default_threads(void) {
  const char *chosen = getenv("OMP_NUM_THREADS");
  const int alone = cores_default_threads(), share = team_share_cores(alone);
  return chosen && *chosen ? alone : share;
}

// Rank 0 decides what a signal means: it may have a step to finish and a checkpoint to save.
static int follow(void) {
  signal(SIGINT, SIG_IGN);
  signal(SIGTERM, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  const int status = service_follow();
  team_finish();
  return status;
}

// However rank 0 exits. Files are flushed first, since a launcher kills the other ranks as soon as
// one has ended with an error.
static void dismiss(int status, void *unused) {
  (void)unused;
  fflush(NULL);
  service_dismiss(status);
  team_finish();
}

int main(int argc, char **argv) {
  team_start(&argc, &argv);
  threads_set(default_threads());
  if (team_rank() > 0) return follow();
  service_lead();
  on_exit(dismiss, NULL);
  app_forbid_fork();
  return app_main(argc, argv);
}
