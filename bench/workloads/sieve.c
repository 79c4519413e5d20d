/* Byte loads and stores. */
#include "bench.h"

static uint8_t composite[8192];

uint32_t run(void) {
  uint32_t sum = 0;
  for (uint32_t round = 0; round < ROUNDS(6000u); round++) {
    for (uint32_t i = 0; i < sizeof composite; i++) composite[i] = 0;
    for (uint32_t i = 2; i < sizeof composite; i++) {
      if (composite[i]) continue;
      sum += i ^ round;
      for (uint32_t j = i + i; j < sizeof composite; j += i) composite[j] = 1;
    }
  }
  return sum;
}
