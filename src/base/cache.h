// A few objects kept under keys; the oldest makes way for the newest.
#pragma once

#include <stdint.h>

typedef struct Cache Cache;

// An empty cache (an object), or NULL.
Cache *cache_create(void);

// A new reference to the object under `key`, or NULL.
void *cache_find(const Cache *cache, uint64_t key);

void cache_keep(Cache *cache, uint64_t key, const void *object);
