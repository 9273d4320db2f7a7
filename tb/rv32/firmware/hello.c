/* A tour of the microcontroller: arithmetic, the parallel port, an exception and a timer interrupt. */
#include "console.h"

#define MSTATUS_MIE 0x8u
#define CAUSE_TIMER1 0x80000011u

static volatile uint32_t ticks, last_cause, last_address;

__attribute__((interrupt, aligned(4))) static void on_trap(void) {
  uint32_t cause = CSR_READ(mcause);
  if (cause == CAUSE_TIMER1) {
    TIMER1_STAT = 0;
    GPIOA_POUT = 1u << ticks++;
  } else {
    last_cause = cause;
    last_address = CSR_READ(mtval);
    CSR_WRITE(mepc, CSR_READ(mepc) + 4);
  }
}

/* The spigot of Rabinowitz and Wagon, four digits a pass. */
static void print_pi(void) {
  enum { PASSES = 8, TERMS_A_PASS = 14 };
  static uint16_t remainders[PASSES * TERMS_A_PASS];
  for (int i = 0; i < PASSES * TERMS_A_PASS; i++) remainders[i] = 2000;

  uint32_t held = 0;
  for (int pass = 0; pass < PASSES; pass++) {
    uint32_t carry = 0;
    for (uint32_t term = (PASSES - pass) * TERMS_A_PASS; term > 0; term--) {
      uint32_t sum = carry * term + remainders[term - 1] * 10000u;
      remainders[term - 1] = sum % (2 * term - 1);
      carry = sum / (2 * term - 1);
    }
    uint32_t digits = held + carry / 10000;
    held = carry % 10000;
    if (pass == 0) {
      put_decimal(digits / 1000, 1);
      put_char('.');
    }
    put_decimal(pass == 0 ? digits % 1000 : digits, pass == 0 ? 3 : 4);
  }
}

static uint32_t count_primes(void) {
  static uint8_t composite[1000];
  uint32_t count = 0;
  for (uint32_t n = 2; n < sizeof composite; n++) {
    if (composite[n]) continue;
    count++;
    for (uint32_t multiple = n * n; multiple < sizeof composite; multiple += n) composite[multiple] = 1;
  }
  return count;
}

int main(void) {
  console_open(2500000);
  CSR_WRITE(mtvec, on_trap);
  put_text("Hello from a three-stage RISC-V pipeline!\n");

  put_text("pi = ");
  print_pi();
  put_text("\nThere are ");
  put_decimal(count_primes(), 1);
  put_text(" primes below 1000.\n");

  (void)*(volatile uint32_t *)0x40000000;
  put_text("A load from 0x");
  put_hex(last_address);
  put_text(" trapped with cause ");
  put_decimal(last_cause, 1);
  put_text(".\n");

  TIMER1_CMPT = 499;
  TIMER1_CTRL = TIMER1_CTRL_EN_MASK | TIMER1_CTRL_TIE_MASK;
  CSR_WRITE(mstatus, MSTATUS_MIE);
  while (ticks < 8) {}
  TIMER1_CTRL = 0;
  put_decimal(ticks, 1);
  put_text(" timer interrupts moved a bit along the port to 0x");
  put_hex(GPIOA_POUT);
  put_text(".\n");

  uint32_t instructions = CSR_READ(instret), cycles = CSR_READ(cycle);
  put_text("So far: ");
  put_decimal(instructions, 1);
  put_text(" instructions in ");
  put_decimal(cycles, 1);
  put_text(" cycles.\n");
  return 0;
}
