/* One round of CPU-bound work: random numbers, a sort, a CRC, a matrix product and some divisions. */
#include <stdint.h>

enum { VALUES = 64, SIDE = 8 };
static uint32_t values[VALUES];

static void fill(uint32_t state) {
  for (int i = 0; i < VALUES; i++) values[i] = state = state * 1664525u + 1013904223u;
}

static void sort(void) {
  for (int i = 1; i < VALUES; i++) {
    uint32_t value = values[i];
    int place = i;
    for (; place > 0 && values[place - 1] > value; place--) values[place] = values[place - 1];
    values[place] = value;
  }
}

static uint32_t crc32(const uint8_t *bytes, int length) {
  uint32_t crc = ~0u;
  for (int i = 0; i < length; i++) {
    crc ^= bytes[i];
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320u : 0);
  }
  return ~crc;
}

/* The values as a square matrix, times itself, folded into a word. */
static uint32_t square(void) {
  uint32_t folded = 0;
  for (int row = 0; row < SIDE; row++) {
    for (int column = 0; column < SIDE; column++) {
      uint64_t sum = 0;
      for (int k = 0; k < SIDE; k++) sum += (uint64_t)values[row * SIDE + k] * values[k * SIDE + column];
      folded = folded * 31 + (uint32_t)(sum >> 16);
    }
  }
  return folded;
}

static uint32_t divide(void) {
  uint32_t sum = 0;
  for (int i = 0; i < VALUES; i++) sum += values[i] / (i + 3u) + (uint32_t)((int32_t)values[i] % (i + 7));
  return sum;
}

static uint32_t next_checksum(uint32_t checksum) {
  fill(checksum);
  sort();
  return checksum + (crc32((const uint8_t *)values, sizeof values) ^ square() ^ divide());
}
