#include "base/checksum.h"

uint32_t checksum_crc32(uint32_t crc, const void *bytes, size_t count) {
  static uint32_t remainders[256];  // of each byte, by the reflected polynomial
  for (uint32_t byte = remainders[255] ? 256 : 0; byte < 256; byte++) {
    uint32_t remainder = byte;
    for (int bit = 0; bit < 8; bit++)
      remainder = remainder >> 1 ^ (remainder & 1 ? 0xedb88320U : 0);
    remainders[byte] = remainder;
  }
  crc = ~crc;
  for (size_t i = 0; i < count; i++)
    crc = crc >> 8 ^ remainders[(crc ^ ((const unsigned char *)bytes)[i]) & 255];
  return ~crc;
}

uint64_t checksum_fnv(uint64_t hash, const void *bytes, size_t count) {
  for (size_t i = 0; i < count; i++)
    hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
  return hash;
}
