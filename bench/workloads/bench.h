/* A workload defines run(). The start-up code prints its result as eight hex digits and exits. */
#include <stdint.h>

#ifndef SCALE
#define SCALE 1
#endif

/* SCALE may be a fraction. The compiler works the product out. */
#define ROUNDS(full) ((uint32_t)((full) * (SCALE)))

uint32_t run(void);

static inline uint32_t next_random(uint32_t *state) {
  uint32_t x = *state;
  x ^= x << 13;
  x ^= x >> 17;
  x ^= x << 5;
  return *state = x;
}
