/* Builds chains of descriptors for the DMA controller's one channel. */
#include "system.h"

enum { BURST = 64, WORDS = 2 };

#define DESCRIPTORS ((volatile struct { uint32_t config0, config1, from, to; } *)(DMA_BASE + 0x400))

static uint32_t chained, last_config;

void dma_start(void) {
  DMA_GSTATUS = DMA_GSTATUS_GENABLE_MASK | DMA_GSTATUS_AENABLE_MASK;
  DMA_GCONTROL = DMA_GCONTROL_CHMASK_MASK | DMA_GCONTROL_CHENABLE_MASK;
  DMA_CHANNEL0_CONTROL = 0;
  DMA_GEVENT = 0;
  DMA_GERROR = 0;
}

void dma_add(uint32_t from, uint32_t to, enum dma_mode to_mode, uint32_t size) {
  last_config = WORDS << BD_CONFIG0_SRCBUS_SIZE_SHIFT | DMA_LINEAR << BD_CONFIG0_SRCINCR_SHIFT |
                WORDS << BD_CONFIG0_DSTBUS_SIZE_SHIFT | to_mode << BD_CONFIG0_DSTINCR_SHIFT;
  DESCRIPTORS[chained].config0 = last_config;
  DESCRIPTORS[chained].config1 = BURST << BD_CONFIG1_BURST_SIZE_SHIFT | size;
  DESCRIPTORS[chained].from = from;
  DESCRIPTORS[chained].to = to;
  if (++chained == DMA_DESCRIPTORS) dma_run();
}

void dma_run(void) {
  if (chained == 0) return;
  DESCRIPTORS[chained - 1].config0 = last_config | BD_CONFIG0_EOL_MASK;
  chained = 0;
  DMA_CHANNEL0_STATUS = DMA_CHANNEL0_STATUS_START_MASK | DMA_CHANNEL0_STATUS_CLRCOMP_MASK;
  if (!wait_for(LINE_DMA_DONE, 48000000)) fail("the DMA does not finish");
}
