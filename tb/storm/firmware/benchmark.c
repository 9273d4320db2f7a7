/* Works for ever, and writes a running checksum to the parallel port after each round. The caches are on from reset. */
#include "storm.h"

enum { LIMIT = 256, HEAP = 32 };
static uint8_t composite[LIMIT];
static int16_t heap[HEAP];

static uint32_t xorshift(uint32_t state) {
  state ^= state << 13;
  state ^= state >> 17;
  return state ^ state << 5;
}

static uint32_t sum_primes(void) {
  uint32_t sum = 0;
  for (int n = 0; n < LIMIT; n++) composite[n] = 0;
  for (int n = 2; n < LIMIT; n++) {
    if (composite[n]) continue;
    sum += n;
    for (int multiple = n * n; multiple < LIMIT; multiple += n) composite[multiple] = 1;
  }
  return sum;
}

static void sift(int parent, int size) {
  int16_t value = heap[parent];
  for (int child; (child = 2 * parent + 1) < size; parent = child) {
    if (child + 1 < size && heap[child + 1] > heap[child]) child++;
    if (heap[child] <= value) break;
    heap[parent] = heap[child];
  }
  heap[parent] = value;
}

/* Random numbers from the largest down, folded into a word. */
static uint32_t sort(uint32_t state) {
  for (int i = 0; i < HEAP; i++) heap[i] = (int16_t)(state = xorshift(state));
  for (int i = HEAP / 2; i-- > 0;) sift(i, HEAP);
  for (int size = HEAP; size-- > 0;) {
    state = state * 16777619u + heap[0];
    heap[0] = heap[size];
    sift(0, size);
  }
  return state;
}

static uint32_t crc(uint32_t state) {
  for (int bit = 0; bit < 512; bit++) state = state >> 1 ^ (state & 1 ? 0xedb88320u : 0);
  return state;
}

static uint32_t gcd(uint32_t a, uint32_t b) { return b == 0 ? a : gcd(b, a % b); }

static uint32_t moves(int discs) { return discs < 2 ? (uint32_t)discs : moves(discs - 1) + 1 + moves(opaque(discs - 1)); }

int main(void) {
  for (uint32_t checksum = 1;;) {
    uint32_t sorted = sort(checksum | 1);
    checksum += crc(sorted) + sum_primes() + gcd(sorted, checksum) + moves(5);
    PORT_OUT = checksum;
  }
}
