/* The demo system's port, coprocessor 15 and the interrupt masks. */
#ifndef STORM_H
#define STORM_H
#include <stdint.h>

#define PORT_OUT (*(volatile uint32_t *)0xffffe020)
#define PORT_IN (*(volatile uint32_t *)0xffffe024)

/* n is a register's number, as a literal. */
#define CP15_READ(n) \
  ({ \
    uint32_t value_; \
    __asm__ volatile("mrc p15, 0, %0, c" #n ", c0" : "=r"(value_)::"memory"); \
    value_; \
  })
#define CP15_WRITE(n, value) __asm__ volatile("mcr p15, 0, %0, c" #n ", c0" ::"r"(value) : "memory")

enum { DC_FLUSH = 1, DC_CLEAR = 2, IC_CLEAR = 4 };

static inline void cache_command(uint32_t bits) { CP15_WRITE(6, CP15_READ(6) | bits); }

enum { MASK_FIQ = 0x40, MASK_IRQ = 0x80 };

static inline void unmask(uint32_t bits) {
  uint32_t status;
  __asm__ volatile("mrs %0, cpsr" : "=r"(status));
  __asm__ volatile("msr cpsr_c, %0" ::"r"(status & ~bits) : "memory");
}

/* Hides a constant divisor from gcc, which would otherwise divide by a long multiply: x / opaque(10). */
static inline uint32_t opaque(uint32_t value) {
  __asm__("" : "+r"(value));
  return value;
}

#endif
