/* Shifts, flags and conditional execution in a tight loop. */
#include "bench.h"

uint32_t run(void) {
  uint32_t crc = ~0u, seed = 1;
  for (uint32_t i = 0; i < ROUNDS(20000000u); i++) {
    crc ^= next_random(&seed) & 255;
    for (int bit = 0; bit < 8; bit++) crc = crc & 1 ? crc >> 1 ^ 0xedb88320 : crc >> 1;
  }
  return crc;
}
