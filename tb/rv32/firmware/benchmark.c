/* Works for ever, and writes a running checksum to the parallel port after each round. */
#include "registers.h"
#include "workload.h"

int main(void) {
  for (uint32_t checksum = 1;;) GPIOA_POUT = checksum = next_checksum(checksum);
}
