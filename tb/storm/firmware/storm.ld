/* Everything in the RAM at 0, with the stacks at its top. Use --defsym=ram_length=N, before -T, for another size. */
ENTRY(_start)

MEMORY {
  RAM (rwx) : ORIGIN = 0, LENGTH = DEFINED(ram_length) ? ram_length : 64K
}

SECTIONS {
  .text : {
    KEEP(*(.vectors))
    *(.text .text.*)
  } > RAM

  .rodata : { *(.rodata .rodata.*) } > RAM
  .data : { *(.data .data.*) } > RAM

  .bss (NOLOAD) : ALIGN(4) {
    __bss_start = .;
    *(.bss .bss.* COMMON)
    . = ALIGN(4);
    __bss_end = .;
  } > RAM

  __stack_top = ORIGIN(RAM) + LENGTH(RAM);

  /DISCARD/ : { *(.comment .ARM.exidx* .debug*) }
}
