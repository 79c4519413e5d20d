/* ARMv6 packed and saturating arithmetic. */
#include <arm_acle.h>

#include "bench.h"

static uint32_t left[512], right[512];

uint32_t run(void) {
  uint32_t seed = 5, sum = 0;
  for (int i = 0; i < 512; i++) left[i] = next_random(&seed), right[i] = next_random(&seed);
  for (uint32_t round = 0; round < ROUNDS(60000u); round++)
    for (int i = 0; i < 512; i++) {
      uint32_t mixed = __qadd16(left[i], __uhadd8(right[i], sum));
      sum = __usada8(mixed, right[i], __smlad(mixed, left[i], sum));
      left[i] ^= __ssat((int32_t)sum >> 8, 16);
    }
  return sum;
}
