#include "console.h"

char get_char(void) {
  while (!(UART1_STAT & UART1_STAT_RC_MASK)) {}
  return UART1_DATA;
}

void put_char(char c) {
  UART1_DATA = (uint8_t)c;
  while (!(UART1_STAT & UART1_STAT_TC_MASK)) {}
}

void put_text(const char *text) {
  while (*text) put_char(*text++);
}

void put_hex(uint32_t value) {
  for (int shift = 28; shift >= 0; shift -= 4) put_char("0123456789abcdef"[value >> shift & 15]);
}

void put_decimal(uint32_t value, int digits) {
  if (value >= 10 || digits > 1) put_decimal(value / 10, digits - 1);
  put_char('0' + value % 10);
}
