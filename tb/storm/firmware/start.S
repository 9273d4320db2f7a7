/* The vectors and the start-up code. main runs in system mode, with aborts enabled and IRQ and FIQ masked. */
  .file "start.S"
  .syntax unified
  .section .vectors, "ax"
  .global _start
_start:
  b reset
  b undefined_handler
  b swi_handler
  b instruction_abort_handler
  b data_abort_handler
  b .
  b irq_handler
  b fiq_handler

  .equ MASKED, 0xc0
  .equ HANDLER_STACK, 256

reset:
  ldr r0, =__stack_top
  /* FIQ, IRQ, supervisor, abort and undefined mode each get a stack. */
  .irp mode, 0x11, 0x12, 0x13, 0x17, 0x1b
  msr cpsr_c, #MASKED | \mode
  mov sp, r0
  sub r0, r0, #HANDLER_STACK
  .endr
  msr cpsr_xc, #MASKED | 0x1f
  mov sp, r0

  ldr r0, =__bss_start
  ldr r1, =__bss_end
  mov r2, #0
1:
  cmp r0, r1
  strlo r2, [r0], #4
  blo 1b

  bl main

/* A program ends here, and so does an exception for which it has no handler. */
  .irp name, undefined, swi, instruction_abort, data_abort, irq, fiq
  .weak \name\()_handler
\name\()_handler:
  .endr
halt:
  b halt
