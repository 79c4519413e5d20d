/* Word loads and multiply-accumulate. */
#include "bench.h"

enum { N = 24 };
static uint32_t a[N][N], b[N][N], c[N][N];

uint32_t run(void) {
  uint32_t seed = 3, sum = 0;
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) a[i][j] = next_random(&seed), b[i][j] = next_random(&seed);
  for (uint32_t round = 0; round < ROUNDS(12000u); round++) {
    for (int i = 0; i < N; i++)
      for (int j = 0; j < N; j++) {
        uint32_t dot = 0;
        for (int k = 0; k < N; k++) dot += a[i][k] * b[k][j];
        c[i][j] = dot;
      }
    sum += a[round & 15][round >> 4 & 15] = c[round >> 2 & 15][round & 15] + round;
  }
  return sum;
}
