import { registerMap } from "../lib/registers/map.ts";

/** The SD card controller's registers. */
export const sdRegisters = registerMap(
  "sd",
  { width: 32, size: 0x100 },
  {
    argument: { offset: 0x00, doc: "A write starts the command" },
    command: {
      offset: 0x04,
      fields: {
        response: { at: 0, width: 2, doc: "0: none; 1: 48 bits; 2 or 3: 136 bits" },
        check_busy: { at: 2, doc: "End only once DAT0 is high" },
        check_crc: { at: 3, doc: "Check the response's CRC7" },
        check_index: { at: 4, doc: "Check the response's index" },
        data: { at: 5, width: 2, doc: "0: no data; 1 or 3: read; 2: write" },
        index: { at: 8, width: 6, doc: "The command's number" },
      },
    },
    response: { offset: 0x08, count: 4, access: "ro", doc: "The payload, first bits first" },
    control: { offset: 0x1c, fields: { wide: { doc: "Use four data lines" } } },
    timeout: { offset: 0x20, width: 16, doc: "Card clocks from a command's start to its response's end" },
    clock_divider: { offset: 0x24, width: 8, doc: "The card's clock is sd_clk_i_pad / (2 × (value + 1))" },
    reset: { offset: 0x28, width: 1, doc: "Holds the command, data and DMA engines in reset" },
    voltage: { offset: 0x2c, access: "ro", doc: "The supply in mV" },
    capabilities: { offset: 0x30, access: "const", doc: "Reserved" },
    cmd_event_status: {
      offset: 0x34,
      access: "ro",
      fields: {
        complete: { at: 0, doc: "The command has ended without a time-out. Any write clears all five" },
        error: { at: 1, doc: "One of the next three" },
        timeout: { at: 2, doc: "No response in time" },
        crc: { at: 3, doc: "Wrong CRC7 or end bit" },
        index: { at: 4, doc: "Wrong index" },
      },
    },
    cmd_event_enable: { offset: 0x38, width: 5, doc: "The events that raise int_cmd" },
    data_event_status: {
      offset: 0x3c,
      access: "ro",
      fields: {
        complete: { at: 0, doc: "All blocks have moved. Any write clears all three" },
        crc: { at: 1, doc: "A block had a wrong CRC16, or the card did not accept it" },
        fifo: { at: 2, doc: "The bus was too slow" },
      },
    },
    data_event_enable: { offset: 0x40, width: 3, doc: "The events that raise int_data" },
    block_size: { offset: 0x44, width: 12, reset: 0x200, doc: "Bytes in a block; 0 means 4,096" },
    block_count: { offset: 0x48, width: 16, doc: "Blocks, less 1" },
    dst_src_address: { offset: 0x60, doc: "The buffer's first byte" },
  },
);
