#include "linalg/vector.h"

#include "base/memory.h"
#include "base/object.h"

Status vector_create(size_t size, Vector **result) {
  TRY(memory_require((double)size * sizeof(double), "the vector", "make it shorter"));
  OWNED Vector *vector = OBJECT(Vector);
  if (!vector || !(vector->values = ARRAY(vector, double, size))) return STATUS_NO_MEMORY;
  vector->size = size;
  *result = object_retain(vector);
  return STATUS_OK;
}
