/* The pins on STORM's port, and the drivers. */
#ifndef SYSTEM_H
#define SYSTEM_H
#include "registers.h"
#include "storm.h"

enum {
  LINE_SD_COMMAND = 0x01,
  LINE_SD_DATA = 0x02,
  LINE_SD_FAULT = 0x04,
  LINE_DMA_DONE = 0x08,
  LINE_DMA_ERROR = 0x10,
  LINE_ENCODER = 0x20,
  LINE_PCI = 0x40,
  LINE_UART = 0x80,
  /* For simulation: the card is identified at full speed, and the UART runs at 3 Mbaud. */
  STRAP_QUICK = 0x100,
  STRAP_REPEAT = 0x200,
};
enum { STATUS_DONE = 1, STATUS_FAILED = 2 };
enum { BLOCK = 512 };

static inline uint32_t inputs(void) { return CP15_READ(13) >> 16; }

void system_start(void);
void print(const char *text);
void print_number(uint32_t number);
/* Waits for a line, for at least this many clocks. Returns whether it rose. */
int wait_for(uint32_t line, uint32_t clocks);
__attribute__((noreturn)) void stop(uint32_t status);
__attribute__((noreturn)) void fail(const char *why);

void card_start(void);
void card_read(uint32_t block, uint32_t count, uint32_t address);

enum dma_mode { DMA_CONSTANT, DMA_LINEAR };
void dma_start(void);
/* Adds a piece to the chain, which runs once it is full. Neither end may cross a multiple of 64 KiB. */
void dma_add(uint32_t from, uint32_t to, enum dma_mode to_mode, uint32_t size);
/* Runs the rest of the chain, and waits for its end. */
void dma_run(void);

#endif
