/* What gcc calls for division and for blocks of memory. Its own libgcc uses BX, and is little-endian only. */
  .file "runtime.S"
  .syntax unified

  .macro function name, alias
  .section .text.\name, "ax"
  .balign 4
  .irp symbol, \name, \alias
  .ifnb \symbol
  .global \symbol
  .type \symbol, %function
\symbol:
  .endif
  .endr
  .endm

/* r0 / r1 in r0, and the remainder in r1. By zero: 0, and the dividend. Keeps r12. */
function __aeabi_uidivmod, __aeabi_uidiv
  movs r2, r1
  mov r1, r0
  mov r0, #0
  moveq pc, lr
  mov r3, #1
1:
  cmp r2, r1, lsr #1
  movls r2, r2, lsl #1
  movls r3, r3, lsl #1
  bls 1b
2:
  cmp r1, r2
  subhs r1, r1, r2
  orrhs r0, r0, r3
  mov r2, r2, lsr #1
  movs r3, r3, lsr #1
  bne 2b
  mov pc, lr

/* The same, signed. The quotient rounds towards zero, so the remainder has the dividend's sign. */
function __aeabi_idivmod, __aeabi_idiv
  push {r4, lr}
  movs r4, r0
  eor r12, r0, r1
  rsbmi r0, r0, #0
  cmp r1, #0
  rsbmi r1, r1, #0
  bl __aeabi_uidivmod
  cmp r12, #0
  rsbmi r0, r0, #0
  cmp r4, #0
  rsbmi r1, r1, #0
  pop {r4, pc}

function memmove, memcpy
  cmp r0, r1
  bhi 2f
  mov r12, r0
1:
  subs r2, r2, #1
  movlo pc, lr
  ldrb r3, [r1], #1
  strb r3, [r12], #1
  b 1b
2:
  subs r2, r2, #1
  movlo pc, lr
  ldrb r3, [r1, r2]
  strb r3, [r0, r2]
  b 2b

function memset
1:
  subs r2, r2, #1
  movlo pc, lr
  strb r1, [r0, r2]
  b 1b

function memcmp
  mov r12, r0
  mov r0, #0
1:
  subs r2, r2, #1
  movlo pc, lr
  ldrb r0, [r12], #1
  ldrb r3, [r1], #1
  subs r0, r0, r3
  beq 1b
  mov pc, lr
