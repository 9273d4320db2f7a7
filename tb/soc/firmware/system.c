/* The console, waiting, and what happens after an error. */
#include "system.h"

enum { FAULT_LINES = LINE_SD_FAULT | LINE_DMA_ERROR | LINE_ENCODER | LINE_PCI };

void system_start(void) {
  /* The longest bus time-out, since an access may have to wait for the SDRAM's power-up or for PCI. */
  CP15_WRITE(6, CP15_READ(6) | 0xffff0000);
  if (inputs() & STRAP_QUICK) UART_DIVIDER = 15;
  CP15_WRITE(13, FAULT_LINES << 8);
  unmask(MASK_IRQ);
}

static void drain(void) {
  while (UART_STATUS & UART_STATUS_BUSY_MASK) {}
}

void print(const char *text) {
  for (; *text; text++) {
    drain();
    UART_SEND = *text;
  }
}

void print_number(uint32_t number) {
  char digits[11], *first = digits + 10;
  *first = 0;
  do *--first = '0' + number % opaque(10);
  while (number /= opaque(10));
  print(first);
}

int wait_for(uint32_t line, uint32_t clocks) {
  for (uint32_t polls = clocks / 8; polls > 0; polls--)
    if (inputs() & line) return 1;
  return 0;
}

void stop(uint32_t status) {
  drain();
  CP15_WRITE(13, status);
  for (;;) {}
}

void fail(const char *why) {
  CP15_WRITE(13, 0);
  print("error: ");
  print(why);
  print("\r\n");
  stop(STATUS_FAILED);
}

/* Neither handler returns. */
void irq_handler(void) { fail(inputs() & LINE_PCI ? "a PCI write failed" : "a DMA transfer failed"); }
void data_abort_handler(void) { fail("a bus access failed"); }
