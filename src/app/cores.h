// How much of the machine is ours.
#pragma once

// OMP_NUM_THREADS if it is set; otherwise the cores that this process may run on, but no more than
// its control group's CPU quota pays for.
int cores_default_threads(void);
