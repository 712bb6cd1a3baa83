// The folder in which a rank keeps its part of a factor out of core.
#pragma once

#include "base/status.h"

// MUMPS_OOC_TMPDIR, or TMPDIR, or /tmp.
const char *scratch_folder(void);

// Fails unless every rank can write its `bytes` there. All ranks must call it together.
Status scratch_require(double bytes);
