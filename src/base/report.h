// The library's line to its user: warnings out, requests to stop in, and a clock.
#pragma once

#include <stdbool.h>

#include "base/status.h"

// Warnings are dropped until a handler is set.
void report_set_warning_handler(void (*handler)(const char *message));
void report_warning(const char *format, ...) PRINTF_LIKE(1, 2);

// Asks long work to stop, or withdraws the request. Safe in a signal handler.
void cancel_set(bool requested);
bool cancel_requested(void);

// STATUS_CANCELLED while a request stands. Long loops TRY this.
Status cancel_check(void);

// Seconds of wall time since an arbitrary moment.
double clock_seconds(void);
