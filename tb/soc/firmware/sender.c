/* Reads the first file of the tar archive on the card into SDRAM, compresses it by DMA, and sends it over PCI. */
#include "system.h"

enum { MAX_FILE = 3 << 20, PIECE = 1024, ENCODER_FIFO = 2048 };

/* In the memory of the PCI target. The stream's length comes last, and says that the rest is there. */
#define MAILBOX_STREAM_LENGTH (*(volatile uint32_t *)PCI_WINDOW)
#define MAILBOX_FILE_LENGTH (*(volatile uint32_t *)(PCI_WINDOW + 4))
#define MAILBOX_STREAM (PCI_WINDOW + 0x1000)

static uint32_t round_up(uint32_t size, uint32_t unit) { return (size + unit - 1) & -unit; }
static uint32_t piece_of(uint32_t left) { return left < PIECE ? left : PIECE; }

static void report(const char *what, uint32_t bytes) {
  print(what);
  print_number(bytes);
  print(" bytes\r\n");
}

/* Returns the file's length. */
static uint32_t read_file(uint32_t address) {
  const volatile uint8_t *header = (const volatile uint8_t *)address;
  /* This read ends only once the SDRAM has powered up, for which the card would not wait. */
  (void)header[0];
  /* The cache does not see what DMA writes, and would write its own copy over it. */
  cache_command(DC_FLUSH | DC_CLEAR);
  card_read(0, 1, address);
  for (int place = 0; place < 5; place++)
    if (header[257 + place] != "ustar"[place]) fail("the card holds no tar archive");
  if (header[156] != '0' && header[156] != 0) fail("the archive does not start with a plain file");
  uint32_t length = 0;
  for (int place = 124; place < 135; place++) {
    uint32_t digit = header[place] - '0';
    length = length * 8 + digit;
    if (digit > 7 || length > MAX_FILE) fail("the file's length is not from 0 to 3 MiB");
  }
  cache_command(DC_FLUSH | DC_CLEAR);
  card_read(1, round_up(length, BLOCK) / BLOCK, address);
  return length;
}

/* Takes whole words, and returns the stream's length. */
static uint32_t compress(uint32_t from, uint32_t length, uint32_t to) {
  LZ_COMMAND = LZ_COMMAND_RESET_MASK;
  LZ_CFG_STAT = LZ_CFG_STAT_INC_DEST_ADR_MASK | LZ_CFG_STAT_IE_DMA_ERR_MASK;
  LZ_DMA_DEST = to;
  LZ_DMA_LEN = 0xffff;
  for (uint32_t done = 0; done < length; done += PIECE) {
    /* The encoder drops a word for which it has no room, so each piece waits until all of it fits. */
    while ((LZ_FIFO_LEN & LZ_FIFO_LEN_INPUT_MASK) > ENCODER_FIFO - PIECE) {}
    dma_add(from + done, LZ_BASE + LZ_DATA_IN_OFFSET, DMA_CONSTANT, piece_of(length - done));
    dma_run();
    LZ_DMA_LEN = 0xffff;
  }
  LZ_COMMAND = LZ_COMMAND_FLUSH_MASK;
  while (!(LZ_CFG_STAT & LZ_CFG_STAT_CORE_DONE_MASK) || LZ_FIFO_LEN != 0) {}
  LZ_DMA_LEN = 0;
  while (LZ_CFG_STAT & LZ_CFG_STAT_DMA_BUSY_MASK) {}
  return LZ_DMA_DEST - to;
}

static void pci_start(void) {
  PCI_W1_AM = 0xf0000000;
  PCI_W1_BA = PCI_WINDOW;
  PCI_TIMING = 64 << PCI_TIMING_LATENCY_SHIFT;
  PCI_W_ERR_CS = PCI_W_ERR_CS_ERR_EN_MASK;
  PCI_ICR = PCI_ICR_WB_EINT_EN_MASK;
  PCI_COMMAND = PCI_COMMAND_BUS_MASTER_MASK;
}

static void send(uint32_t stream, uint32_t length, uint32_t file_length) {
  for (uint32_t done = 0; done < length; done += PIECE)
    dma_add(stream + done, MAILBOX_STREAM + done, DMA_LINEAR, piece_of(length - done));
  dma_run();
  MAILBOX_FILE_LENGTH = file_length;
  MAILBOX_STREAM_LENGTH = length;
  /* Writes are posted, and a read waits behind them. */
  if (MAILBOX_STREAM_LENGTH != length) fail("the PCI target did not keep the length");
}

int main(void) {
  system_start();
  dma_start();
  pci_start();
  card_start();
  do {
    uint32_t length = read_file(SDRAM_BASE);
    report("read ", length);
    uint32_t stream = SDRAM_BASE + round_up(length, PIECE);
    uint32_t stream_length = compress(SDRAM_BASE, round_up(length, 4), stream);
    send(stream, stream_length, length);
    report("sent ", stream_length);
  } while (inputs() & STRAP_REPEAT);
  stop(STATUS_DONE);
}
