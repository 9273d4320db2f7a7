; A small tour: paging, the example coprocessor, user mode, traps, and a timer that wakes the CPU.
.include "registers.asm"

        b    start
        b    stop
        b    on_tick
        b    on_error
        b    on_call

start:  ldil sp, #0xFE
        ldih sp, #0x0F
        ldil r0, #15
        mcr  #1, com, r0, uart_prsc
        ldil r0, #0x40
        mcr  #1, com, r0, com_ctrl

; The sieve of Eratosthenes, with a word for each number in page 1.
        ldil r0, #1
        mcr  #1, mmu, r0, sys_d_page
        ldil r5, low[#2000]
        ldih r5, high[#2000]
        clr  r4
        ldil r1, #4
sieve:  ldr  r0, r1, +#0, pre
        movs r0, r0
        bne  next
        inc  r4, r4, #1
        mov  r2, r1
strike: str  r1, r2, +r1, post, !
        cmp  r2, r5
        blt  strike
next:   inc  r1, r1, #2
        cmp  r1, r5
        blt  sieve
        clr  r0
        mcr  #1, mmu, r0, sys_d_page
        ldil r2, low[primes]
        ldih r2, high[primes]
        bl   report

        ldil r3, low[#50000]
        ldih r3, high[#50000]
        mcr  #0, c0, r3, #0
        cdp  #0, c0, c0, #0
        mrc  #0, r4, c0, #0
        ldil r2, low[product]
        ldih r2, high[product]
        bl   report

        ldil r0, low[user]
        ldih r0, high[user]
        gtu  r0
user:   mcr  #1, com, r0, pio_out
        syscall

on_error:
        mov  r5, lr
        ldr  r4, lr, -#2, pre
        ldil r2, low[forbidden]
        ldih r2, high[forbidden]
        bl   report
        retx r5

on_call:
        ldil r0, #0
        ldih r0, #1
        mcr  #1, sys, r0, irq_conf
        mcr  #1, sys, r0, irq_sm
        ldil r0, #100
        mcr  #1, sys, r0, timer_thr
        ldil r4, #1
        ldil r0, #0
        ldih r0, #0xE8
        stsr r0
doze:   sleep
        stbi r4, #8
        bts  doze
        clr  r0
        mcr  #1, sys, r0, timer_thr
        ldil r2, low[ticks]
        ldih r2, high[ticks]
        bl   report
stop:   b    stop

on_tick:
        mrc  #1, r0, sys, irq_sm
        sft  r4, r4, #lsl
        mcr  #1, com, r4, pio_out
        dec  lr, lr, #2
        retxi lr

; Sends the text at r2, then r4 in hex.
report: push lr
letter: ldr  r0, r2, +#1, post, !
        sft  r0, r0, #swp
        ldih r0, #0
        movs r0, r0
        beq  number
        bl   send
        b    letter
number: ldil r3, #4
nibble: sft  r4, r4, #rol
        sft  r4, r4, #rol
        sft  r4, r4, #rol
        sft  r4, r4, #rol
        ldil r0, #15
        and  r0, r0, r4
        ldil r2, low[digits]
        ldih r2, high[digits]
        ldr  r0, r2, +r0, pre
        sft  r0, r0, #swp
        bl   send
        decs r3, r3, #1
        bne  nibble
        ldil r0, #10
        pop  lr
send:   mrc  #1, r1, com, com_ctrl
        stb  r1, #5
        bts  send
        mcr  #1, com, r0, uart_rtx_sd
        ret  lr

digits:    .stringz "0123456789abcdef"
primes:    .stringz "Primes below 1000, sieved in page 1: 0x"
product:   .stringz "The high half of 50000 x 50000, from the coprocessor: 0x"
forbidden: .stringz "User mode was stopped from running the word 0x"
ticks:     .stringz "8 timer interrupts woke the CPU and moved a bit along the port to 0x"
