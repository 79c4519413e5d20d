/* Calls, returns, indirect calls and branches that are hard to predict. */
#include "bench.h"

static int32_t values[1024];

static int less(int32_t a, int32_t b) { return a < b; }
static int (*volatile before)(int32_t, int32_t) = less;

static void quicksort(int32_t *low, int32_t *high) {
  if (low >= high) return;
  int32_t pivot = low[(high - low) / 2], *i = low, *j = high;
  while (i <= j) {
    while (before(*i, pivot)) i++;
    while (before(pivot, *j)) j--;
    if (i <= j) {
      int32_t kept = *i;
      *i++ = *j;
      *j-- = kept;
    }
  }
  quicksort(low, j);
  quicksort(i, high);
}

uint32_t run(void) {
  uint32_t seed = 7, sum = 0;
  for (uint32_t round = 0; round < ROUNDS(2000u); round++) {
    for (int i = 0; i < 1024; i++) values[i] = next_random(&seed);
    quicksort(values, values + 1023);
    sum = sum * 31 + values[round & 1023];
  }
  return sum;
}
