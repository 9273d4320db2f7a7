/* Reads an SD card of either version and capacity, on four lines. */
#include "system.h"

/* The low byte of the command register, by the kind of response. */
enum { NONE = 0x00, R1 = 0x19, R1B = 0x1d, R2 = 0x0a, R3 = 0x01, READ = 0x39 };
enum { SLOW_DIVIDER = 56, TENTH_OF_A_SECOND = 4800000, REFUSALS = 0xe0000000 };

static int counts_blocks;

static int try_command(uint32_t index, uint32_t argument, uint32_t format) {
  SD_CMD_EVENT_STATUS = 0;
  SD_COMMAND = index << SD_COMMAND_INDEX_SHIFT | format;
  SD_ARGUMENT = argument;
  return wait_for(LINE_SD_COMMAND, TENTH_OF_A_SECOND) && SD_CMD_EVENT_STATUS == SD_CMD_EVENT_STATUS_COMPLETE_MASK;
}

static uint32_t command(uint32_t index, uint32_t argument, uint32_t format) {
  if (!try_command(index, argument, format)) fail("no good answer from the card");
  return SD_RESPONSE0;
}

void card_start(void) {
  uint32_t divider = inputs() & STRAP_QUICK ? 0 : SLOW_DIVIDER;
  SD_CLOCK_DIVIDER = divider;
  SD_TIMEOUT = 256;
  SD_CMD_EVENT_ENABLE = SD_CMD_EVENT_ENABLE_VALUE_MASK;
  SD_DATA_EVENT_ENABLE = SD_DATA_EVENT_ENABLE_VALUE_MASK;
  /* The card needs 74 of its clocks first. */
  wait_for(0, 200 * (divider + 1));
  command(0, 0, NONE);
  uint32_t offer = try_command(8, 0x1aa, R1) ? 0x40ff8000 : 0x00ff8000, ocr = 0;
  for (int polls = 0; !(ocr >> 31); polls++) {
    if (polls == 2000) fail("the card does not power up");
    command(55, 0, R1);
    ocr = command(41, offer, R3);
  }
  counts_blocks = ocr >> 30 & 1;
  command(2, 0, R2);
  uint32_t address = command(3, 0, R1) & 0xffff0000;
  SD_CLOCK_DIVIDER = 0;
  command(7, address, R1B);
  command(55, address, R1);
  command(6, 2, R1);
  SD_CONTROL = SD_CONTROL_WIDE_MASK;
  command(16, BLOCK, R1);
}

void card_read(uint32_t block, uint32_t count, uint32_t address) {
  if (count == 0) return;
  SD_BLOCK_COUNT = count - 1;
  SD_DST_SRC_ADDRESS = address;
  if (command(count > 1 ? 18 : 17, counts_blocks ? block : block * BLOCK, READ) & REFUSALS)
    fail("the card refuses to read");
  if (!wait_for(LINE_SD_DATA, TENTH_OF_A_SECOND + count * 4096)) fail("the card sends no data");
  if (SD_DATA_EVENT_STATUS != SD_DATA_EVENT_STATUS_COMPLETE_MASK) fail("a block came damaged");
  if (count > 1) command(12, 0, R1B);
}
