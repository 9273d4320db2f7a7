/* Text over UART1, and access to the CSRs. */
#ifndef CONSOLE_H
#define CONSOLE_H

#include "registers.h"

#define CLOCK_HZ 50000000u

#define CSR_READ(name) ({ uint32_t value_; __asm__ volatile("csrr %0, " #name : "=r"(value_)); value_; })
#define CSR_WRITE(name, value) __asm__ volatile("csrw " #name ", %0" : : "r"(value) : "memory")

static inline void console_open(uint32_t baud) { UART1_BAUD = CLOCK_HZ / baud - 1; }

char get_char(void);
void put_char(char c);
void put_text(const char *text);
void put_hex(uint32_t value);
/* With zeros in front, up to `digits`. */
void put_decimal(uint32_t value, int digits);

#endif
