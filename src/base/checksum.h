// Checksums whose values are stored in files, and so must never change.
#pragma once

#include <stddef.h>
#include <stdint.h>

// The CRC-32 of zlib and PNG. Start with 0, and pass the result back in to go on.
uint32_t checksum_crc32(uint32_t crc, const void *bytes, size_t count);

// 64-bit FNV-1a. Start with CHECKSUM_FNV_START, and pass the result back in to go on.
#define CHECKSUM_FNV_START UINT64_C(0xcbf29ce484222325)
uint64_t checksum_fnv(uint64_t hash, const void *bytes, size_t count);
