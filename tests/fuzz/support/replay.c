// Stands in for libFuzzer in the ordinary build: gives a target each file that is named, and then
// every beginning of it.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/object.h"
#include "target.h"

// The copy is exact, so that a sanitizer sees any read beyond it.
static void replay(const char *bytes, size_t size) {
  uint8_t *copy = malloc(size ? size : 1);
  if (!copy) abort();
  LLVMFuzzerTestOneInput(memcpy(copy, bytes, size), size);
  free(copy);
}

int main(int argc, char **argv) {
  for (int i = 1; i < argc; i++) {
    OWNED FileContents *contents = NULL;
    fprintf(stderr, "%s\n", argv[i]);
    if (file_read(argv[i], &contents) != STATUS_OK) return EXIT_FAILURE;
    for (size_t cut = 0; cut <= contents->size; cut++)
      replay(contents->bytes, contents->size - cut);
  }
  return argc > 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
