#include "base/map.h"

#include <stdbool.h>

#include "base/hash.h"
#include "base/object.h"

typedef struct MapSlot {
  uint64_t key;
  int index;
  bool used;
} MapSlot;

// Linear probing: the slot that holds `key`, or the free one where it belongs.
static MapSlot *find_slot(const Map *map, uint64_t key) {
  size_t at = hash_mix(0, key) & (map->capacity - 1);
  while (map->slots[at].used && map->slots[at].key != key) at = (at + 1) & (map->capacity - 1);
  return &map->slots[at];
}

static Status grow(Map *map) {
  Map larger = *map;
  larger.capacity = map->capacity ? 2 * map->capacity : 64;
  larger.slots = ARRAY(map->owner, MapSlot, larger.capacity);
  if (!larger.slots) return STATUS_NO_MEMORY;
  for (size_t i = 0; i < map->capacity; i++)
    if (map->slots[i].used) *find_slot(&larger, map->slots[i].key) = map->slots[i];
  if (map->slots) object_resize_array(map->owner, map->slots, 0, 0);
  *map = larger;
  return object_status(map->owner);
}

int map_get(const Map *map, uint64_t key) {
  if (map->count == 0) return -1;
  const MapSlot *slot = find_slot(map, key);
  return slot->used ? slot->index : -1;
}

Status map_put(Map *map, uint64_t key, int index) {
  if (2 * map->count >= map->capacity) TRY(grow(map));
  MapSlot *slot = find_slot(map, key);
  map->count += !slot->used;
  *slot = (MapSlot){key, index, true};
  return STATUS_OK;
}
