// How much of the machine is ours.
#pragma once

// OMP_NUM_THREADS if it is set; otherwise the cores that this process may run on, but no more than
// its control group's CPU quota pays for.
int cores_default_threads(void);

// `wanted`, or as many threads as `ulimit -v` leaves ample room for. OpenBLAS maps 135 MB for each,
// and waits for ever if it cannot.
int cores_affordable_threads(int wanted);
