/* Shows the first 30 Fibonacci numbers on the parallel port. */
#include "storm.h"

enum { COUNT = 30 };

/* More than the data cache holds, so pages come and go. */
uint32_t numbers[COUNT] = {0, 1};

int main(void) {
  for (int i = 2; i < COUNT; i++) numbers[i] = numbers[i - 1] + numbers[i - 2];
  cache_command(DC_FLUSH | DC_CLEAR);
  for (int i = 0; i < COUNT; i++) PORT_OUT = numbers[i];
  return 0;
}
