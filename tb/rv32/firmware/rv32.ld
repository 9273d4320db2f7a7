/* Code and constants in ROM; variables and the stack in RAM. Use --defsym, before -T, for other sizes. */
ENTRY(_start)

MEMORY {
  ROM (rx) : ORIGIN = DEFINED(rom_origin) ? rom_origin : 0, LENGTH = DEFINED(rom_length) ? rom_length : 64K
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = DEFINED(ram_length) ? ram_length : 32K
}

SECTIONS {
  .text : {
    KEEP(*(.text.start))
    *(.text .text.*)
    *(.rodata .rodata.* .srodata .srodata.*)
    . = ALIGN(4);
  } > ROM

  .data : ALIGN(4) {
    __data_start = .;
    __global_pointer$ = . + 0x800;
    *(.sdata .sdata.* .data .data.*)
    . = ALIGN(4);
    __data_end = .;
  } > RAM AT > ROM
  __data_image = LOADADDR(.data);

  .bss (NOLOAD) : ALIGN(4) {
    __bss_start = .;
    *(.sbss .sbss.* .bss .bss.* COMMON)
    . = ALIGN(4);
    __bss_end = .;
  } > RAM

  __stack_top = ORIGIN(RAM) + LENGTH(RAM);

  /DISCARD/ : { *(.comment .eh_frame .debug*) }
}
