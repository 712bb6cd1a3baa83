#include "base/report.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>

static void (*warning_handler)(const char *message);
static atomic_bool cancelled;

void report_set_warning_handler(void (*handler)(const char *message)) {
  warning_handler = handler;
}

void report_warning(const char *format, ...) {
  char message[2048];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  if (warning_handler) warning_handler(message);
}

void cancel_set(bool requested) {
  cancelled = requested;
}

bool cancel_requested(void) {
  return cancelled;
}

Status cancel_check(void) {
  return cancelled ? FAIL(STATUS_CANCELLED, "interrupted") : STATUS_OK;
}

double clock_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
