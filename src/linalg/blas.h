// OpenBLAS's own memory.
#pragma once

#include "base/status.h"

// OpenBLAS maps a buffer on first use, and if `ulimit -v` forbids that it tries again for ever.
// This has it do so now, or fails. Call it before anything that needs BLAS is estimated or made.
Status blas_prepare(void);
