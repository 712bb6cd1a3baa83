// A write that fails on one rank can leave MUMPS waiting for ever, so the room is checked first.
#include "linalg/mumps/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "linalg/mumps/team.h"

enum { FOLDER_MAX = 255 };  // the longest name that MUMPS takes

const char *scratch_folder(void) {
  const char *names[] = {"MUMPS_OOC_TMPDIR", "TMPDIR"};
  for (int i = 0; i < 2; i++) {
    const char *folder = getenv(names[i]);
    if (folder && *folder) return folder;
  }
  return "/tmp";
}

// Opens a nameless file and reserves the bytes in it, which tests quotas too. Where a file system
// cannot reserve, its free space must do. Returns 0 or an errno.
static int reserve(double bytes, int *file) {
  if (strlen(scratch_folder()) > FOLDER_MAX) return ENAMETOOLONG;
  char path[FOLDER_MAX + 32];
  snprintf(path, sizeof path, "%s/egflow_XXXXXX", scratch_folder());
  if ((*file = mkstemp(path)) < 0) return errno;
  unlink(path);
  struct statvfs disk;
  if (fstatvfs(*file, &disk) == 0 && bytes > (double)disk.f_bavail * (double)disk.f_frsize)
    return ENOSPC;
  const bool reserved = fallocate(*file, 0, 0, (off_t)bytes + 1) == 0;
  return reserved || errno == EOPNOTSUPP || errno == EINTR ? 0 : errno;
}

Status scratch_require(double bytes) {
  int file = -1;
  const int error = reserve(bytes, &file);
  if (error)
    status_describe("cannot keep %.3g GB of the factor in '%s': %s; set MUMPS_OOC_TMPDIR to a "
                    "folder with room",
                    bytes / 1e9, scratch_folder(), strerror(error));
  const Status status = team_agree(error ? STATUS_IO : STATUS_OK);  // while all files are open
  if (file >= 0) close(file);
  return status;
}
