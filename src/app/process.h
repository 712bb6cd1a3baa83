// The state of the process that the rest of the program takes for granted.
#pragma once

enum { EXIT_ERROR = 1, EXIT_USAGE = 2 };

// Fixes the C locale, and sees to it that writes which cannot succeed fail and are noticed.
void process_prepare(void);

// The status to exit with: `status`, or an error if standard output has lost something.
int process_finish(int status);
