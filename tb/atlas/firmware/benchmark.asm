; An endless CPU-bound mix. Each round fills a table with random words, sorts it, folds it into a CRC-16 and a dot
; product, adds a recursive Fibonacci number, and writes the running checksum to the parallel port.
.include "registers.asm"

.equ count  #32
.equ sum    r5
.equ seed   r0                  ; in the user bank

        ldil sp, #0xFE
        ldih sp, #0x0F
        clr  sum
        ldil r0, #1
        stub seed, r0

round:  ldub r0, seed
        ldil r1, low[table]
        ldih r1, high[table]
        ldil r2, low[#25173]
        ldih r2, high[#25173]
        ldil r3, count
fill:   mul  r0, r0, r2
        inc  r0, r0, #7
        str  r0, r1, +#2, post, !
        decs r3, r3, #1
        bne  fill
        stub seed, r0

; Insertion sort, unsigned. The zero before the table stops each search.
        ldil r1, low[table]
        ldih r1, high[table]
        ldil r3, count
sort:   mov  r2, r1
        ldr  r0, r1, +#2, post, !
search: ldr  r4, r2, -#2, pre
        cmp  r0, r4
        bcc  insert
        str  r4, r2, -#2, post, !
        b    search
insert: str  r0, r2, +#0, pre
        decs r3, r3, #1
        bne  sort

; The CRC has the polynomial 0x1021, and takes the table from its end.
        ldil r3, count
        ldil r4, #0x21
        ldih r4, #0x10
fold:   ldr  r0, r1, -#2, pre, !
        eor  sum, sum, r0
        ldil r2, #16
crc:    sfts sum, sum, #lsl
        eor  r7, sum, r4
        mvcs sum, r7
        decs r2, r2, #1
        bne  crc
        mul  r0, r0, r3
        add  sum, sum, r0
        decs r3, r3, #1
        bne  fold

        ldil r0, #10
        bl   fibonacci
        mcr  #1, com, sum, pio_out
        b    round

; Adds Fibonacci number r0 to the sum.
fibonacci:
        decs r1, r0, #2
        bge  recurse
        add  sum, sum, r0
        ret  lr
recurse:
        push lr
        push r1
        dec  r0, r0, #1
        bl   fibonacci
        pop  r0
        bl   fibonacci
        pop  lr
        ret  lr

        .dw  #0
table:  .space count
